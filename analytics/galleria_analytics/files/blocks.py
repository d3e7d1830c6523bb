"""The fast way of reading: many rows at once, a column at a time. On any doubt it gives up."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.files.columns import Column, Kind, Layout


class UntidyError(Exception):
    """The file needs the way that goes row by row, which either reads it or says what is wrong."""


class Words(NamedTuple):
    """For each row, a position in `words`. Those are all used, and in the order of their first rows."""

    codes: Ints
    words: list[str]

    def select(self, rows: Bools) -> "Words":
        used, codes = in_order_of_use(self.codes[rows], len(self.words))
        return Words(codes, [self.words[code] for code in used.tolist()])


class Times(NamedTuple):
    """Unix seconds, or seconds on the wall clock if `is_local`. NaN is an empty cell."""

    seconds: Floats
    is_local: bool

    def select(self, rows: Bools) -> "Times":
        return Times(self.seconds[rows], self.is_local)


class Block(NamedTuple):
    """Our columns by name. `levels` are the signal strengths, if the kind has any, with NaN for a filler."""

    rows: int
    columns: dict[str, Words | Times]
    levels: Floats | None


class Growing:
    """An array that is added to in place. Parts that are joined at the end would take twice the memory."""

    def __init__(self, dtype: type[np.generic]) -> None:
        self._dtype, self._bytes = dtype, bytearray()

    def __bool__(self) -> bool:
        return bool(self._bytes)

    def add(self, part: NDArray[Any]) -> None:
        self._bytes += np.ascontiguousarray(part, self._dtype).data

    def finish(self) -> NDArray[Any]:
        return np.frombuffer(self._bytes, self._dtype)


Wanted = Mapping[int, Column]
"""Our columns, by their positions in the file."""
ReadBlocks = Callable[[Wanted], Iterator[Block]]


def wanted_columns(kind: Kind, layout: Layout) -> Wanted:
    """All but those that are the same in every row. Gives up if any is made from other cells."""
    wanted = {}
    for column in kind.columns:
        if (pick := layout.picks.get(column.name)) is None:
            continue
        if pick.make is None and pick.positions[0] not in wanted:
            wanted[pick.positions[0]] = column
        elif pick.positions or column.kind in ("time", "level"):
            raise UntidyError
    # Without a time in every row, notes and totals could pass for data.
    is_timed = any(column.kind == "time" and not may_be_empty(column) for column in wanted.values())
    has_verdicts = any(column.kind == "verdict" for column in kind.columns)
    if not is_timed or has_verdicts or kind.counted or layout.parts:
        raise UntidyError
    return wanted


def may_be_empty(column: Column) -> bool:
    return column.optional or column.may_be_empty


def in_order_of_use(codes: Ints, count: int) -> tuple[Ints, Ints]:
    """Those of `count` codes that occur, in order of their first rows, and each row's place among them."""
    first = np.full(count, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    used = np.argsort(first)[: np.count_nonzero(first < len(codes))]
    places = np.zeros(count, np.int32)
    places[used] = np.arange(len(used))
    return used, places[codes]
