"""Sightings, labels, arrivals and counts. Times are Unix seconds; rooms are positions in the plan."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sightings:
    """In any order. `beacon` and `receiver` are positions in `beacons` and `receivers`."""

    time: Floats
    beacon: Ints
    receiver: Ints
    rssi: Floats
    beacons: tuple[str, ...]
    receivers: tuple[str, ...]

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[float, str, str, float]]) -> "Sightings":
        """From (time, beacon, receiver, rssi)."""
        beacons: dict[str, int] = {}
        receivers: dict[str, int] = {}
        coded = (
            (at, beacons.setdefault(beacon, len(beacons)), receivers.setdefault(by, len(receivers)), rssi)
            for at, beacon, by, rssi in rows
        )
        table = np.fromiter(coded, dtype=[("time", "f8"), ("beacon", "i4"), ("by", "i4"), ("rssi", "f4")])
        time, beacon, receiver, rssi = (table[name].copy() for name in ("time", "beacon", "by", "rssi"))
        return cls(time, beacon, receiver, rssi, tuple(beacons), tuple(receivers))

    def __len__(self) -> int:
        return len(self.time)

    def select(self, rows: Bools | Ints | slice) -> "Sightings":
        return replace(
            self,
            time=self.time[rows],
            beacon=self.beacon[rows],
            receiver=self.receiver[rows],
            rssi=self.rssi[rows],
        )


@dataclass(frozen=True, eq=False)
class Labels:
    """Where beacons truly were. `room` may be OUT; time that no row covers is unknown."""

    beacon: tuple[str, ...]
    start: Floats
    end: Floats
    room: Ints

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Booked entries: so many people, at this time, by this entrance."""

    time: Floats
    entrance: Ints
    visitors: Ints

    def __len__(self) -> int:
        return len(self.time)


@dataclass(frozen=True, eq=False)
class DoorCounts:
    """People through a door, one way, in the period that ends at `time`. Either room may be OUT."""

    time: Floats
    origin: Ints
    target: Ints
    people: Ints

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[float, int, int, int]]) -> "DoorCounts":
        """From (time, origin, target, people)."""
        table = np.array(list(rows), dtype=np.float64).reshape(-1, 4)
        return cls(table[:, 0], *table[:, 1:].T.astype(np.intp))

    def __len__(self) -> int:
        return len(self.time)

    def rows(self) -> list[tuple[float, int, int, int]]:
        columns = (self.time, self.origin, self.target, self.people)
        return list(zip(*(column.tolist() for column in columns), strict=True))


class Handout(NamedTuple):
    """The party that took a beacon. It holds until the beacon is handed out again."""

    time: float
    beacon: str
    people: int
