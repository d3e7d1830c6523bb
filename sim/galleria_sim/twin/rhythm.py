"""How many come on each day of the week under open admission, and at what times."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints

_EPOCH = date(1970, 1, 1).toordinal()
_FEWEST_TIMES = 200


@dataclass(frozen=True, eq=False)
class Rhythm:
    """An entry for each measured visit: its day since 1970, its seconds after midnight, and its weight."""

    day: Ints
    clock: Floats
    weight: Floats

    def draw_count(self, day: date, rng: np.random.Generator) -> int:
        """The visits of one measured day of that weekday, or of any if there is none.

        A weekday that has twice gone by with no visit is taken to be closed.
        """
        days, first, counts = np.unique(self.day, return_index=True, return_counts=True)
        alike = self._is_like(days, day)
        if not alike.any():
            if self._is_like(np.arange(days[0], days[-1]), day).sum() >= 2:
                return 0
            alike[:] = True
        chances = np.maximum(self.weight[first], 1e-12) * alike
        return int(rng.choice(counts, p=chances / chances.sum()))

    def clock_times(self, day: date) -> Floats:
        """Those of that weekday, once it has enough of its own."""
        own = self.clock[self._is_like(self.day, day)]
        return own if len(own) >= _FEWEST_TIMES else self.clock

    @staticmethod
    def _is_like(days: Ints, day: date) -> Bools:
        alike: Bools = (days - (day.toordinal() - _EPOCH)) % 7 == 0
        return alike
