"""The plotting area of a chart, cell by cell. A row's value lies at its middle.

Plotting libraries for terminals are slow to import, and cannot shade a band behind a line.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from rich.text import Span, Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.axes import Scale, value_at
from galleria_console.tui.widgets.plot import Band, Rule, Series
from galleria_console.tui.widgets.strokes import ASCII, FINE, Dot, Strokes

Spot = tuple[int, int]
"""A column, and a row counted from the bottom."""


def strokes_for(palette: Palette) -> Strokes:
    return ASCII if palette.ascii else FINE


class Canvas:
    def __init__(self, width: int, height: int, x: tuple[float, float], y: Scale, palette: Palette) -> None:
        self.width, self.height, self.x, self.y, self.palette = width, height, x, y, palette
        self._strokes = strokes_for(palette)
        self._cell_span = (x[1] - x[0]) / (width - 1)
        self._cells: dict[Spot, tuple[str, str]] = {}
        self._washes: dict[Spot, str] = {}
        self._dots: dict[Spot, set[Dot]] = defaultdict(set)

    def column(self, x: float) -> int:
        return math.floor(self._across(x))

    def band(self, band: Band) -> None:
        wash, edge, grain = (self.palette.tint(band.colour, strength) for strength in (0.2, 0.24, 0.36))
        if self.palette.ascii:
            edge = grain = self.palette.tint(band.colour, 0.6)
        for column in range(self.width):
            if lows := self._within(column, band.x, band.low):
                highs = self._within(column, band.x, band.high)
                for row, low, high in self._rows_between(min(lows), max(highs)):
                    glyph = self._strokes.area(low, high, "band")
                    whole = glyph == self._strokes.SAMPLES["band"]
                    self._cells[column, row] = (glyph, f"{grain} on {wash}" if whole else edge)
                    if high - low >= 0.5:
                        self._washes[column, row] = wash

    def rule(self, rule: Rule) -> None:
        row, height = divmod(self._up(rule.at), 1)
        for column in range(self.width):
            if glyph := self._strokes.rule(height, column):
                self._put((column, int(row)), glyph, rule.colour)

    def marker(self, marker: Rule) -> None:
        for row in range(self.height):
            self._put((self.column(marker.at), row), self._strokes.SAMPLES["marker"], marker.colour)

    def series(self, series: Series) -> None:
        if series.kind == "bars":
            self._bars(series)
        elif series.kind in ("points", "picked"):
            for x, y in zip(series.x, series.y, strict=True):
                row, height = divmod(self._up(y), 1)
                picked = series.kind == "picked"
                glyph = self._strokes.SAMPLES["picked"] if picked else self._strokes.point(height)
                self._put((self.column(x), int(row)), glyph, series.colour)
        else:
            self._line(series)

    def text(self, row: int) -> Text:
        cells = (self._cells.get((column, row), (" ", "")) for column in range(self.width))
        glyphs, styles = zip(*cells, strict=True)
        spans, start = [], 0
        for style, run in groupby(styles):
            end = start + len(list(run))
            spans += [Span(start, end, style)] if style else []
            start = end
        return Text("".join(glyphs), spans=spans)

    def _across(self, x: float) -> float:
        """In cells from the left edge."""
        return (x - self.x[0]) / self._cell_span + 0.5

    def _up(self, y: float) -> float:
        """In cells from the bottom edge."""
        return round((y - self.y.bottom) / self.y.per_row + 0.5, 9)

    def _put(self, spot: Spot, glyph: str, colour: str) -> None:
        ink, wash = self.palette.named(colour), self._washes.get(spot)
        self._cells[spot] = (glyph, f"{ink} on {wash}" if wash else ink)

    def _within(self, column: int, xs: Sequence[float], ys: Sequence[float]) -> list[float]:
        """The value at a column's middle, and all data in the column, so that no peak falls between two."""
        middle, half = self.x[0] + column * self._cell_span, self._cell_span / 2
        if (value := value_at(xs, ys, middle, half)) is None:
            return []
        return [value, *ys[bisect_left(xs, middle - half) : bisect_left(xs, middle + half)]]

    def _rows_between(self, low: float, high: float) -> Iterator[tuple[int, float, float]]:
        """Each row, with the part of it that is covered. A sliver at either end is left out."""
        bottom, top = self._up(low), self._up(high)
        first, last = math.floor(bottom + 1 / 16), math.floor(top - 1 / 16)
        for row in range(first, max(first, last) + 1):
            yield row, max(0, bottom - row), min(1, top - row)

    def _line(self, series: Series) -> None:
        across, up = self._strokes.ACROSS, self._strokes.UP
        # ASCII has a heavy glyph, where braille takes the two nearest dots.
        shifts = (-0.5, 0.5) if series.kind == "heavy" and not self.palette.ascii else (0,)
        touched = set()
        for shift in shifts:
            corners = [
                (math.floor(self._across(x) * across), math.floor(self._up(y) * up + shift))
                for x, y in zip(series.x, series.y, strict=True)
            ]
            for x, y in _path(corners)[:: across + 1 if series.kind == "dots" else 1]:
                touched.add(spot := (x // across, y // up))
                self._dots[spot].add((x % across, y % up))
        for spot in touched:
            self._put(spot, self._strokes.line(self._dots[spot], series.kind), series.colour)

    def _bars(self, series: Series) -> None:
        xs = series.x
        half = (xs[1] - xs[0]) / 2 if len(xs) > 1 else self._cell_span
        for column in range(self.width):
            middle, reach = self.x[0] + column * self._cell_span, max(half, self._cell_span / 2)
            here = series.y[
                bisect_left(xs, middle - reach * 1.0001) : bisect_left(xs, middle + reach * 0.9999)
            ]
            if here and (value := max(here, key=abs)):
                base = max(0, self.y.bottom)
                for row, low, high in self._rows_between(min(base, value), max(base, value)):
                    self._put((column, row), self._strokes.area(low, high, "bars"), series.colour)


def _path(corners: list[Dot]) -> list[Dot]:
    """Every dot on the way from corner to corner."""
    path = corners[:1]
    for (x, y), (next_x, next_y) in pairwise(corners):
        steps = max(abs(next_x - x), abs(next_y - y))
        path += [
            (round(x + (next_x - x) * step / steps), round(y + (next_y - y) * step / steps))
            for step in range(1, steps + 1)
        ]
    return path
