"""A file's times. Which way round its dates are is settled only once all of them have been seen."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from operator import attrgetter

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.header import Column
from galleria_analytics.files.mistakes import CellError, Mistakes, quote
from galleria_analytics.files.spellings import EARLIEST, EPOCH, LATEST, Reading, read_time
from galleria_analytics.files.times import DateRules, both_passes, either_order, repeated_hour, skipped_hour
from galleria_floorplans import Plan

_NO_TIME = Reading(math.nan, math.nan, math.nan, has_clock=False)
_ORDERS = ("day-first", "month-first")


class DateOrder:
    """The first date in a file that can only be day-first, only month-first, or either."""

    def __init__(self) -> None:
        self._seen: dict[str, tuple[int, str, Reading]] = {}

    def see(self, line: int, text: str, reading: Reading) -> None:
        if reading.day_first != reading.month_first:
            possible = [order for order, wall in zip(_ORDERS, reading, strict=False) if not math.isnan(wall)]
            self._seen.setdefault(possible[0] if len(possible) == 1 else "either", (line, text, reading))

    def settle(self, asked: str | None, mistakes: Mistakes) -> int:
        """0 for day-first, 1 for month-first."""
        shown = [order for order in self._seen if order != "either"]
        order = asked or next(iter(shown), None)
        for other in shown:
            if order and other != order:
                line, text, _ = self._seen[other]
                why = f"--{asked} was given" if asked else f"line {self._seen[order][0]} is {order}"
                mistakes.add(
                    [line], f"{quote(text)} can only be {other}, but {why}. Write all dates one way."
                )
        if order is None and "either" in self._seen:
            line, text, reading = self._seen["either"]
            mistakes.add([line], f"the date is ambiguous: {quote(text)} {either_order(*reading[:2])}")
        return int(order == "month-first")


class TimeColumn:
    def __init__(self, column: Column, plan: Plan, order: DateOrder, mistakes: Mistakes) -> None:
        self._column, self._plan, self._order, self._mistakes = column, plan, order, mistakes
        # Each batch is either Unix seconds already, or one `Reading` a row.
        self._batches: list[tuple[Ints, Floats]] = []

    def add(self, lines: Ints, cells: Sequence[str]) -> None:
        moments = _read_quickly(cells)
        if moments is None:
            moments = np.array(
                [self._read(line, cell) for line, cell in zip(lines.tolist(), cells, strict=True)]
            )
        self._batches.append((lines, moments))

    def _read(self, line: int, cell: str) -> Reading:
        if not cell.strip():
            if not (self._column.optional or self._column.may_be_empty):
                self._mistakes.add([line], f"{self._column.name} is empty. Fill it in, or delete the row.")
            return _NO_TIME
        try:
            reading = read_time(cell, self._plan.zone)
        except CellError as error:
            self._mistakes.add([line], f"{self._column.name} {quote(cell)} {error}")
            return _NO_TIME
        self._order.see(line, cell, reading)
        return reading

    def moments(self, order: int, dates: DateRules) -> Floats:
        """Unix seconds; NaN where a cell is empty."""
        # A date alone is midnight among times of day, but a column of nothing else has lost its times.
        if not any(batch.ndim == 1 or batch[:, 3].any() for _, batch in self._batches):
            message = f"{self._column.name} has a date but no time of day. Write it as 2026-06-02 09:30:00."
            for lines, batch in self._batches:
                self._mistakes.add(lines[~np.isnan(batch[:, order])], message)
        examples: dict[str, str] = {}
        parts = (
            batch if batch.ndim == 1 else self._localise(lines, batch[:, order], batch[:, 2], dates, examples)
            for lines, batch in self._batches
        )
        return np.concatenate([np.empty(0), *parts])

    def _localise(
        self, lines: Ints, walls: Floats, offsets: Floats, dates: DateRules, examples: dict[str, str]
    ) -> Floats:
        moments = walls - offsets
        local = np.isnan(offsets) & ~np.isnan(walls)
        first, second = both_passes(walls[local], self._plan.zone)
        moments[local] = second if dates.repeated_hour == "second" else first
        unsettled = (first < second) & (dates.repeated_hour is None)
        for rows, problem in (
            (unsettled, repeated_hour(self._plan)),
            (first > second, skipped_hour(self._plan)),
        ):
            if rows.any():
                wall = EPOCH + timedelta(seconds=float(walls[local][rows][0]))
                example = examples.setdefault(problem, f"{wall:%Y-%m-%d %H:%M}")
                self._mistakes.add(lines[local][rows], f"{self._column.name} {example} {problem}")
        return moments


def _read_quickly(cells: Sequence[str]) -> Floats | None:
    """A batch written wholly as programs write: ISO 8601, or Unix time. None for any other."""
    batch = None
    with suppress(ValueError, TypeError, OverflowError):
        if cells[0][4:5] != "-":
            batch = np.fromiter(map(float, cells), float) if "e" not in "".join(cells).lower() else None
        elif all(map(attrgetter("tzinfo"), stamps := list(map(datetime.fromisoformat, cells)))):
            batch = np.fromiter(map(datetime.timestamp, stamps), float)
        elif min(map(len, cells)) >= len("2026-06-02 09:30"):
            walls = np.array([(stamp - EPOCH).total_seconds() for stamp in stamps])
            batch = np.stack([walls, walls, np.full_like(walls, np.nan), np.ones_like(walls)], axis=1)
    if batch is None:
        return None
    if batch.ndim == 1 and batch.min() >= 1000 * EARLIEST:
        batch /= 1000
    seconds = batch if batch.ndim == 1 else batch[:, 0]
    return batch if seconds.min() >= EARLIEST and seconds.max() <= LATEST else None
