"""The twin walks parties: people who stay together, with or without a beacon."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.estimate import Crowd

_MOST_A_RUN = 3000


@dataclass(frozen=True)
class Parties:
    """A party has `size` people on average, with this `variance`. There are `per_beacon` for each beacon."""

    size: float
    variance: float
    per_beacon: float

    @classmethod
    def of(cls, crowd: Crowd, people: float = 0) -> "Parties":
        """With very many `people` in a run, small parties are merged, up to one for each beacon."""
        size = min(max(crowd.party, people / _MOST_A_RUN), crowd.per_beacon)
        return cls(size, size * max(crowd.company - size, 0), crowd.per_beacon / size)

    def draw_sizes(self, count: int, rng: np.random.Generator) -> Floats:
        return self.people_in(np.ones(count), rng)

    def people_in(self, parties: Floats, rng: np.random.Generator) -> Floats:
        """The people in each of these numbers of parties."""
        if self.variance < 1e-9:
            return parties * self.size
        return rng.gamma(parties * self.size**2 / self.variance, self.variance / self.size)

    def clumping(self, of_beacons: float) -> float:
        """The variance of a count of parties over its mean, from that of the few that carry a beacon.

        Taking one in k of a crowd at random leaves 1/k of the excess over 1.
        """
        return 1 + max(self.per_beacon, 1) * (of_beacons - 1)
