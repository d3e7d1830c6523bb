"""Whether habits have drifted, and how much more recent days should then count.

Each day's time in the rooms is predicted from the days before it, weighted alike or halving with their age.
Habits have drifted if a half-life predicts clearly better, and changes the figures by enough to matter.
"""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.stats.permanence import time_of_permanence
from galleria_analytics.visits import Visits

_HALF_LIVES_DAYS = (56, 28, 14, 7)
_FEWEST_DAYS = 14
_FEWEST_VISITS_KEPT = 500
_CLEARLY = 3.0
_SMALLEST_CHANGE = 0.03


@dataclass(frozen=True)
class Drift:
    """`change` is Σ|recent - all| / Σ all, over the rooms' mean times. It is largest in `room`."""

    half_life_days: int
    change: float
    room: int
    longer: bool

    def weights(self, day: Ints) -> Floats:
        weights: Floats = 0.5 ** ((day.max() - day) / self.half_life_days)
        return weights


def find_drift(visits: Visits, day: Ints, room_count: int) -> Drift | None:
    """For finished visits, each with the number of its day."""
    days, row, counts = np.unique(day, return_inverse=True, return_counts=True)
    if len(days) < _FEWEST_DAYS:
        return None
    seconds = time_of_permanence(visits, room_count)
    totals = np.zeros((len(days), room_count))
    # One forgotten beacon is no change of habit.
    np.add.at(
        totals, row, np.minimum(seconds, np.quantile(seconds[seconds > 0], 0.99) if seconds.any() else 0)
    )
    age = days[:, None] - days

    def errors(half_life: float, ahead: int = 1) -> Floats:
        weights = np.where(age >= ahead, 0.5 ** (np.abs(age) / half_life), 0)[_FEWEST_DAYS // 2 :]
        predicted = weights @ totals / np.maximum(weights @ counts, 1e-300)[:, None]
        missed = (totals / counts[:, None])[_FEWEST_DAYS // 2 :] - predicted
        squares: Floats = (missed**2).sum(axis=1) * counts[_FEWEST_DAYS // 2 :]
        return squares

    gains = {
        half_life: errors(np.inf) - errors(half_life)
        for half_life in _HALF_LIVES_DAYS
        if 0.5 ** (age[-1] / half_life) @ counts >= _FEWEST_VISITS_KEPT
    }
    if not any(gain.mean() > _CLEARLY * gain.std() / np.sqrt(len(gain)) for gain in gains.values()):
        return None
    # A twin is used for weeks, and the half-life that suits tomorrow would follow every passing spell.
    best = min(gains, key=lambda half_life: errors(half_life, ahead=7).sum())
    weights, overall = 0.5 ** (age[-1] / best), totals.sum(axis=0) / counts.sum()
    shift = weights @ totals / (weights @ counts) - overall
    change, room = float(np.abs(shift).sum() / overall.sum()), int(np.abs(shift).argmax())
    return Drift(best, change, room, bool(shift[room] > 0)) if change >= _SMALLEST_CHANGE else None


def thinned(visits: Visits, weights: Floats) -> Visits:
    """Keeps each visit as often as its weight says, evenly spaced and with no random draw."""
    return visits.select(np.diff(np.floor(np.cumsum(weights) + 1e-9), prepend=0) > 0)
