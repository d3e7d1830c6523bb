"""From tracked beacons to people."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints

Z_90 = 1.645


@dataclass(frozen=True)
class PeopleEstimate:
    """`relative_error` is the standard error of `people_per_beacon` as a share of it."""

    people_per_beacon: float
    relative_error: float = 0.0
    source: str = "plan"

    def band(self, beacons: Ints) -> tuple[Floats, Floats, Floats]:
        """People, with the ends of a 90% band.

        If one visitor in r carries a beacon, the number who go with b beacons is negative binomial, with
        mean about b·r and variance (b + 1)·r·(r − 1). A relative error e in r adds (b·r·e)².
        """
        ratio = self.people_per_beacon
        people = beacons * ratio
        variance = (beacons + 1) * ratio * max(ratio - 1, 0) + (people * self.relative_error) ** 2
        margin = Z_90 * np.sqrt(variance)
        return people, np.maximum(people - margin, beacons * min(ratio, 1)), people + margin
