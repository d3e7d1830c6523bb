"""`galleria people`, on small files."""

import csv
import json

import pytest
from click.testing import CliRunner

from galleria_console.cli import main
from galleria_floorplans import GalleriaError, parse_plan
from tests.support.collector import SMALL_PLAN_TEXT

TEN = "2026-06-02 10:00"


@pytest.fixture
def people(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.toml").write_text(SMALL_PLAN_TEXT)

    def run(*flags, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        given = [f"{name}.csv" if name == "visits" else f"--{name}={name}.csv" for name in files]
        return CliRunner().invoke(main, ["people", "--plan=plan.toml", "--out=people.csv", *given, *flags])

    return run


def test_an_exact_crowd_turns_urgent_after_fifteen_seconds(people, tmp_path):
    visits = "visit,room,start,end\n" + "".join(f"v{n},vault,{TEN},2026-06-02 10:07\n" for n in range(3))
    summary = json.loads(people("--live", "--json", visits=visits).stdout)
    assert summary["minutes_over"] == 7
    assert summary["alerts"] == [
        {
            "room": "vault",
            "start": "2026-06-02T10:00:15+02:00",
            "end": "2026-06-02T10:07:00+02:00",
            "urgent": True,
        }
    ]
    with (tmp_path / "people.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["time"], rows[-1]["time"]) == ("2026-06-02T09:00:00+02:00", "2026-06-02T11:07:00+02:00")
    assert len(rows) == 3 * 128
    assert {(row["people"], row["low"], row["high"], row["over"]) for row in rows} == {
        ("0.0",) * 4,
        ("3.0", "3.0", "3.0", "1.0"),
    }


def test_it_says_when_nobody_was_counted_on_the_days_of_the_visits(people):
    visits = f"visit,room,start,end\nv,hall,{TEN},2026-06-02 10:07\n"
    result = people(visits=visits, counts="time,visitors\n2026-06-01 10:00,5\n")
    assert "have no counts, the first being 2026-06-02" in result.stderr
    assert "every figure is too low" in result.stderr


def test_door_counts_stand_alone_and_the_table_says_so(people):
    result = people(
        doors=f"time,from,to,people\n{TEN},out,hall,9\n{TEN},hall,gallery,4\n{TEN},gallery,vault,1\n"
    )
    assert "from door counters" in result.stdout
    assert [line.split()[:3] for line in result.stdout.splitlines() if line.startswith("Gallery")] == [
        ["Gallery", "5", "3"]
    ]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"doors": f"time,from,to,people\n{TEN},out,hall,1\n{TEN},hall,vault,1\n"},
            ("doors.csv, line 3", "no door joins"),
        ),
        ({"doors": f"time,from,to,people\n{TEN},out,hall,-1\n"}, ("doors.csv, line 2",)),
        (
            {"visits": "visit,room,start,end\n", "handouts": f"time,beacon,people\n{TEN},b,2\n{TEN},b,3\n"},
            ("handouts.csv", "twice at once"),
        ),
        ({"counts": f"time,visitors\n{TEN},5\n"}, ("Give files of visits, or --doors",)),
    ],
)
def test_bad_evidence_is_named_and_nothing_is_written(people, tmp_path, files, words):
    result = people(**files)
    assert result.exit_code and all(each in result.stderr for each in words), result.stderr
    assert not (tmp_path / "people.csv").exists()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ('[counters.front]\ndoor = ["out", "vault"]', "no door leads from 'vault'"),
        ('[counters.front]\ndoor = ["out", "hal"]', 'unknown room "hal"'),
        ("[counters.front]", "has no door"),
        ('[counters.h]\ndoor = ["out", "hall"]', "already a receiver"),
    ],
)
def test_a_counter_must_watch_a_door_of_the_plan(table, words):
    with pytest.raises(GalleriaError, match=words):
        parse_plan(f"{SMALL_PLAN_TEXT}\n{table}\n")
