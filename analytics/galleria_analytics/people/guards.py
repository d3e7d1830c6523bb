"""Guards' own counts of rooms."""

from collections.abc import Sequence

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.evidence import GuardCount
from galleria_analytics.people.fusion import Fusion

_ERROR = 0.07
"""The standard error of a guard's count, as a share."""
_MATTERS_SECONDS = 1800.0
_SURPRISING_ERRORS = 2.5


class Guards:
    """`new` are this minute's counts. `times` says when each room was last counted, while that matters."""

    def __init__(self) -> None:
        self.new: Sequence[GuardCount] = ()
        self.times: dict[int, float] = {}
        self._surprises: dict[int, float] = {}

    def take(self, now: float, counts: Sequence[GuardCount]) -> None:
        self.new = counts
        if counts or self.times:
            times = self.times | {count.room: count.time for count in counts}
            self.times = {room: at for room, at in times.items() if at > now - _MATTERS_SECONDS}

    def surprise(self, people: Floats, variance: Floats) -> Floats:
        """For each room, the variance that its band lacked, if a new count lies far outside it."""
        lacking = np.zeros(len(people))
        for count in self.new:
            gap = float(count.people - people[count.room]) ** 2
            lacking[count.room] = gap if gap > _SURPRISING_ERRORS**2 * variance[count.room] else 0.0
            self._surprises[count.room] = lacking[count.room]
        return lacking

    def lasting_surprise(self, now: float, people: Floats, variance: Floats) -> Floats:
        """The same, fading for as long as the count matters."""
        lacking = self.surprise(people, variance)
        for room, time in self.times.items():
            lacking[room] = self._surprises.get(room, 0.0) * (1 - (now - time) / _MATTERS_SECONDS)
        return lacking

    def staleness(self, now: float, rooms: int) -> Floats:
        """For each room, from 0 just after a count to 1 when none matters."""
        shares = np.ones(rooms)
        shares[list(self.times)] = [(now - time) / _MATTERS_SECONDS for time in self.times.values()]
        return shares

    def tell(self, fusion: Fusion, base: Floats, errors: Floats, drift: Floats | None) -> None:
        """People are `base` + `errors` · error + `drift` · drift."""
        for count in self.new:
            room, noise = slice(count.room, count.room + 1), max(_ERROR * count.people, 0.5) ** 2
            row = None if drift is None else drift[room]
            fusion.observe(errors[room], row, count.people - base[room], np.array([noise]))
