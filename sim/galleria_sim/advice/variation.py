"""How far real days stray from the average one under open admission."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from galleria_analytics.arrays import Floats


@dataclass(frozen=True)
class Variation:
    """Two gamma laws on top of chance. Each day is busier or quieter by a factor of mean 1 and variance
    `days`. Where n people are then expected at a door, bunches give that number the variance `bunches` × n.
    """

    days: float = 0.0
    bunches: float = 0.0

    def draw_days(self, count: int, rng: np.random.Generator) -> Floats:
        """The days' factors, in rising order: one from each equal slice of the law, so that few will do."""
        if not self.days:
            return np.ones(count)
        factors: Floats = gammaincinv(1 / self.days, (np.arange(count) + rng.random(count)) / count)
        return factors * self.days

    def draw_bunches(self, expected: Floats, rng: np.random.Generator) -> Floats:
        return rng.gamma(expected / self.bunches, self.bunches) if self.bunches else expected

    def over_days(self, mean: Floats, variance: Floats, third: Floats) -> tuple[Floats, Floats, Floats]:
        """From the average day's cumulants to those of any day: κ₂ + vκ₁² and κ₃ + 3vκ₁κ₂ + 2v²κ₁³."""
        if not self.days:
            return mean, variance, third
        swell = self.days * mean
        return mean, variance + swell * mean, third + swell * (3 * variance + 2 * swell * mean)

    def widen(self, cumulants: Floats) -> Floats:
        """`over_days` for [time, cumulant, room]."""
        return np.stack(self.over_days(*cumulants.transpose(1, 0, 2)), axis=1) if self.days else cumulants


STEADY = Variation()


def measure_variation(people: Floats, rows_a_visit: int, chance: float) -> Variation:
    """By moments, from the people who entered as [day, row], summed over spans as long as a visit.

    Spans of means m and m′ share only their day, so their covariance is `days` × m m′. A span's own variance
    is `days` × m² + (`chance` + `bunches`) × m, where `chance` comes of parties or of tracking a sample.
    """
    spans = np.add.reduceat(people, np.arange(0, people.shape[1], rows_a_visit), axis=1)
    mean, variance = spans.mean(axis=0), spans.var(axis=0)
    pairs = mean.sum() ** 2 - mean @ mean
    days = max(0.0, (spans.sum(axis=1).var() - variance.sum()) / pairs) if pairs > 1e-9 else 0.0
    bunches = (variance.sum() - days * mean @ mean) / mean.sum() - chance
    return Variation(round(float(days), 4), round(max(0.0, float(bunches)), 2))
