"""Tells a table's data from what else stands under its header: empty rows, totals, notes, further headers."""

import re
from collections.abc import Callable

import numpy as np

from galleria_analytics.files.account import Account
from galleria_analytics.files.cells import parse_count
from galleria_analytics.files.columns import Cells, Kind, Layout
from galleria_analytics.files.content import is_number, is_only_total, is_statistic, is_total
from galleria_analytics.files.mistakes import CellError, Mistakes
from galleria_analytics.files.names import plain
from galleria_analytics.files.rows import Batch

TOTALS, NOTES = "totals", "notes"
_NOTE = re.compile(r"\s*(#|```|[^\W\d]+[:.]? )")
_WEEK = re.compile(r"\s*(kw|cw|wk?|week|woche|sett(imana)?|sem(aine|ana)?)\.? ?\d", re.IGNORECASE)


class DataRows:
    def __init__(self, kind: Kind, layout: Layout, mistakes: Mistakes, account: Account) -> None:
        self._layout, self._mistakes, self._account, self._counted = layout, mistakes, account, kind.counted
        self._width = len(layout.header)
        self._names = list(map(plain, layout.header))
        self._times = self._positions(kind, lambda each: each == "time")
        self._counts = self._positions(kind, lambda each: each == "count")
        # A counter's sensor may be called "Total", and is one only beside other sensors.
        places = self._positions(kind, lambda each: each == "text") if kind.of_counters else []
        self._labels = [at for at in range(self._width) if at not in places] if kind.counted else []
        self._probe = min(self._times or layout.used or [0])
        levels = [] if layout.parts else self._positions(kind, lambda each: each == "level")
        self._level = max(levels, default=-1)
        self._notes: list[int] = []
        self._above: list[str] = []
        self._sum = self._since_total = 0.0

    def _positions(self, kind: Kind, wanted: Callable[[str], bool]) -> list[int]:
        groups = (self._layout.picks, *self._layout.parts.values())
        names = [column.name for column in kind.columns if wanted(column.kind)]
        return [at for name in names for picks in groups if name in picks for at in picks[name].positions]

    def cells(self, batch: Batch) -> tuple[Batch, Cells]:
        """The rows of data, all as wide as the header, and the same by column."""
        if not self._counted and not self._notes and set(map(len, batch.rows)) == {self._width}:
            cells = list(zip(*batch.rows, strict=True))
            # A quick look, which clean files pass: every time begins with a digit.
            if all(start.isdigit() for start in {cell[:1] for cell in cells[self._probe]}):
                return batch, cells
        kept = [
            (line, row) for line, whole in zip(*batch, strict=True) if (row := self._data(int(line), whole))
        ]
        rows = [row for _, row in kept]
        return Batch(np.array([line for line, _ in kept], dtype=np.int32), rows), list(
            zip(*rows, strict=True)
        )

    def _data(self, line: int, row: list[str]) -> list[str] | None:
        filled = [cell for cell in row if cell.strip().strip("\x1a")]
        if not filled:
            return None
        if len(filled) == 1 < self._width and _NOTE.match(row[0]) and not is_total(row[0]):
            if row[0].lstrip().startswith("#"):
                self._account.leave_out(1, NOTES)
            else:
                self._notes.append(line)
            return None
        if "".join(row[self._width :]).strip():
            remedy = "Put quotation marks around a cell that holds the separator, or name the extra column."
            self._mistakes.add([line], f"more cells than the {self._width} in the header. {remedy}")
            return None
        is_cut = len(row) <= self._level
        row = (row + [""] * self._width)[: self._width]
        if not row[self._probe][:1].isdigit() and list(map(plain, row)) == self._names:
            return None
        if self._is_total(row, filled):
            self._account.leave_out(1, TOTALS)
            self._since_total = 0
            return None
        if is_cut:
            # An empty level means not heard, but a row that ends before it is damaged.
            self._mistakes.add(
                [line], "rssi is empty, as the row is cut short. Fill it in, or delete the row."
            )
        self._mistakes.add(self._notes, "text stands among the rows. Delete it, or begin it with #.")
        self._notes.clear()
        if self._counts:
            self._sum += (people := _people(row[self._counts[0]]))
            self._since_total += people
        for position in self._layout.filled_down if self._above else ():
            if row[position].strip():
                break
            row[position] = self._above[position]
            self._account.say(f"{self._mistakes.name}: an empty date or time was read as the one above it.")
        self._above = row
        return row

    def _is_total(self, row: list[str], filled: list[str]) -> bool:
        times = [row[position] for position in self._times]
        if any(map(is_total, times)) or any(is_only_total(row[position]) for position in self._labels):
            return True
        if not self._counts:
            return False
        if any(is_statistic(cell) for cell in times if not cell[:1].isdigit()):
            return True
        if any(map(_WEEK.match, times)):
            return bool(self._above) and _people(row[self._counts[0]]) == self._since_total
        # With no time, a row is a total if it says so anywhere, or if it adds up.
        if any(map(str.strip, times)):
            return not all(map(str.strip, times)) and any(map(is_total, filled))
        people = _people(row[self._counts[0]])
        adds_up = people > 0 and people in (self._sum, self._since_total) and all(map(is_number, filled))
        return adds_up or any(map(is_total, filled))

    def finish(self) -> None:
        self._account.leave_out(len(self._notes), NOTES)


def _people(cell: str) -> float:
    try:
        return parse_count(cell.strip()) if cell else 0.0
    except CellError:
        return 0.0
