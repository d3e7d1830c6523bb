"""Timed admission: a day's timetable and the slots that follow from it."""

from dataclasses import dataclass
from datetime import date, time

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Tickets:
    slots: tuple[time, ...]
    minutes: int
    visitors: int
    late_after_minutes: int = 0
    late_visitors: int = 0


@dataclass(frozen=True)
class Slot:
    """One slot on one day, in Unix seconds."""

    start: float
    end: float
    tickets: Tickets


@dataclass(frozen=True)
class Timetable:
    """What holds on some days in place of the plan's own tickets and hours. See `names_of` for `days`."""

    days: tuple[str, ...]
    tickets: Tickets | None = None
    opening_hours: tuple[time, time] | None = None


def names_of(day: date) -> tuple[str, str, str]:
    """The ways a plan can name a day, the most particular first: 2026-12-25, 12-25, friday."""
    return day.isoformat(), day.isoformat()[5:], WEEKDAYS[day.weekday()]
