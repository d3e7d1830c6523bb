"""The patterns' sentences and strips, in museums of long names and of many rooms."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galleria_console.tui.look.palette import DARK
from galleria_console.tui.screens.patterns.strips import Strips
from galleria_console.tui.screens.patterns.views import Entry
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_console.tui.widgets.strip_scale import key_lines
from galleria_floorplans import parse_plan
from galleria_floorplans.language import in_language
from tests.support.walks import BORGHESE


def museum(name, count):
    rooms = "".join(f'[rooms.r{at}]\nname = "{name.format(at + 700)}"\n' for at in range(1, count + 1))
    doors = [[f"r{at}", f"r{at + 1}"] for at in range(1, count)]
    return parse_plan(f'name = "Long"\ndoors = {doors}\n{rooms}')


NUMBERED = museum("Sala {}", 120)


def stays(*steps):
    ends = [sum(length for _, length in steps[: at + 1]) for at in range(len(steps))]
    return [(f"r{room}", end - length, end) for (room, length), end in zip(steps, ends, strict=True)]


def test_numbers_never_touch():
    strip = room_strip(BORGHESE, DARK, stays((5, 1), (2, 1), (7, 1), (9, 14), (1, 2)), (0, 20), 20)
    assert strip.plain == "5┊7 9 Pinacoteca 1 ·"


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(1, 120), st.integers(1, 16)), min_size=1, unique_by=lambda s: s[0]))
def test_a_strip_reads_back_as_rooms_of_the_visit_in_order(steps):
    width = sum(length for _, length in steps)
    strip = room_strip(NUMBERED, DARK, stays(*steps), (0, width), width)
    read = [int(number) for number in re.findall(r"\d+", re.sub(r"\(.*?\)", "", strip.plain))]
    assert strip.cell_len == width
    assert read == [room for room, _ in steps if room in read]
    assert set(read) >= {room for room, length in steps if length > 3}
    assert len(read) + strip.plain.count("┊") == len(steps)


def test_a_key_that_cannot_name_every_room_names_the_longest_stays():
    strip = stays(*((room, 50 if room in (7, 30) else 1) for room in range(1, 41)))
    (line,) = key_lines(NUMBERED, DARK, [strip], 50, 1)
    assert line.plain == "7\u00a0(Sala 707)  30\u00a0(Sala 730)  and 38 more rooms"


@pytest.mark.parametrize("language", ["en", "it"])
@pytest.mark.parametrize(
    "name", ["Galleria degli Arazzi e delle Carte Geografiche", "故宮博物院 書畫 展覽室"]
)
def test_every_sentence_is_read_whole_when_it_is_picked(name, language):
    route = {"strip": stays((1, 600), (2, 600))}
    entries = [Entry("9%", f"{', '.join([name] * (at % 5 + 1))}; n{at}", route, route) for at in range(11)]
    strips = Strips(museum(name, 30))
    for picked in [*range(11), 4, 0]:
        strips._entries, strips._picked = entries, picked
        with in_language(language):
            lines = strips.paint(78, 18, DARK)
        assert len(lines) <= 18
        assert max(line.cell_len for line in lines) <= 78
        assert f"▸ 9% {entries[picked].sentence} 1" in " ".join(" ".join(map(str, lines)).split())
