"""Timed admission: a day's timetable and the slots that follow from it."""

from dataclasses import dataclass
from datetime import time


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
