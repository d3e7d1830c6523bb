"""Timed admission: a day's timetable and the slots that follow from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, time
from functools import cached_property
from itertools import pairwise

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MORNING = time(5)
"""A timetable with no slot before this is a daytime one, however long its pauses."""
_LATEST_NIGHT_SLOT = time(8, 59)


@dataclass(frozen=True)
class Tickets:
    slots: tuple[time, ...]
    minutes: int
    visitors: int
    late_after_minutes: int = 0
    late_visitors: int = 0

    @cached_property
    def starts(self) -> tuple[tuple[int, time], ...]:
        """The slots in the order of one opening, each with its day: 0, or 1 if it is past midnight."""
        ordered = in_opening_order(self.slots)
        return tuple((int(clock < ordered[0]), clock) for clock in ordered)


@dataclass(frozen=True)
class Slot:
    """One slot on one day, in Unix seconds."""

    start: float
    end: float
    tickets: Tickets


@dataclass(frozen=True)
class Timetable:
    """What holds on some days in place of the plan's own tickets and hours.

    `days` are seasons, or as in `names_of`. `opening_hours` run from the first opening to the last closing,
    and the museum is shut during the `breaks` in between.
    """

    days: tuple[str, ...]
    tickets: Tickets | None = None
    opening_hours: tuple[time, time] | None = None
    breaks: tuple[tuple[time, time], ...] = ()

    @property
    def open_periods(self) -> tuple[tuple[int, int], ...]:
        """From each opening to its closing, in minutes after midnight. A night's run on past 24 hours."""
        if self.opening_hours is None:
            return ()
        opens, closes = map(minute_of_day, self.opening_hours)
        edges = [*(minute_of_day(clock) for pause in self.breaks for clock in pause), closes]
        edges = [opens, *(edge if edge > opens else edge + 24 * 60 for edge in edges)]
        return tuple(zip(edges[::2], edges[1::2], strict=True))


def in_opening_order(slots: Iterable[time]) -> tuple[time, ...]:
    """By the clock, except that a night's slots after midnight follow those of its evening.

    The museum is taken to be closed during the longest pause that begins in the night. If that is the pause
    over midnight, or no longer than it, all slots are on one day.
    """
    clocks = sorted(slots)
    if not clocks or clocks[0] >= _MORNING:
        return tuple(clocks)
    first, longest = 0, minute_of_day(clocks[0]) + 24 * 60 - minute_of_day(clocks[-1])
    for position, (earlier, later) in enumerate(pairwise(clocks), start=1):
        pause = minute_of_day(later) - minute_of_day(earlier)
        if earlier <= _LATEST_NIGHT_SLOT and pause > longest:
            first, longest = position, pause
    return (*clocks[first:], *clocks[:first])


def minute_of_day(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def names_of(day: date) -> tuple[str, str, str]:
    """The ways a plan can name a day, the most particular first: 2026-12-25, 12-25, friday."""
    return day.isoformat(), day.isoformat()[5:], WEEKDAYS[day.weekday()]


def days_of_season(name: str, day: date) -> int | None:
    """The length of a season such as 04-01..09-30. None if `day` is outside it, or `name` is no season."""
    first, dots, last = name.partition("..")
    if not dots:
        return None
    today = day.isoformat()[-len(first) :]
    if not (first <= today <= last if first <= last else today >= first or today <= last):
        return None
    # In a leap year, every day of the year exists.
    begins, ends = (date.fromisoformat(f"2024-{edge}"[-10:]) for edge in (first, last))
    return (ends - begins).days + (1 if first <= last else 367)
