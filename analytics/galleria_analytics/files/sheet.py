"""One file or worksheet, from rows of text to checked columns."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.cells import (
    MOST_CELL_CHARACTERS,
    UnknownRoomError,
    parse_count,
    parse_number,
    parse_room,
    unknown_rooms,
)
from galleria_analytics.files.formulas import unguard
from galleria_analytics.files.header import Column, Header, plain
from galleria_analytics.files.mistakes import CellError, Mistakes, quote
from galleria_analytics.files.rows import Batch
from galleria_analytics.files.spellings import is_clock_alone
from galleria_analytics.files.time_column import DateOrder, TimeColumn
from galleria_analytics.files.times import DateRules
from galleria_floorplans import Plan

_ROOMS_NAMED_SINGLY = 2
# A column that is wrong throughout is refused without reading on.
_MOST_UNKNOWN_ROOMS = 200


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns of text are coded: for each row, a position in the column's distinct words."""

    name: str
    lines: Ints
    numbers: dict[str, Floats]
    texts: dict[str, tuple[Ints, list[str]]]


class _CodedColumn:
    """Rooms, names and signal strengths repeat, so each distinct cell is kept and read only once."""

    def __init__(self, column: Column, plan: Plan, mistakes: Mistakes) -> None:
        self._column, self._plan, self._mistakes = column, plan, mistakes
        self._codes: dict[str, int] = defaultdict(count().__next__)
        self._batches = [np.empty(0, np.int32)]

    def add(self, lines: Ints, cells: Sequence[str]) -> None:
        self._batches.append(np.fromiter(map(self._codes.__getitem__, cells), np.int32, len(cells)))

    def finish(self, lines: Ints) -> tuple[Ints, list[str], Floats]:
        """The code of each row, and the text and the number of each code."""
        codes = np.concatenate(self._batches)
        self._batches.clear()
        words = [unguard(cell) if len(cell) <= 2 * MOST_CELL_CHARACTERS else cell for cell in self._codes]
        numbers = np.full(len(words), math.nan)
        unknown: dict[int, str] = {}
        for code, word in enumerate(words):
            try:
                numbers[code] = self._read(word)
            except UnknownRoomError as error:
                unknown[code] = f"{self._column.name} {quote(word)} {error}"
                if len(unknown) >= _MOST_UNKNOWN_ROOMS:
                    break
            except CellError as error:
                subject = f"{self._column.name} {quote(word)}" if word else self._column.name
                self._mistakes.add(lines[codes == code], f"{subject} {error}")
        if len(unknown) > _ROOMS_NAMED_SINGLY:
            message = unknown_rooms([words[code] for code in unknown], self._plan)
            self._mistakes.add(lines[np.isin(codes, list(unknown))], message)
        else:
            for code, message in unknown.items():
                self._mistakes.add(lines[codes == code], message)
        return codes, words, numbers

    def _read(self, word: str) -> float:
        column = self._column
        if len(word) > MOST_CELL_CHARACTERS:
            raise CellError(f"is longer than the limit of {MOST_CELL_CHARACTERS:,} characters. Shorten it.")
        if not word and not (column.optional or column.may_be_empty):
            raise CellError("is empty. Fill it in, or delete the row.")
        if not word or column.kind == "text":
            return math.nan
        if column.kind in ("number", "count"):
            return parse_number(word) if column.kind == "number" else parse_count(word)
        return parse_room(word, self._plan, out_allowed=column.kind == "room or out")


class SheetReader:
    def __init__(self, name: str, header: Header, columns: Sequence[Column], plan: Plan) -> None:
        self._header, self._columns = header, columns
        self._mistakes, self._order = Mistakes(name), DateOrder()
        self._lines: list[Ints] = [np.empty(0, np.int32)]
        self._times = {
            column.name: TimeColumn(column, plan, self._order, self._mistakes)
            for column in columns
            if column.kind == "time"
        }
        self._coded = {
            column.name: _CodedColumn(column, plan, self._mistakes)
            for column in columns
            if column.kind != "time"
        }

    def add(self, batch: Batch) -> None:
        lines, rows = batch
        cells = list(zip(*rows, strict=True)) if set(map(len, rows)) == {len(self._header.cells)} else []
        if not cells or not self._is_all_data(cells):
            lines, rows = self._data_rows(batch)
            cells = list(zip(*rows, strict=True))
        if not rows:
            return
        self._lines.append(lines)
        for name, column in (self._times | self._coded).items():
            position = self._header.positions.get(name)
            found: Sequence[str] = ("",) * len(rows) if position is None else cells[position]
            if name in self._times and self._header.date is not None:
                found = list(map(_with_date, cells[self._header.date], found))
            column.add(lines, found)

    def _is_all_data(self, cells: list[tuple[str, ...]]) -> bool:
        """A quick look at one column, which clean files pass, for empty rows and repeated headers."""
        position = next(iter(self._header.positions.values()))
        return all(map(str.strip, cells[position])) and self._header.cells[position] not in "\n".join(
            cells[position]
        )

    def _data_rows(self, batch: Batch) -> Batch:
        """Without empty rows or the headers of joined files, and all as wide as the header."""
        width = len(self._header.cells)
        position = next(iter(self._header.positions.values()))
        title = self._header.cells[position].strip("\ufeff")
        kept, rows = [], []
        for number, row in enumerate(batch.rows):
            if not "".join(row).strip().strip("\x1a"):
                continue
            if "".join(row[width:]).strip():
                remedy = (
                    "Put quotation marks around a cell that holds the separator, or name the extra column."
                )
                self._mistakes.add(
                    [batch.lines[number]], f"more cells than the {width} in the header. {remedy}"
                )
                continue
            row = (row + [""] * width)[:width]
            if title not in row[position] or list(map(plain, row)) != list(map(plain, self._header.cells)):
                kept.append(number)
                rows.append(row)
        return Batch(batch.lines[kept], rows)

    def finish(self, dates: DateRules) -> Sheet:
        lines = np.concatenate(self._lines)
        order = self._order.settle(dates.order, self._mistakes)
        numbers, texts = {}, {}
        for column in self._columns:
            if column.kind == "time":
                numbers[column.name] = self._times.pop(column.name).moments(order, dates)
                continue
            codes, words, values = self._coded[column.name].finish(lines)
            if column.kind == "text":
                texts[column.name] = codes, words
            else:
                numbers[column.name] = values[codes]
        self._mistakes.raise_any()
        return Sheet(self._mistakes.name, lines, numbers, texts)


def _with_date(day: str, time: str) -> str:
    # A workbook gives a date as its midnight.
    return f"{day.removesuffix('T00:00:00')} {time}" if is_clock_alone(time) else time
