"""One beacon's readings: those due in the next packet, and the last few, for a person to look at."""

from collections import deque
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import TypedDict

from galleria_receiver.packet import PACKET_SECONDS, battery_units

NEAR_DBM = -80


class BeaconView(TypedDict):
    beacon: str
    rssi: int
    rate: float | None
    """Adverts a second; None until it has been heard twice."""
    battery_mv: int | None
    battery_percent: int | None
    age: float


def robust_mean(readings: Iterable[int]) -> int:
    """The mean, in whole dBm, without the lowest and highest ⌊(n + 1) / 4⌋ of n readings."""
    ordered = sorted(readings)
    cut = (len(ordered) + 1) // 4
    kept = ordered[cut : len(ordered) - cut]
    return round(sum(kept) / len(kept))


class Track:
    __slots__ = ("battery", "due", "due_moments", "recent")

    def __init__(self) -> None:
        self.due: list[int] = []
        self.due_moments = 0.0
        self.recent: deque[tuple[float, int]] = deque(maxlen=12)
        self.battery: int | None = None

    @property
    def last_heard(self) -> float:
        return self.recent[-1][0]

    def add(self, moment: float, rssi: int) -> None:
        self.due.append(rssi)
        self.due_moments += moment
        self.recent.append((moment, rssi))

    def take(self) -> tuple[int, float]:
        """The robust mean and the mean time of the readings due, which are then forgotten."""
        taken = robust_mean(self.due), self.due_moments / len(self.due)
        self.due, self.due_moments = [], 0.0
        return taken

    def view(self, beacon: str, now: float) -> BeaconView:
        rssi = robust_mean(rssi for moment, rssi in self.recent if self.last_heard - moment < PACKET_SECONDS)
        millivolts, percent = battery_units(self.battery)
        return BeaconView(
            beacon=beacon,
            rssi=rssi,
            rate=self._rate(),
            battery_mv=millivolts,
            battery_percent=percent,
            age=now - self.last_heard,
        )

    def _rate(self) -> float | None:
        gaps = [later - earlier for (earlier, _), (later, _) in pairwise(self.recent)]
        if len(gaps) > 2 and max(gaps) > 10 * median(gaps):
            gaps.remove(max(gaps))  # It was out of range for a while, which says nothing of its rate.
        return len(gaps) / sum(gaps) if sum(gaps) > 0 else None


def is_slow(view: BeaconView) -> bool:
    return view["rate"] is not None and view["rate"] < 1 / PACKET_SECONDS


def low_rate(views: Iterable[BeaconView]) -> bool:
    """Whether beacons miss packets for a reason other than distance: all are slow, or a near one is."""
    timed = [view for view in views if view["rate"] is not None]
    slow = [view for view in timed if is_slow(view)]
    return bool(slow) and (len(slow) == len(timed) or any(view["rssi"] >= NEAR_DBM for view in slow))
