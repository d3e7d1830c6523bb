"""People counted over a period, and which counts take the place of which."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

SENSOR_PARTS = " / "
"""Joins a sensor's serial number and its name."""
_INSTANT = 0.0005


class PeriodCount(NamedTuple):
    """The people in the period that ends at `time`, and begins at `start` if that is known.

    `place` is an entrance, or the two sides of a door. With no `sensor`, the count is of the whole place.
    """

    time: float
    place: tuple[str, ...]
    people: int
    sensor: str = ""
    start: float | None = None

    @property
    def since(self) -> float:
        return self.time - _INSTANT if self.start is None else self.start


def is_same_sensor(one: str, other: str) -> bool:
    """One export may give a serial number and a name, the next only one of them, and a third neither."""
    first, second = (set(name.casefold().split(SENSOR_PARTS)) - {""} for name in (one, other))
    return first <= second or second <= first


def covering(counts: Iterable[PeriodCount]) -> Callable[[PeriodCount], bool]:
    """Gives a test of whether another count's period overlaps that of any of these."""
    ordered = sorted((count.time, count.since) for count in counts)
    ends = [end for end, _ in ordered]
    earliest = list(accumulate((since for _, since in reversed(ordered)), min))[::-1]

    def covers(count: PeriodCount) -> bool:
        following = bisect_right(ends, count.since)
        return following < len(ends) and earliest[following] < count.time

    return covers
