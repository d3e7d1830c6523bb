"""The parties that people walk in, measured from how often they share a room.

Friends who each carry a beacon fill a small room together. A plan that names no `party_sizes` would have them
walk alone, and the advice would expect too little crowding.
"""

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.visits import Visits
from galleria_sim.advice.crowding import MEAN, VARIANCE

_FEWEST_VISITS = 200
_SMALLEST_EXCESS, _LARGEST_EXCESS = 0.02, 3.0
_LARGEST_PARTY = 12
_MOST_MOMENTS = 200_000


def measured_parties(visits: Visits, cumulants: Floats, step: int, days: int) -> tuple[float, ...] | None:
    """Geometric sizes that give the measured number of pairs in a room. None if people walking alone do.

    `cumulants` are those of the mean day with everyone alone. Parties add E[s²] / E[s] - 1 pairs a person.
    """
    if len(visits) < _FEWEST_VISITS:
        return None
    first, last = visits.entered.min(), visits.left.max()
    seconds = max(60.0, (last - first) / _MOST_MOMENTS)
    counts = occupancy(visits, cumulants.shape[-1], np.arange(first, last, seconds))
    people, pairs = (each.sum(axis=0) * seconds / 60 / days for each in (counts, counts * (counts - 1)))
    mean = cumulants[:, MEAN]
    expected = (cumulants[:, VARIANCE] + mean * (mean - 1)).sum(axis=0) * step
    # The twin's error in a room's mean must not pass for company.
    expected *= (people / np.maximum(mean.sum(axis=0) * step, 1e-9)) ** 2
    excess = min(float((pairs - expected).sum() / max(people.sum(), 1e-9)), _LARGEST_EXCESS)
    if excess < _SMALLEST_EXCESS:
        return None
    return tuple(((excess / (2 + excess)) ** np.arange(_LARGEST_PARTY)).tolist())
