import re
import subprocess
import sys
from dataclasses import fields
from datetime import date, time
from pathlib import Path

import pytest

from galleria_floorplans import GalleriaError, draw, load_plan, parse_plan
from galleria_floorplans.description import describe_plan
from galleria_floorplans.loading import check_plan
from galleria_floorplans.parsing.keys import PLAN, ROOM, TIMETABLE
from galleria_floorplans.starter import starter_plan

CALENDAR = """
name = "M"
timezone = "Europe/Rome"
closed = ["Monday", "12-25", 2026-06-03]
[tickets]
slots = ["11:00", "9:00"]
minutes = 120
visitors = 100
[[timetables]]
days = ["sat", 2026-04-06]
slots = [20:00:00, "23:00"]
[[timetables]]
days = "sunday"
opening_hours = ["18:00", "02:00"]
[rooms.a]
"""


def test_the_bundled_borghese_is_the_papers():
    plan = load_plan("borghese")
    assert [room.id for room in plan.rooms] == [f"r{number}" for number in range(1, 10)]
    assert sorted(plan.receivers) == sorted(f"A{number}" for number in range(1, 15))
    assert {plan.rooms[room].id: plan.entrance_shares[room] for room in plan.entrances} == {
        "r4": 0.15,
        "r5": 0.6,
        "r9": 0.25,
    }
    assert (len(plan.tickets.slots), plan.tickets.minutes, plan.tickets.visitors) == (5, 120, 360)
    assert "ASSUMED" in plan.source
    assert check_plan("borghese")[1] == []


def test_the_bundled_borghese_fits_the_synthetic_recordings(data):
    ours, theirs = load_plan("borghese"), load_plan(data / "borghese-synthetic" / "plan.toml")
    assert (ours.index, ours.receiver_rooms) == (theirs.index, theirs.receiver_rooms)
    assert ours.neighbours == theirs.neighbours


def test_a_name_and_rooms_are_enough(tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text('name = "M"\n[rooms.a]\n[rooms.b]\n[rooms.c]\n')
    plan, notes = check_plan(path)
    assert plan.entrances == (0, 1, 2)
    assert plan.neighbours == ((1, 2), (0, 2), (0, 1))
    assert sum(plan.entrance_shares) == pytest.approx(1)
    assert plan.hours_on(date(2026, 6, 2)) is None
    assert all(any(word in note for note in notes) for word in ("no timezone", "no doors", "entrance"))


def test_closed_days_and_timetables():
    plan = parse_plan(CALENDAR)
    tuesday, saturday, sunday = date(2026, 6, 2), date(2026, 6, 6), date(2026, 6, 7)
    assert plan.hours_on(tuesday) == (plan.moment(tuesday, time(9)), plan.moment(tuesday, time(13)))
    for closed in (date(2026, 6, 1), date(2026, 6, 3), date(2027, 12, 25)):
        assert plan.is_closed(closed)
        assert (plan.tickets_on(closed), plan.slots_on(closed), plan.hours_on(closed)) == (None, (), None)
    assert plan.tickets_on(saturday).slots == (time(20), time(23))
    assert plan.tickets_on(saturday).visitors == 100
    assert plan.slot_at(plan.moment(sunday, time(0, 30))).start == plan.moment(saturday, time(23))
    assert plan.tickets_on(sunday) is None
    assert plan.hours_on(sunday) == (plan.moment(sunday, time(18)), plan.moment(date(2026, 6, 8), time(2)))


def test_the_description_leaves_out_no_field_of_the_plan():
    def names(record):
        return {field.name for field in fields(record)}

    plan = parse_plan(CALENDAR)
    described = describe_plan(plan)
    assert set(described) == names(plan) - {"source", "breaks"}, "breaks are told in opening_hours"
    assert set(described["rooms"]["a"]) == names(plan.rooms[0]) - {"id"}
    assert set(described["tickets"]) == names(plan.tickets)
    assert described["timetables"][1] == {
        "days": ["sunday"],
        "tickets": None,
        "opening_hours": ["18:00", "02:00"],
    }


def test_a_date_opens_a_closed_weekday():
    assert parse_plan(CALENDAR).tickets_on(date(2026, 4, 6)).slots[0] == time(20)


def test_rooms_are_found_by_id_then_former_id_then_name():
    plan = parse_plan("""
        name = "M"
        doors = [["R5", "B"]]
        rooms.hall = { name = "b", formerly = "r5" }
        rooms.b = { name = "Blue Room" }
    """)
    assert plan.doors == (("hall", "b"),)
    assert [plan.find_room(text) for text in ("HALL", "r5", "b", " blue room", "r6")] == [0, 0, 1, 1, None]


def test_one_way_doors_and_a_trap(tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text('name = "M"\none_way = [["a", "b"]]\n[rooms.a]\nentrance = 1\n[rooms.b]\n')
    plan, notes = check_plan(path)
    assert plan.neighbours == ((1,), ())
    assert any('line 5: rooms.b: no way leads from "b" to an exit' in note for note in notes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_plan_saved_by_notepad(tmp_path, encoding):
    text = starter_plan("Musée d’Été", "Europe/Paris")
    path = tmp_path / "plan.toml"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_plan(path) == parse_plan(text)


@pytest.mark.parametrize(
    ("name", "zone", "encoding"),
    [
        ("Muzeum Śląskie w Łodzi", "Europe/Warsaw", "cp1250"),
        ("Государственный музей", "Europe/Moscow", "cp1251"),
        ("Государственный музей", "Europe/Paris", "cp1251"),
        ("מוזיאון הכט", "Asia/Jerusalem", "cp1255"),
        ("国立博物館", "Asia/Tokyo", "cp932"),
        ("Musée d'Orsay", "Asia/Jerusalem", "cp1252"),
        ("Musée d'Orsay", "Europe/Paris", "mac_roman"),
    ],
)
def test_other_code_pages_are_read_and_named(tmp_path, name, zone, encoding):
    path = tmp_path / "plan.toml"
    path.write_bytes(starter_plan(name, zone).encode(encoding))
    plan, notes = check_plan(path)
    assert plan.name == name
    assert encoding in notes[0]


def test_a_missing_plan_suggests_what_was_meant(tmp_path):
    with pytest.raises(GalleriaError, match="borghese"):
        load_plan(tmp_path / "plan.toml")
    (tmp_path / "plan.toml.txt").touch()
    with pytest.raises(GalleriaError, match=r"Did you mean .*plan\.toml\.txt"):
        load_plan(tmp_path / "plan.toml")


def test_the_package_imports_no_library():
    heavy = "{'numpy', 'rich', 'textual', 'pydantic', 'charset_normalizer'}"
    script = (
        f"import sys, galleria_floorplans as p; p.load_plan('borghese'); print({heavy} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_manual_has_every_key_and_its_examples_load():
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "plans.md").read_text(encoding="utf-8")
    assert [key for key in (*PLAN, *ROOM, *TIMETABLE) if not re.search(rf"[`\[\n]{key}\b", manual)] == []
    examples = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert examples
    for example in examples:
        whole = example if example.startswith("name") else f'name = "M"\n{example}\n[rooms.extra]'
        assert draw(parse_plan(whole), 58, 20)[0].labels
