"""All that is known of the people in a museum. Any part may be missing."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple, TypeVar

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals, Handout
from galleria_analytics.visits import Doubt

MINUTE = 60.0
RECENT_MINUTES = 10
"""For so long, the tracker may still change its mind about who came in, and when."""

_Row = TypeVar("_Row")
_TIME = attrgetter("time")


class GuardCount(NamedTuple):
    """The people whom a guard counted in a room."""

    time: float
    room: int
    people: int


class DoorRow(NamedTuple):
    """One row of `DoorCounts`."""

    time: float
    origin: int
    target: int
    people: int


class Unheard(NamedTuple):
    """A time in which half or more of a room's receivers were down."""

    room: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Counts:
    """Everything but the beacons. Each part is in order of time."""

    gate: Sequence[GateCount] = ()
    typed: Sequence[Tally] = ()
    bookings: Arrivals | None = None
    handouts: Sequence[Handout] = ()
    doors: Sequence[DoorRow] = ()
    guards: Sequence[GuardCount] = ()

    @property
    def size(self) -> int:
        parts = (self.gate, self.typed, self.bookings or (), self.handouts, self.doors, self.guards)
        return sum(map(len, parts))

    def between(self, start: float, end: float) -> "Counts":
        """After `start`, up to `end`. Bookings are kept whole."""

        def rows(part: Sequence[_Row]) -> Sequence[_Row]:
            return part[bisect_right(part, start, key=_TIME) : bisect_right(part, end, key=_TIME)]

        typed = [total for total in self.typed if start < total.end <= end]
        return Counts(
            rows(self.gate), typed, self.bookings, rows(self.handouts), rows(self.doors), rows(self.guards)
        )


@dataclass(frozen=True, eq=False)
class Tracked:
    """The beacons at one moment: those inside, and those that came in lately and are OUT again.

    `since` is when each came to its room. `unheard` are the rooms whose receivers are down.
    """

    time: float
    beacon: Sequence[str] = ()
    entered: Floats = field(default_factory=lambda: np.empty(0))
    entrance: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    room: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    since: Floats = field(default_factory=lambda: np.empty(0))
    doubt: Doubt | None = None
    unheard: Sequence[int] = ()

    def without_doubts_under(self, chance: float) -> "Tracked":
        if self.doubt is None:
            return self
        return replace(self, doubt=Doubt(self.doubt.room, self.doubt.chance * (self.doubt.chance >= chance)))

    def in_rooms(self, room_count: int, weight: Floats | None = None) -> Floats:
        """The sum of `weight` in each room, with each beacon shared between its two likeliest rooms.

        A small doubt is mostly that of a beacon by a door, which errs both ways alike. So the second room
        gets only the square of its chance, and the rest shows in `misplacement`.
        """
        weight = np.ones(len(self.room)) if weight is None else weight
        if self.doubt is None:
            return np.bincount(self.room - OUT, weight, room_count + 1)[1:].astype(float)
        moved = weight * np.where(self.room == OUT, 0.0, self.doubt.chance**2)
        first = np.bincount(self.room - OUT, weight - moved, room_count + 1)
        return (first + np.bincount(self.doubt.room - OUT, moved, room_count + 1))[1:].astype(float)

    def misplacement(self, room_count: int, size: Floats) -> Floats:
        """The variance of each room's people that comes of not knowing where parties of this `size` are."""
        if self.doubt is None:
            return np.zeros(room_count)
        spread = np.where(self.room == OUT, 0.0, size**2 * self.doubt.chance * (1 - self.doubt.chance))
        both = np.append(self.room, self.doubt.room) - OUT
        return np.bincount(both, np.tile(spread, 2), room_count + 1)[1:].astype(float)
