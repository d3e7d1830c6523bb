"""The chance that a room is over capacity, from the first three cumulants of its head count.

Parties walk independently, so cumulants add up over tickets. Arrays of them are [..., cumulant, room].
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from galleria_analytics.arrays import Bools, Floats

MEAN, VARIANCE, THIRD = range(3)
_SMALL_CAPACITY = 6


def ticket_cumulants(
    presence: Floats, party_sizes: Sequence[float], walk_in: bool, bunches: float = 0
) -> Floats:
    """What one ticket adds to a head count, when its holder is in the room with chance p = `presence`.

    With party size s and Fk = E[s^k] / E[s], a booked ticket adds p, F2 p(1-p) and F3 p(1-p)(1-2p).
    The number who walk in is itself random (Poisson), so each one expected adds p, F2 p and F3 p.
    Their `bunches` b add b p² to the second and 3b F2 p² + 2b² p³ to the third.
    """
    sizes = np.arange(1.0, len(party_sizes) + 1)
    people = sizes * np.asarray(party_sizes)
    second, third = (float(np.average(sizes**power, weights=people)) for power in (1, 2))
    if walk_in:
        mates = bunches * presence
        lean = third + mates * (3 * second + 2 * mates)
        return np.stack([presence, (second + mates) * presence, lean * presence], axis=-2)
    spread = presence * (1 - presence)
    return np.stack([presence, second * spread, third * spread * (1 - 2 * presence)], axis=-2)


def chance_over(mean: Floats, variance: Floats, third: Floats, capacity: Floats) -> Floats:
    """P(count > capacity) under the shifted gamma law with these cumulants (Wilson and Hilferty's form).

    With u = (capacity + ½ − mean) / σ, skew γ and c = (1 + γu/2)^⅓, it is Φ(−3u / (c² + c + 1) − γ/6).
    The normal law would miss the long upper tail that parties give a small room.
    """
    variance = np.maximum(variance, 1e-6)
    deviation = np.sqrt(variance)
    gap = (capacity + 0.5 - mean) / deviation
    skew = np.maximum(third / (variance * deviation), -2)
    root = np.cbrt(np.maximum(1 + skew * gap / 2, 0))
    chance: Floats = ndtr(-3 * gap / (root * root + root + 1) - skew / 6)
    if (small := np.broadcast_to(capacity <= _SMALL_CAPACITY, chance.shape)).any():
        chance = np.array(chance)
        chance[small] = _chance_among_few(
            *(np.broadcast_to(x, small.shape)[small] for x in (mean, variance, capacity))
        )
    return chance


def _chance_among_few(mean: Floats, variance: Floats, capacity: Floats) -> Floats:
    """The same under the negative binomial law, by the root of its deviance, after Peizer and Pratt.

    Where two or three people fill a room, the gamma law's tail is several times too heavy.
    """
    mean, line = np.maximum(mean, 1e-9, dtype=np.float64), capacity + 0.5
    spread = variance / mean
    size = mean / np.maximum(spread - 1, 1e-4)
    gap = np.where(np.abs(line - mean) < 1e-3, 1e-3, line - mean)
    deviance = 2 * ((mean + gap) * np.log1p(gap / mean) - (mean + gap + size) * np.log1p(gap / (mean + size)))
    score = (
        (gap + (2 * spread - 1) / 6) / np.abs(gap) * np.sqrt(np.maximum(deviance, 0) / np.minimum(spread, 1))
    )
    chance: Floats = ndtr(-score)
    return chance


def people_over(mean: Floats, variance: Floats, capacity: Floats) -> Floats:
    """E[max(count − capacity, 0)] under the normal law: σ(φ(u) + uΦ(u)), with u = (mean − capacity) / σ."""
    deviation = np.sqrt(np.maximum(variance, 1e-6))
    past = (mean - capacity) / deviation
    people: Floats = deviation * (np.exp(-past * past / 2) / np.sqrt(2 * np.pi) + past * ndtr(past))
    return people


def within_reach(mean: Floats, variance: Floats, capacity: Floats) -> Bools:
    """Where the capacity is near enough to matter. Most rooms, most of the day, need no arithmetic."""
    party = variance / np.maximum(mean, 1e-9)
    near: Bools = (mean > 1e-9) & (mean + 5 * np.sqrt(np.maximum(variance, 0)) + 5 * party > capacity)
    return near


def chances(cumulants: Floats, capacity: Floats) -> Floats:
    """`chance_over` as [time, room]; zero where a room's capacity is infinite."""
    mean, variance, third = cumulants.transpose(1, 0, 2)
    near = within_reach(mean, variance, capacity)
    chance = np.zeros(mean.shape)
    chance[near] = chance_over(mean[near], variance[near], third[near], capacity[near.nonzero()[1]])
    return chance


def strain(cumulants: Floats, capacity: Floats, weights: Floats) -> tuple[float, Floats]:
    """What the timetable search lowers, and its slope along each cumulant.

    It is the weighted chance of being over, plus u²/8 once the mean passes the capacity by u deviations.
    The chance alone stops at one, so a search on it would pack a lost half hour with any number of people.
    """
    near = within_reach(cumulants[:, MEAN], cumulants[:, VARIANCE], capacity) & (weights > 0)
    times, rooms = near.nonzero()
    cells = cumulants[times, :, rooms].T
    nudge = 1e-5
    mean, variance, third = cells[:, None] + nudge * np.eye(3, 4, 1)[:, :, None]
    excess = np.maximum(mean - capacity[rooms], 0)
    cost = weights[rooms] * (
        chance_over(mean, variance, third, capacity[rooms]) + excess**2 / (8 * variance + 8)
    )
    slope = np.zeros(cumulants.shape)
    slope[times, :, rooms] = (cost[1:] - cost[0]).T / nudge
    return float(cost[0].sum()), slope
