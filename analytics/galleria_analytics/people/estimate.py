"""The people in each room at one moment, and how sure that is."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtr

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.people.admissions.ratio import Z_90
from galleria_floorplans import Plan

Source = Literal[
    "beacons",
    "the usual",
    "gate counts",
    "typed count",
    "bookings",
    "party sizes",
    "door counters",
    "a guard",
]
_EXACT = 1e-6


@dataclass(frozen=True)
class Crowd:
    """How people go with beacons.

    A beacon's own party has `party` people on average, and the museum `per_beacon` for each beacon, give or
    take `ratio_error` as a share. `company` is the size of the party that the average person is in, which
    is the variance of a count of people over its mean.
    """

    per_beacon: float
    party: float = 1.0
    company: float = 1.0
    ratio_error: float = 0.0


@dataclass(frozen=True, eq=False)
class Estimate:
    """Arrays have one entry a room. Rooms sum to those inside, whose variance is `inside_variance`.

    `least` is what the beacons prove. A `doubtful` room's receivers or counters are down. `by_doors` marks
    the rooms that door counters bear on. `guard_time` is when a guard's count that still matters was made.
    """

    time: float
    people: Floats
    variance: Floats
    inside_variance: float
    beacons: Floats
    least: Floats
    doubtful: Bools
    crowd: Crowd
    sources: tuple[Source, ...] = ()
    by_doors: Bools | None = None
    guard_time: dict[int, float] = field(default_factory=dict)

    @classmethod
    def of_nobody(cls, plan: Plan, time: float) -> "Estimate":
        nobody = np.zeros(len(plan.rooms))
        return cls(time, nobody, nobody, 0.0, nobody, nobody, nobody > 0, Crowd(plan.people_per_beacon))

    @property
    def inside(self) -> float:
        return float(self.people.sum())

    @cached_property
    def band(self) -> tuple[Floats, Floats]:
        return band(self.people, self.variance, self.least)

    @property
    def inside_band(self) -> tuple[float, float]:
        low, high = band(np.array(self.inside), np.array(self.inside_variance), self.least.sum())
        return float(low), float(high)

    def rests_on(self, room: int) -> list[Source]:
        sources = list(self.sources)
        if self.by_doors is not None and self.by_doors[room] and "door counters" not in sources:
            sources.append("door counters")
        if room in self.guard_time:
            sources.append("a guard")
        return sources


def band(people: Floats, variance: Floats, least: Floats) -> tuple[Floats, Floats]:
    """A 90% band, in whole people unless the count is exact."""
    reach = Z_90 * np.sqrt(variance)
    low = np.minimum(np.round(np.maximum(people - reach, least)), people)
    high = np.maximum(np.round(people + reach), people)
    return np.where(variance < _EXACT, people, low), np.where(variance < _EXACT, people, high)


def chance_above(people: Floats | float, variance: Floats | float, line: Floats | float) -> Floats:
    """That there are more than `line` whole people."""
    chance: Floats = ndtr((people - np.floor(line) - 0.5) / np.sqrt(np.maximum(variance, _EXACT**2)))
    return chance


def capacities(plan: Plan) -> Floats:
    """Infinite for a room that has none."""
    return np.array([room.capacity or np.inf for room in plan.rooms], dtype=float)
