"""Beacons that need attention: heard only faintly, or low on battery."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from galleria_analytics.records import Sightings
from galleria_receiver.packet import battery_is_low

WEAK_DBM = -88.0

WINDOW_SECONDS = 120.0
_BATTERY_SECONDS = 7 * 86_400.0


@dataclass(frozen=True)
class Trouble:
    beacon: str
    problem: Literal["weak", "low battery"]
    rssi: float | None
    battery_mv: int | None
    receiver: str
    last_heard: float


class BeaconHealth:
    """Each beacon's best reading in this window of time and the last. Used on the tracker's thread."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._best: dict[str, tuple[float, str, float]] = {}
        self._earlier: dict[str, tuple[float, str, float]] = {}
        self._since = 0.0
        self._low: dict[str, tuple[int, str, float]] = {}

    def hear(self, sightings: Sightings) -> None:
        order = np.lexsort((sightings.rssi, sightings.beacon))
        strongest = sightings.select(order[np.diff(sightings.beacon[order], append=-1) != 0])
        columns = (strongest.beacon, strongest.rssi, strongest.receiver, strongest.time)
        for code, rssi, receiver, moment in zip(*(column.tolist() for column in columns), strict=True):
            name = sightings.beacons[code]
            best = self._best.get(name)
            if best is not None and best[0] > rssi:
                self._best[name] = (best[0], best[1], max(moment, best[2]))
            else:
                self._best[name] = (rssi, sightings.receivers[receiver], moment)

    def note_batteries(self, batteries: dict[str, int], receiver: str, moment: float) -> None:
        for beacon, level in batteries.items():
            if not battery_is_low(level):
                self._low.pop(beacon, None)
            elif beacon in self._low or len(self._low) < self._most:
                self._low[beacon] = (level, receiver, moment)

    def shift(self, seconds: float) -> None:
        """Follows a clock that was set by so much."""
        self._since += seconds
        self._best, self._earlier = (
            {name: (rssi, by, at + seconds) for name, (rssi, by, at) in window.items()}
            for window in (self._best, self._earlier)
        )
        self._low = {name: (level, by, at + seconds) for name, (level, by, at) in self._low.items()}

    def advance(self, now: float) -> None:
        if now - self._since >= WINDOW_SECONDS:
            self._best, self._earlier, self._since = {}, self._best, now
            self._low = {name: low for name, low in self._low.items() if now - low[2] < _BATTERY_SECONDS}

    def troubles(self, inside: Collection[str]) -> list[Trouble]:
        """Flat batteries first. Only a beacon in the galleries can be called weak: any is faint from afar."""
        low = [
            Trouble(name, "low battery", self._strongest(name), level, receiver, moment)
            for name, (level, receiver, moment) in sorted(self._low.items(), key=lambda item: item[1])
        ]
        weak = []
        for name in self._earlier.keys() - self._low.keys():
            rssi = self._strongest(name)
            if name in inside and rssi is not None and rssi <= WEAK_DBM:
                _, receiver, moment = self._best.get(name) or self._earlier[name]
                weak.append(Trouble(name, "weak", rssi, None, receiver, moment))
        return low + sorted(weak, key=lambda trouble: (trouble.rssi, trouble.beacon))

    def _strongest(self, name: str) -> float | None:
        return max(
            (window[name][0] for window in (self._best, self._earlier) if name in window), default=None
        )
