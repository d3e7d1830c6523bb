"""All that is known of the people in a museum. Any part may be missing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals, DoorCounts, Handout


class GuardCount(NamedTuple):
    """The people whom a guard counted in a room."""

    time: float
    room: int
    people: int


class Unheard(NamedTuple):
    """A time in which half or more of a room's receivers were down."""

    room: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Counts:
    """Everything but the beacons, in any order."""

    gate: Sequence[GateCount] = ()
    typed: Sequence[Tally] = ()
    bookings: Arrivals | None = None
    handouts: Sequence[Handout] = ()
    doors: DoorCounts = field(default_factory=lambda: DoorCounts.from_rows(()))
    guards: Sequence[GuardCount] = ()
