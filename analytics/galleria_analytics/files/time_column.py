"""A file's times. Which way round its dates are is settled only once all of them have been seen."""

import math
from collections.abc import Sequence
from datetime import timedelta, tzinfo

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.blocks import Times
from galleria_analytics.files.cells import NO_VALUE_WORDS
from galleria_analytics.files.columns import Column
from galleria_analytics.files.mistakes import CellError, Mistakes, quote
from galleria_analytics.files.spellings import EPOCH, Reading, read_time
from galleria_analytics.files.time_shapes import as_readings, read_quickly
from galleria_analytics.files.times import (
    DateRules,
    both_passes,
    either_order,
    repeated_hour,
    skipped_hour,
    sure_moments,
)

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
                why = (
                    f"--{asked} was given" if asked else f"{mistakes.unit} {self._seen[order][0]} is {order}"
                )
                mistakes.add(
                    [line], f"{quote(text)} can only be {other}, but {why}. Write all dates one way."
                )
        if order is None and "either" in self._seen:
            line, text, reading = self._seen["either"]
            mistakes.add([line], f"the date is ambiguous: {quote(text)} {either_order(*reading[:2])}")
        return int(order == "month-first")


class TimeColumn:
    """`epoch` is 1970 in the spreadsheet's days."""

    def __init__(
        self, column: Column, zone: tzinfo, epoch: int, order: DateOrder, mistakes: Mistakes
    ) -> None:
        self._column, self._zone, self._epoch = column, zone, epoch
        self._order, self._mistakes, self._may_skip = order, mistakes, False
        # Each batch is either Unix seconds already, or one `Reading` a row.
        self._batches: list[tuple[Ints, Floats]] = []

    def add(self, lines: Ints, cells: Sequence[str]) -> None:
        moments = read_quickly(cells)
        if moments is None:
            moments = np.array(
                [self._read(line, cell) for line, cell in zip(lines.tolist(), cells, strict=True)]
            )
        self._batches.append((lines, moments))

    def add_times(self, lines: Ints, times: Times) -> None:
        moments = sure_moments(times.seconds, self._zone) if times.is_local else times.seconds
        if moments is None:
            self._batches.append((lines, as_readings(times.seconds)))
        else:
            # No message will name these lines, so they need not take memory.
            self._batches.append((np.empty(0, np.int32), moments))

    def _read(self, line: int, cell: str) -> Reading:
        if not cell.strip() or (self._column.may_be_empty and cell.strip().lower() in NO_VALUE_WORDS):
            if not (self._column.optional or self._column.may_be_empty):
                self._mistakes.add([line], f"{self._column.name} is empty. Fill it in, or delete the row.")
            return _NO_TIME
        try:
            reading = read_time(cell, self._zone, self._epoch)
        except CellError as error:
            self._mistakes.add([line], f"{self._mistakes.subject(self._column.name, cell)} {error}")
            return _NO_TIME
        self._order.see(line, cell, reading)
        return reading

    def moments(self, order: int, dates: DateRules, of_counter: bool) -> Floats:
        """Unix seconds; NaN where a cell is empty.

        A counter may count by whole days, and may list the hour that the clocks skip.
        """
        # A date alone is midnight among times of day, but a column of nothing else has lost its times.
        if not of_counter and not any(batch.ndim == 1 or batch[:, 3].any() for _, batch in self._batches):
            message = f"{self._column.name} has a date but no time of day. Write it as 2026-06-02 09:30:00."
            for lines, batch in self._batches:
                self._mistakes.add(lines[~np.isnan(batch[:, order])], message)
        examples: dict[str, str] = {}
        self._may_skip = of_counter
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
        first, second = both_passes(walls[local], self._zone)
        moments[local] = np.maximum(first, second) if dates.repeated_hour == "second" else first
        unsettled = (first < second) & (dates.repeated_hour is None)
        for rows, problem in (
            (unsettled, repeated_hour(self._zone)),
            ((first > second) & (not self._may_skip), skipped_hour(self._zone)),
        ):
            if rows.any():
                wall = EPOCH + timedelta(seconds=float(walls[local][rows][0]))
                example = examples.setdefault(problem, f"{wall:%Y-%m-%d %H:%M}")
                self._mistakes.add(lines[local][rows], f"{self._column.name} {example} {problem}")
        return moments
