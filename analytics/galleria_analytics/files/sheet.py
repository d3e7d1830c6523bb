"""One file or worksheet, from rows of text to checked columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.account import Account
from galleria_analytics.files.blocks import Block, Growing, Times, Words
from galleria_analytics.files.cells import parse_level
from galleria_analytics.files.coded_column import CodedColumn
from galleria_analytics.files.columns import Cells, Kind, Layout
from galleria_analytics.files.data_rows import DataRows
from galleria_analytics.files.mistakes import CellError, Mistakes
from galleria_analytics.files.names import meanings_of
from galleria_analytics.files.rows import Batch, Grid
from galleria_analytics.files.time_column import DateOrder, TimeColumn
from galleria_analytics.files.times import DateRules
from galleria_analytics.files.workbook import UNSAVED
from galleria_floorplans import Plan

NOT_HEARD = "not heard"
OTHER_CELLS = "other cells"
"""In a file of counted people, a column of ours that is equal where the cells that we do not use are."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns of text are coded: for each row, a position in the column's distinct words.

    `unit` and `is_exact` are as the header and the grid have them.
    """

    name: str
    layout: Layout
    lines: Ints
    numbers: dict[str, Floats]
    texts: dict[str, tuple[Ints, list[str]]]
    unit: str
    is_exact: bool


class SheetReader:
    def __init__(self, grid: Grid, kind: Kind, layout: Layout, plan: Plan, account: Account) -> None:
        self.rows = 0
        self.line = grid.header.line
        """The last that was added."""
        self._is_exact = grid.is_exact
        self._levels = Growing(np.float32)
        self._kind, self._layout, self._account, self._is_worksheet = kind, layout, account, bool(grid.sheet)
        unused = sorted(set(range(len(layout.header))) - layout.used)
        self._mistakes = Mistakes(grid.name, kind.private and bool(unused), grid.header.unit)
        # A row's own number differs from one export to the next.
        self._others = [at for at in unused if meanings_of(layout.header[at]) not in ({"id"}, {"number"})]
        self._data = DataRows(kind, layout, self._mistakes, account)
        self._order = DateOrder()
        self._lines = Growing(np.int32)
        self._other_cells: list[int] = []
        self._columns: dict[str, TimeColumn | CodedColumn] = {}
        # Verdicts come first, as they excuse the mistakes of their rows.
        for column in sorted(kind.columns, key=lambda column: column.kind != "verdict"):
            if column.kind == "time":
                zone = (pick := layout.picks.get(column.name)) and pick.zone
                reader = TimeColumn(column, zone or plan.zone, grid.epoch, self._order, self._mistakes)
                self._columns[column.name] = reader
            else:
                self._columns[column.name] = CodedColumn(
                    column, plan, self._mistakes, grid.header.unit == "line"
                )
        self._level = next((column.name for column in kind.columns if column.kind == "level"), None)
        self._verdicts = [column.name for column in kind.columns if column.kind == "verdict"]

    def add(self, batch: Batch) -> None:
        self.line = int(batch.lines[-1])
        (lines, _), cells = self._data.cells(batch)
        if not len(lines):
            return
        if self._is_worksheet:
            self._refuse_unsaved(lines, cells)
        shared = {name: pick.cells(cells) for name, pick in self._layout.picks.items()}
        if self._kind.counted:
            others = zip(lines.tolist(), *(map(str.strip, cells[at]) for at in self._others), strict=True)
            shared[OTHER_CELLS] = [str(hash(row[1:]) % 2**52) for row in others]
        for label, picks in self._layout.parts.items() or [("", {})]:
            own = {name: pick.cells(cells) for name, pick in picks.items()}
            labels = {self._layout.part_column: (label,) * len(lines)} if picks else {}
            self._add_columns(lines, shared | own | labels)

    def add_block(self, block: Block) -> None:
        """A sheet is read either all in blocks, or all in batches."""
        lines = np.arange(self.line + 1, self.line + 1 + block.rows, dtype=np.int32)
        self.line += block.rows
        found = block.columns | {
            name: Words(np.zeros(block.rows, np.int32), [pick.make()])
            for name, pick in self._layout.picks.items()
            if pick.make
        }
        if (levels := block.levels) is not None:
            if not (heard := ~np.isnan(levels)).all():
                self._account.leave_out(block.rows - int(heard.sum()), NOT_HEARD)
                lines, levels = lines[heard], levels[heard]
                found = {name: cells.select(heard) for name, cells in found.items()}
            self._levels.add(levels)
        self._lines.add(lines)
        self.rows += len(lines)
        for name, cells in found.items() if len(lines) else ():
            column = self._columns[name]
            if isinstance(column, TimeColumn) and isinstance(cells, Times):
                column.add_times(lines, cells)
            elif isinstance(column, CodedColumn) and isinstance(cells, Words):
                column.add_words(cells)

    def _refuse_unsaved(self, lines: Ints, cells: Cells) -> None:
        for position in self._layout.used:
            if UNSAVED in cells[position]:
                found = lines[[cell == UNSAVED for cell in cells[position]]]
                what = f"{self._layout.title(position)} is a formula with no saved value"
                self._mistakes.add(found, f"{what}. Open the workbook in a spreadsheet, and save it again.")
                self._mistakes.excused.update(found.tolist())

    def _add_columns(self, lines: Ints, found: dict[str, Sequence[str]]) -> None:
        if self._level and (fillers := set(filter(_is_filler, set(found[self._level])))):
            heard = [cell not in fillers for cell in found[self._level]]
            self._account.leave_out(len(heard) - sum(heard), NOT_HEARD)
            lines, found = lines[heard], {name: list(compress(cells, heard)) for name, cells in found.items()}
            if not len(lines):
                return
        for name in self._verdicts:
            self._mistakes.excused.update(compress(lines.tolist(), found.get(name, ())))
        self._lines.add(lines)
        self.rows += len(lines)
        self._other_cells += map(int, found.get(OTHER_CELLS, ()))
        for name, column in self._columns.items():
            if name in found:
                column.add(lines, found[name])
            elif self._layout.has(name):
                column.add(lines, ("",) * len(lines))

    def finish(self, dates: DateRules) -> Sheet:
        self._data.finish()
        lines = self._lines.finish()
        order = self._order.settle(dates.order, self._mistakes)
        numbers = {OTHER_CELLS: np.array(self._other_cells, dtype=float)}
        texts = {}
        for column in self._kind.columns:
            reader, is_text = self._columns.pop(column.name), column.kind in ("text", "verdict")
            if not self._layout.has(column.name):
                # These take no memory, however many rows there are.
                texts[column.name] = np.broadcast_to(np.int32(0), len(lines)), [""]
                numbers[column.name] = np.broadcast_to(math.nan, len(lines))
            elif isinstance(reader, TimeColumn):
                numbers[column.name] = reader.moments(order, dates, self._kind.of_counters)
            elif column.kind == "level" and self._levels:
                numbers[column.name] = self._levels.finish()
            else:
                codes, words, values = reader.finish(lines)
                if is_text:
                    texts[column.name] = codes, words
                else:
                    numbers[column.name] = values[codes]
        self._mistakes.raise_any()
        return Sheet(
            self._mistakes.name, self._layout, lines, numbers, texts, self._mistakes.unit, self._is_exact
        )


@lru_cache(maxsize=4096)
def _is_filler(cell: str) -> bool:
    try:
        return math.isnan(parse_level(cell))
    except CellError:
        return False
