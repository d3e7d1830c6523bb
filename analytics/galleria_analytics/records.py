"""Sightings, labels and arrivals, as columns. Times are Unix seconds; rooms are positions in the plan."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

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
