"""Visits as columns of stays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Doubt:
    """For each stay or beacon: the next likeliest room, which may be OUT, and the chance of being there."""

    room: Ints
    chance: Floats

    def take(self, rows: Bools | Ints) -> "Doubt":
        return Doubt(self.room[rows], self.chance[rows])


@dataclass(frozen=True, eq=False)
class Visits:
    """`ids`, `beacons` and `flags` hold one entry a visit ("" for none); the arrays hold one a stay.

    Stays are sorted by visit, then by start, and every visit has at least one. `room` is a position in
    the plan, never OUT: time out of the galleries or unheard is a gap between stays. Times are Unix
    seconds, and the `end` of a stay still under way is infinite.
    """

    ids: tuple[str, ...]
    beacons: tuple[str, ...]
    flags: tuple[str, ...]
    visit: Ints
    room: Ints
    start: Floats
    end: Floats
    doubt: Doubt | None = None

    @classmethod
    def from_stays(
        cls,
        stays: Iterable[tuple[str, int, float, float]],
        beacons: Mapping[str, str] | None = None,
        flags: Mapping[str, str] | None = None,
    ) -> "Visits":
        """From (visit id, room, start, end) in any order. Visits come out in order of entry."""
        codes: dict[str, int] = {}
        by_start = sorted(stays, key=lambda stay: (stay[2], stay[0], stay[3], stay[1]))
        table = np.array(
            [(codes.setdefault(visit, len(codes)), room, start, end) for visit, room, start, end in by_start],
            dtype=np.float64,
        ).reshape(-1, 4)
        visit, room, start, end = table[np.argsort(table[:, 0], kind="stable")].T.copy()
        return cls(
            ids=tuple(codes),
            beacons=tuple((beacons or {}).get(name, "") for name in codes),
            flags=tuple((flags or {}).get(name, "") for name in codes),
            visit=visit.astype(np.intp),
            room=room.astype(np.intp),
            start=start,
            end=end,
        )

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def offsets(self) -> Ints:
        """The stays of visit v are rows offsets[v] to offsets[v + 1]."""
        return np.searchsorted(self.visit, np.arange(len(self) + 1))

    def stays_of(self, visit: int) -> slice:
        return slice(self.offsets[visit], self.offsets[visit + 1])

    @property
    def entered(self) -> Floats:
        return self.start[self.offsets[:-1]]

    @property
    def left(self) -> Floats:
        return self.end[self.offsets[1:] - 1]

    def select(self, wanted: Bools) -> "Visits":
        """The visits where `wanted` is true."""
        return self._keep_stays(wanted[self.visit], self.end)

    def unflagged(self) -> "Visits":
        return self.select(np.array([not flag for flag in self.flags], dtype=bool))

    def finished(self) -> "Visits":
        return self.select(np.isfinite(self.left))

    def as_of(self, moment: float) -> "Visits":
        """What was known at a moment: later stays are gone, and those under way are open."""
        return self._keep_stays(self.start <= moment, np.where(self.end > moment, np.inf, self.end))

    def _keep_stays(self, stays: Bools, end: Floats) -> "Visits":
        kept, visit = np.unique(self.visit[stays], return_inverse=True)
        return Visits(
            ids=tuple(self.ids[position] for position in kept),
            beacons=tuple(self.beacons[position] for position in kept),
            flags=tuple(self.flags[position] for position in kept),
            visit=visit,
            room=self.room[stays],
            start=self.start[stays],
            end=end[stays],
            doubt=self.doubt and self.doubt.take(stays),
        )
