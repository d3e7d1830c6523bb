"""Adjusting our twin until whole visits add up as the measured ones do.

Stays are fitted one by one, so small errors in the routes show in the totals. Each round walks the measured
entries anew, then corrects every room's scale and spread, and the correlation between a visit's stays.
A figure that rests on a few visits is mostly chance, and is matched only in part.
"""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.occupancy import StayColumns
from galleria_sim.twin.memory import MAX_CORRELATION, Memory
from galleria_sim.twin.model import Twin
from galleria_sim.twin.walkers import Entries

# Shares of the budget, of the correction to means, and of that to spreads. A change of spread moves the
# mean where a time limit cuts the tail, so spreads settle first; late rounds average out the walk's noise.
_ROUNDS = ((0.1, 1, 1), (0.15, 1, 1), (0.25, 1, 1), (0.4, 1, 0.7), (0.6, 1, 0.3), (0.8, 0.6, 0))
_BUDGET_STAYS = 160_000
_BUDGET_VISITS = 20_000
_FEWEST_MEASURED = 10
_FEWEST_WALKED = 100
_UNSEEN_KURTOSIS = 8.0
"""A small sample lacks its longest stays, and so looks surer than it is."""
_MEAN_ERROR, _SPREAD_ERROR = 0.3, 0.1
"""A measured figure with this relative standard error is trusted by half."""


@dataclass(frozen=True, eq=False)
class Totals:
    """Time of permanence over all visits, a skipped room counting as 0. The last entry is the museum."""

    mean: Floats
    deviation: Floats
    visitors: Ints
    kurtosis: Floats
    """E[t⁴] / σ⁴, with t measured from the mean. A few very long stays make it large."""
    count: int

    @classmethod
    def of(cls, stays: StayColumns, visit_count: int, room_count: int) -> "Totals":
        seconds = stays.end - stays.start
        cells, cell = np.unique(stays.visit * room_count + stays.room, return_inverse=True)
        total = np.append(np.bincount(cell, seconds), np.bincount(stays.visit, seconds))
        place = np.append(cells % room_count, np.full(visit_count, room_count))
        mean, square = (np.bincount(place, total**power) / visit_count for power in (1, 2))
        variance, visitors = np.maximum(square - mean**2, 0), np.bincount(place)
        fourth = np.bincount(place, (total - mean[place]) ** 4) + (visit_count - visitors) * mean**4
        return cls(
            mean, np.sqrt(variance), visitors, fourth / visit_count / (variance**2 + 1e-9), visit_count
        )

    @property
    def variation(self) -> Floats:
        """VC = σ / μ."""
        return self.deviation / np.maximum(self.mean, 1e-9)

    @property
    def trust(self) -> tuple[Floats, Floats]:
        """How far each room's mean and spread are worth matching, from 0 to 1, by their standard errors."""
        of_mean = np.square(self.variation[:-1]) / self.count
        of_spread = (self.kurtosis[:-1] + _UNSEEN_KURTOSIS) / (4 * self.count)
        return 1 / (1 + (of_mean / _MEAN_ERROR**2) ** 2), 1 / (1 + (of_spread / _SPREAD_ERROR**2) ** 2)


def calibrated(
    twin: Twin,
    memory: Memory,
    entries: Entries,
    measured: Totals,
    stays: int,
    progress: Progress = no_progress,
) -> Memory:
    """`measured` are the totals of the visits that began with `entries` and held `stays` stays."""
    count = len(twin.plan.rooms)
    budget = min(_BUDGET_VISITS, _BUDGET_STAYS * len(entries) / stays)
    rng = np.random.default_rng(0)
    scale, spread, best = np.ones(count), np.ones(count), memory
    trust = measured.trust
    for done, (share, mean_gain, spread_gain) in enumerate(_ROUNDS):
        progress(done / len(_ROUNDS))
        sample = entries.take(np.resize(rng.permutation(len(entries)), max(int(budget * share), 50)))
        walked = Totals.of(replace(twin, behaviour=best).stays(sample, rng), len(sample), count)
        known = ((measured.visitors >= _FEWEST_MEASURED) & (walked.visitors >= _FEWEST_WALKED))[:-1]
        scale = np.clip(scale * _ratio(measured.mean, walked.mean) ** (mean_gain * known * trust[0]), 0.5, 2)
        spread = np.clip(
            spread * _ratio(measured.variation, walked.variation) ** (spread_gain * known * trust[1]),
            0.5,
            1.8,
        )
        correlation = best.correlation + spread_gain * float(trust[1].mean()) * _missing_correlation(
            measured, walked
        )
        best = replace(
            memory,
            dwell=memory.dwell.adjusted(scale, spread),
            correlation=float(np.clip(correlation, 0, MAX_CORRELATION)),
        )
    return best


def matched_to_means(twin: Twin, memory: Memory, entries: Entries, means: Floats) -> Memory:
    """Scaled so that those who enter each room spend `means` seconds there."""
    count, rng = len(means), np.random.default_rng(0)
    scale, best = np.ones(count), memory
    for _ in range(2):
        walked = Totals.of(replace(twin, behaviour=best).stays(entries, rng), len(entries), count)
        of_visitors = walked.mean * len(entries) / np.maximum(walked.visitors, 1)
        scale = np.clip(scale * means / np.maximum(of_visitors[:-1], 1), 0.5, 2)
        best = replace(memory, dwell=memory.dwell.adjusted(scale, np.ones(count)))
    return best


def _ratio(measured: Floats, walked: Floats) -> Floats:
    return (np.maximum(measured, 1e-3) / np.maximum(walked, 1e-3))[:-1]


def _missing_correlation(measured: Totals, walked: Totals) -> float:
    """The gap in the mean correlation between rooms: (σ²_museum - Σ σ²) / ((Σ σ)² - Σ σ²)."""

    def between_rooms(totals: Totals) -> float:
        rooms, museum = totals.deviation[:-1], totals.deviation[-1]
        pairs = rooms.sum() ** 2 - (rooms**2).sum()
        return float((museum**2 - (rooms**2).sum()) / pairs) if pairs > 1 else 0.0

    return 1.5 * (between_rooms(measured) - between_rooms(walked))
