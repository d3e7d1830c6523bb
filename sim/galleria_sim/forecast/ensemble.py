"""What the runs of the next hour agree on."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.people.estimate import capacities, chance_above
from galleria_sim.forecast.coming import ArrivalsSource
from galleria_sim.forecast.crowding import Crowding, crowding, over_capacity
from galleria_sim.forecast.hour import Hour
from galleria_sim.forecast.present import Present
from galleria_sim.forecast.what_if import WhatIf
from galleria_sim.twin import Twin

_FEWEST_FOR_QUANTILES = 20


@dataclass(frozen=True, eq=False)
class Forecast:
    """True people[0 to 60 minutes ahead, room]: the mean and a 90% band. The last room is the museum."""

    present: Present
    twin: Twin
    what_if: WhatIf
    mean: Floats
    low: Floats
    high: Floats
    over: Floats
    """The chance of being over capacity; 0 where there is none. It has no entry for the museum."""
    warnings: tuple[Crowding, ...]
    runs: int
    arrivals_source: ArrivalsSource
    expected_arrivals: float

    @property
    def guessed(self) -> bool:
        """Whether no visit has ended yet, so that its chances are no more than a guess."""
        return self.twin.source == "guessed"


def agreed(hour: Hour, what_if: WhatIf, rng: np.random.Generator) -> Forecast:
    """Minute 0 is the estimate itself, so that every screen gives the same figures for now."""
    present, estimate = hour.present, hour.present.estimate
    mean, low, high = mean_and_band(hour.people, rng)
    over = over_capacity(hour.people, present.plan).mean(axis=0)
    mean[0] = np.append(estimate.people, estimate.inside)
    low[0], high[0] = np.column_stack([estimate.band, estimate.inside_band])
    over[0] = chance_above(estimate.people, estimate.variance, capacities(present.plan))
    return Forecast(
        present,
        hour.twin,
        what_if,
        mean,
        low,
        high,
        over,
        warnings=crowding(hour.people, present.minutes_ahead, present.plan),
        runs=hour.runs,
        arrivals_source=hour.arrivals_source,
        expected_arrivals=hour.expected_arrivals,
    )


def mean_and_band(people: Floats, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Over the runs of people[run, minute, room], with the whole museum added as a last room.

    People come in whole numbers. Quantiles of small counts would hold far more than 90% of outcomes, so each
    count is first spread evenly over one person. Nothing can fall below a band that begins at an empty room,
    so such a band leaves the whole 10% above it.
    """
    people = np.concatenate([people, people.sum(axis=2, keepdims=True)], axis=2)
    mean = people.mean(axis=0)
    if (runs := len(people)) < _FEWEST_FOR_QUANTILES:
        # Only a great crowd gets so few runs, and its counts are near enough normal for Student's interval.
        reach = stdtrit(runs - 1, 0.95) * people.std(axis=0, ddof=1) * np.sqrt(1 + 1 / runs)
        return mean, np.maximum(mean - reach, 0), mean + reach
    order: Ints = rng.permutation(len(people))
    spread = people + ((order + 0.5) / len(people) - 0.5)[:, None, None]
    low, high_from_empty, high = np.quantile(spread, (0.05, 0.90, 0.95), axis=0, method="weibull")
    high = np.where(low <= 0, high_from_empty, high)
    return mean, np.clip(low, people.min(axis=0), mean), np.clip(high, mean, people.max(axis=0))
