import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galleria_floorplans import GalleriaError, draw, load_plan, parse_plan
from galleria_floorplans.parsing.keys import PLAN, ROOM, TICKETS, TIMETABLE

GOOD = """\
name = "M"
timezone = "Europe/Rome"
doors = [
  ["hall", "east"],
  ["east", "garden"],
]
[tickets]
slots = ["09:00"]
minutes = 60
visitors = 10
[rooms.hall]
entrance = 1
receivers = ["A1"]
[rooms.east]
capacity = 5
receivers = ["A2"]
[rooms.garden]
"""
LAST = "[rooms.garden]"


def refusal(text):
    with pytest.raises(GalleriaError) as caught:
        parse_plan(text, "m.toml")
    return str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"east", "garden"', '"east", "gardn"', 5, 'unknown room "gardn". Did you mean "garden"?'),
        ('  ["east", "garden"],', "", 17, '"garden" is unreachable'),
        ('"east", "garden"', '"east", "east"', 5, "joins a room to itself"),
        ('"east", "garden"', '"east", "garden", "hall"', 5, "not a pair"),
        ('["A2"]', '["A1"]', 16, 'receiver "A1" is both in room "hall" and in room "east"'),
        ('name = "M"', 'outside = ["A1"]\nname = "M"', 1, 'both in room "hall" and outside'),
        ('["A2"]', '"A2, A3"', 16, "its own quotation marks"),
        ("capacity", "capcity", 15, 'rooms.east.capcity: unknown key. Did you mean "capacity"?'),
        ("capacity = 5", "capacity = -5", 15, "from 1 to"),
        ("capacity = 5", "capacity = 5.5", 15, "whole number"),
        ("capacity = 5", "capacity = nan", 15, "from 1 to"),
        ("capacity = 5", 'capacity = "5"', 15, "without quotation marks"),
        ("capacity = 5", "capacity = 5,5", 15, "with a point"),
        ("capacity = 5", "bin_seconds = 5", 15, "top of the file"),
        ("capacity = 5", 'formerly = ["HALL"]', 15, 'already stands for room "hall"'),
        (LAST, f"{LAST}\n[rooms.Out]", 18, "reserved"),
        (LAST, f"{LAST}\n[rooms.Hall]", 18, "more than case"),
        (LAST, f"{LAST}\n[rooms.hall]", 18, "Keep one"),
        (LAST, "[rooms.rose garden]", 17, "quotation marks around such an id"),
        ("Europe/Rome", "Rome", 2, 'Did you mean "Europe/Rome"?'),
        ("Europe/Rome", "../..", 2, "not a time zone"),
        ('"M"', "“M”", 1, "straight quotation marks"),
        ('"M"', "M", 1, "Put text in quotation marks"),
        ('"M"', '"M\\u001b[2J"', 1, "one line"),
        ('"hall", "east"],', '"hall", "east"]', 5, "missing comma"),
        ('"09:00"', '"25:00"', 8, "24-hour clock"),
        ('"09:00"', '"09:00", "9:00"', 8, "listed twice"),
        ("minutes = 60\n", "", 7, "has no minutes"),
        ("visitors = 10", "visitors = 10\nlate_after_minutes = 60\nlate_visitors = 1", 11, "has ended"),
        ('name = "M"', 'closed = ["25-12"]\nname = "M"', 1, "month and day"),
        ('name = "M"', 'party_sizes = [0]\nname = "M"', 1, "above 0"),
        ('name = "M"', 'beacon_uuids = ["abc"]\nname = "M"', 1, "32 hex digits"),
        (
            LAST,
            f'{LAST}\n[[timetables]]\ndays = "sun"\nminutes = 5\n[[timetables]]\nminutes = 5',
            21,
            "no days",
        ),
        (LAST, f'{LAST}\n[[timetables]]\ndays = "sun"', 18, "either opening_hours"),
        (
            "[tickets]",
            "drawing = '''\n+-----------+\n| hall east |\n+-----------+\n'''\n[tickets]",
            9,
            "same walls",
        ),
        ("[tickets]", "drawing = '''\n+------+\n| hall\n+------+\n'''\n[tickets]", 9, "are open"),
    ],
)
def test_a_mistake_has_its_file_line_and_remedy(old, new, line, words):
    report = refusal(GOOD.replace(old, new)).split("\n")
    assert any(entry.startswith(f"m.toml, line {line}: ") and words in entry for entry in report), report


def test_all_mistakes_are_reported_at_once():
    text = GOOD.replace("capacity", "capcity").replace("A2", "A1").replace("Europe/", "")
    assert [entry.split(":")[0] for entry in refusal(text).split("\n")] == [
        "3 mistakes in the plan",
        *(f"m.toml, line {line}" for line in (2, 15, 16)),
    ]


def test_an_empty_plan_says_what_is_required():
    assert "no name" in refusal("")
    assert "[rooms.hall]" in refusal("")


def test_a_newer_format_is_refused_for_that_alone():
    message = refusal(f"format = 2\nlifts = 3\n{GOOD}")
    assert "Upgrade" in message
    assert "lifts" not in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"#" * 2_000_001, "limit of 2 MB"),
        (b"a = " + b"[" * 50_000, "nested"),
        (b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!", "not plain text"),
        ("".join(f"[rooms.r{n}]\n" for n in range(2001)).encode(), "limit of 2,000"),
    ],
    ids=["size", "nesting", "binary", "rooms"],
)
def test_limits(tmp_path, content, words):
    (tmp_path / "plan.toml").write_bytes(content)
    with pytest.raises(GalleriaError, match=words):
        load_plan(tmp_path / "plan.toml")


def loads_whole_or_is_refused(text):
    try:
        plan = parse_plan(text, "m.toml")
    except GalleriaError as error:
        assert "m.toml" in str(error)
        assert "\x1b" not in str(error)
    else:
        assert parse_plan(plan.source) == plan
        assert sorted(room for page in draw(plan, 58, 20) for room in page.labels) == sorted(
            plan.index.values()
        )


scalars = st.one_of(
    st.sampled_from(["hall", "east", "09:00", "monday", ""]).map(json.dumps),
    st.text(max_size=6).map(json.dumps),
    st.integers().map(str),
    st.sampled_from(["nan", "inf", "0.5", "true", "2026-01-01", "09:00:00", "2026-01-01T00:00:00Z", "{}"]),
)
toml_values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3).map(lambda v: f"[{', '.join(v)}]")
)


@pytest.mark.parametrize(
    ("template", "keys"),
    [
        ("{}\n" + 'name = "M"\n[rooms.hall]\n[rooms.east]', PLAN),
        ('name = "M"\n{}', {"rooms": 0, "rooms.a": 0}),
        (GOOD + "{}", ROOM),
        ('name = "M"\n[rooms.a]\n[tickets]\n{}', TICKETS),
        (GOOD + "[[timetables]]\n{}", TIMETABLE),
    ],
    ids=["top", "rooms", "room", "tickets", "timetable"],
)
@settings(max_examples=60)
@given(choice=st.data())
def test_any_value_under_any_key_loads_or_is_refused(template, keys, choice):
    typed = choice.draw(st.dictionaries(st.sampled_from(list(keys)), toml_values, min_size=1, max_size=3))
    loads_whole_or_is_refused(template.format("\n".join(f"{key} = {value}" for key, value in typed.items())))


@settings(max_examples=100)
@given(st.floats(0, 1), st.integers(0, 3), st.text("+-| \n\"'[]=Er15é\x1b", max_size=3))
def test_any_slip_of_the_keyboard_loads_or_is_refused(share, deleted, typed):
    text = load_plan("borghese").source
    at = int(share * len(text))
    loads_whole_or_is_refused(text[:at] + typed + text[at + deleted :])
