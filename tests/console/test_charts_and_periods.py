from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from galleria_console.tui.look.ascii import to_ascii
from galleria_console.tui.look.palette import DARK, LIGHT
from galleria_console.tui.periods import Period, read_range
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_floorplans import GalleriaError, load_plan
from galleria_floorplans.language import in_language

BORGHESE = load_plan("borghese")


def at(text):
    return datetime.fromisoformat(text).timestamp()


def test_a_line_and_a_rule_lie_on_the_rows_of_their_values():
    plot = Plot(series=[Series("", [0, 10, 11, 20], [0, 0, 40, 40])], rules=[Rule("", 20)])
    rows = {line.plain.split()[0]: line.plain for line in draw_chart(plot, 40, 10, DARK) if "┤" in line.plain}
    assert rows["40"].endswith("⠒⠒⠒") and "┤⠐⠒⠒" in rows["0"] and "╌╌╌" in rows["20"]


@given(
    st.lists(st.integers(-(10**6), 10**6).map(lambda n: n / 100), min_size=1, max_size=30),
    st.sampled_from(["line", "heavy", "dots", "points", "bars"]),
    st.integers(20, 120),
    st.integers(4, 30),
)
def test_any_chart_fills_its_space_and_no_more(ys, kind, width, height):
    xs = list(range(len(ys)))
    lines = draw_chart(Plot("T", [Series("", xs, ys, kind)], [Band("", xs, ys, ys)]), width, height, DARK)
    assert len(lines) == height
    assert max(line.cell_len for line in lines) == width


@given(st.text(st.characters(categories=["L", "N", "P", "S"], max_codepoint=0x9FFF)))
def test_ascii_keeps_the_width(text):
    assert to_ascii(text).isascii()
    assert len(to_ascii(text)) == sum(map(cell_len, text))


@pytest.mark.parametrize("palette", [DARK, LIGHT])
def test_text_colours_meet_the_wcag_contrast_of_4_5(palette):
    def luminance(colour):
        channels = [value / 255 for value in bytes.fromhex(colour[1:])]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.05 + 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    names = ("text", "muted", "accent", "second", "ok", "busy", "near", "over", "unknown")
    for colour in (*map(palette.named, names), *palette.series):
        darker, lighter = sorted((luminance(colour), luminance(palette.background)))
        assert lighter / darker >= 4.5, colour


def test_a_strip_gives_each_stay_its_share():
    strip = room_strip(BORGHESE, DARK, [("r5", 0, 60), ("r8", 60, 70)], (0, 100), 20)
    assert strip.plain == "5 Portico   8 ······"


@pytest.mark.parametrize(
    ("typed", "start", "end"),
    [
        ("09:00 to 13:00", "2026-06-02T09:00+02:00", "2026-06-02T13:00+02:00"),
        ("2026-10-25", "2026-10-25T00:00+02:00", "2026-10-26T00:00+01:00"),
        ("2026-05-01 10:00 to 11.30", "2026-05-01T10:00+02:00", "2026-05-01T11:30+02:00"),
    ],
)
def test_a_typed_range(typed, start, end):
    assert read_range(typed, BORGHESE, date(2026, 6, 2)) == Period("range", at(start), at(end))


@pytest.mark.parametrize("typed", ["", "soon", "25:00", "2026-02-30", "13:00 to 09:00"])
def test_a_range_that_makes_no_sense_is_asked_again(typed):
    with pytest.raises(GalleriaError):
        read_range(typed, BORGHESE, date(2026, 6, 2))


def test_named_periods_follow_the_clock():
    now = at("2026-06-02T14:10+02:00")
    assert Period("slot").bounds(BORGHESE, now) == (at("2026-06-02T13:00+02:00"), now)
    assert Period("week").bounds(BORGHESE, now) == (at("2026-05-27T00:00+02:00"), now)


def test_an_italian_types_a_range_day_first():
    with in_language("it"):
        typed = read_range("01/05/2026 10:00 a 2/5/2026", BORGHESE, date(2026, 6, 2))
    assert typed == read_range("2026-05-01 10:00 - 2026-05-02", BORGHESE, date(2026, 6, 2))
