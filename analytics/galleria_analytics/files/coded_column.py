"""A column of names, rooms or numbers, checked."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.blocks import Growing, Words
from galleria_analytics.files.cells import (
    MOST_CELL_CHARACTERS,
    UnknownRoomError,
    parse_count,
    parse_level,
    parse_number,
    parse_room,
    unknown_rooms,
)
from galleria_analytics.files.columns import Column
from galleria_analytics.files.formulas import unguard
from galleria_analytics.files.mistakes import CellError, Mistakes
from galleria_floorplans import Plan

_NUMBERS = {"number": parse_number, "level": parse_level, "count": parse_count}
_ROOMS_NAMED_SINGLY = 2
# A column that is wrong throughout is refused without reading on.
_MOST_UNKNOWN_ROOMS = 200


class CodedColumn:
    """Rooms, names and signal strengths repeat, so each distinct cell is kept and read only once."""

    def __init__(self, column: Column, plan: Plan, mistakes: Mistakes, is_guarded: bool) -> None:
        self._column, self._plan, self._mistakes = column, plan, mistakes
        self._restore = unguard if is_guarded else str
        self._codes: dict[str, int] = defaultdict(count().__next__)
        self._rows = Growing(np.int32)

    def add(self, lines: Ints, cells: Sequence[str]) -> None:
        self._rows.add(np.fromiter(map(self._codes.__getitem__, cells), np.int32, len(cells)))

    def add_words(self, found: Words) -> None:
        codes = np.fromiter(map(self._codes.__getitem__, found.words), np.int32, len(found.words))
        self._rows.add(codes.take(found.codes))

    def finish(self, lines: Ints) -> tuple[Ints, list[str], Floats]:
        """The code of each row, and the text and the number of each code."""
        codes = self._rows.finish()
        words = [
            self._restore(cell) if len(cell) <= 2 * MOST_CELL_CHARACTERS else cell for cell in self._codes
        ]
        numbers = np.full(len(words), math.nan)
        unknown: dict[int, str] = {}
        for code, word in enumerate(words):
            try:
                numbers[code] = self._read(word)
            except UnknownRoomError as error:
                unknown[code] = f"{self._mistakes.subject(self._column.name, word)} {error}"
                if len(unknown) >= _MOST_UNKNOWN_ROOMS:
                    break
            except CellError as error:
                subject = self._mistakes.subject(self._column.name, word)
                self._mistakes.add(lines[codes == code], f"{subject} {error}")
        if len(unknown) > _ROOMS_NAMED_SINGLY and not self._mistakes.private:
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
        if not word or column.kind in ("text", "verdict"):
            return math.nan
        if column.kind in _NUMBERS:
            return _NUMBERS[column.kind](word)
        return parse_room(word, self._plan, out_allowed=column.kind == "room or out")
