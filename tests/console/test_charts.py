"""Reads charts back from their cells as a person would: against the labels on the axis."""

import random
import unicodedata
from dataclasses import replace

import numpy as np
import pytest

from galleria_console.tui.look.ascii import to_ascii
from galleria_console.tui.look.palette import DARK
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series

BOTH_FORMS = pytest.mark.parametrize("plain", [False, True], ids=["unicode", "ascii"])
# Heights in a cell, from 0 at its bottom.
MARKS = {"╌": [1 / 2], "|": [1 / 6, 1 / 2, 5 / 6], ";": [1 / 6, 1 / 2], "!": [1 / 2, 5 / 6]}
for height, glyphs in ((1 / 6, "._,"), (1 / 2, "-=~o"), (5 / 6, "'\"`*")):
    MARKS |= {glyph: [height] for glyph in glyphs}
AREAS = {glyph: (0, eighths / 8) for eighths, glyph in enumerate("▁▂▃▄▅▆▇█", 1)}
for cover, glyphs in {(0, 1): "░:#", (0.5, 1): "▀'\"", (7 / 8, 1): "▔`", (0.5, 0.5): "━-"}.items():
    AREAS |= dict.fromkeys(glyphs, cover)
AREAS |= {".": (0, 0.5), "o": (0, 0.5), "_": (0, 0)}


def marks_of(glyph):
    if glyph in MARKS:
        return MARKS[glyph]
    dots = unicodedata.name(glyph).removeprefix("BRAILLE PATTERN DOTS-")
    return [(up + 0.5) / 4 for up, pair in enumerate(("78", "36", "25", "14")) if set(pair) & set(dots)]


class Reading:
    def __init__(self, plot, size, plain):
        lines = [line.plain for line in draw_chart(plot, *size, replace(DARK, ascii=plain))][-2::-1]
        lines = [to_ascii(line) for line in lines] if plain else lines
        axis = lines[0].index("+" if plain else "┤")
        said = {row: line[:axis].strip().replace(",", "") for row, line in enumerate(lines)}
        self.labels = {row: float(label.rstrip("%")) for row, label in said.items() if label}
        (first, bottom), *_, (last, top) = self.labels.items()
        self.per_row = (top - bottom) / (last - first)
        self.value = lambda row, height: bottom + (row + height - 0.5 - first) * self.per_row
        for row, label in self.labels.items():
            assert label == pytest.approx(self.value(row, 0.5), abs=1e-6)
        self.sub_cell = self.per_row / (3 if plain else 4) * (1 + 1e-6)
        self.columns = list(zip(*(line[axis + 1 :] for line in lines), strict=True))

    def _cells(self, share):
        column = self.columns[int(share * (len(self.columns) - 1) + 0.5)]
        return [(row, glyph) for row, glyph in enumerate(column) if glyph != " "]

    def marks(self, share):
        return [self.value(row, up) for row, glyph in self._cells(share) for up in marks_of(glyph)]

    def area(self, share):
        edges = [self.value(row, up) for row, glyph in self._cells(share) for up in AREAS[glyph]]
        return min(edges), max(edges)


def cases(count=60):
    """A size, and eight values."""
    for seed in range(count):
        chance = random.Random(seed)
        most = 10 ** chance.uniform(-1, 4)
        ys = [chance.uniform(0.01, 1) * most for _ in range(8)]
        yield chance, (chance.randint(50, 120), chance.randint(3, 30)), ys


@BOTH_FORMS
@pytest.mark.parametrize("kind", ["line", "heavy", "dots"])
def test_a_level_stretch_reads_as_its_value(kind, plain):
    for chance, size, ys in cases():
        ys = [y - ys[0] for y in ys] if chance.random() < 0.3 and size[1] > 4 else ys
        xs = [x for step in range(8) for x in (step, step + 0.99)]
        plot = Plot(series=[Series("", xs, np.repeat(ys, 2).tolist(), kind)], from_zero=chance.random() < 0.7)
        read = Reading(plot, size, plain)
        for step, y in enumerate(ys):
            marks = [mark for part in (0.4, 0.5, 0.6) for mark in read.marks((step + part) / 7.99)]
            assert marks or kind == "dots"
            assert marks == pytest.approx([y] * len(marks), abs=read.sub_cell)
        assert sum(set(column) != {" "} for column in read.columns) > len(read.columns) / 3


@BOTH_FORMS
@pytest.mark.parametrize("kind", ["line", "points"])
def test_every_value_is_marked_in_its_column(kind, plain):
    for _, size, ys in cases():
        read = Reading(Plot(series=[Series("", range(8), ys, kind)]), size, plain)
        for x, y in enumerate(ys):
            nearest = min(abs(mark - y) for mark in read.marks(x / 7))
            assert nearest <= read.sub_cell


@BOTH_FORMS
def test_a_brief_peak_among_more_values_than_columns_keeps_its_height(plain):
    for chance, size, ys in cases(20):
        values = [0.0] * 1000
        values[at := chance.randrange(1000)] = ys[0]
        line = Reading(Plot(series=[Series("", range(1000), values)]), size, plain)
        band = Reading(Plot(bands=[Band("", range(1000), [0] * 1000, values)]), size, plain)
        assert max(line.marks(at / 999)) == pytest.approx(ys[0], abs=line.sub_cell)
        assert band.area(at / 999)[1] == pytest.approx(ys[0], abs=band.sub_cell)


@BOTH_FORMS
def test_bands_and_bars_end_at_their_values(plain):
    for chance, size, ys in cases():
        lows = [y * chance.random() for y in ys]
        xs = [x for step in range(8) for x in (step, step + 0.99)]
        band = Reading(Plot(bands=[Band("", xs, *np.repeat([lows, ys], 2, axis=1).tolist())]), size, plain)
        bars = Reading(Plot(series=[Series("", range(8), ys, "bars")]), size, plain)
        for x, (low, y) in enumerate(zip(lows, ys, strict=True)):
            assert band.area((x + 0.5) / 7.99) == pytest.approx((low, y), abs=band.sub_cell)
            assert bars.area(x / 7) == pytest.approx((0, y), abs=bars.sub_cell)


@BOTH_FORMS
def test_a_capacity_line_lies_at_the_capacity_and_mostly_beside_its_own_label(plain):
    labelled = 0
    for chance, size, _ in cases(100):
        capacity = chance.randint(2, 400)
        most = capacity * 10 ** chance.uniform(-0.5, 0.6)
        read = Reading(
            Plot("", [Series("", [0, 1], [0, most], "points")], rules=[Rule("", capacity)]), size, plain
        )
        marks = [mark for share in np.linspace(0.1, 0.9, 200) for mark in read.marks(share)]
        assert marks and marks == pytest.approx([capacity] * len(marks), abs=read.sub_cell / 2)
        labelled += capacity in read.labels.values()
    assert labelled >= 70


def test_the_axis_is_no_finer_than_its_labels():
    plot = Plot(series=[Series("", [0, 1], [0.012, 0.012])], y_format="{:.0%}".format)
    read = Reading(plot, (40, 20), plain=False)
    assert read.marks(0.5) == pytest.approx([1.2], abs=read.sub_cell)


def test_a_key_too_wide_for_one_line_is_shown_whole():
    labels = ["today", "trying", "a quiet weekday", "the busiest Sunday"]
    plot = Plot("People", series=[Series(label, [0, 1], [1, 2]) for label in labels])
    lines = [line.plain for line in draw_chart(plot, 30, 12, DARK)]
    assert len(lines) == 12
    assert all(any(label in line[:30] for line in lines) for label in labels)
