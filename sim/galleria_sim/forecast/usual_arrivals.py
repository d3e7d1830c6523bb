"""When people usually walk in, how unevenly, and when the last of them has gone."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_floorplans import Plan
from galleria_sim.twin.habits import local_seconds

STEP_SECONDS = 300
ASSUMED_BUNCHING = 2.0
ASSUMED_SWING = 0.15
_STEPS = 86_400 // STEP_SECONDS
_MOST_DAYS = 84
_HALF_LIFE_DAYS = 21
_LIKE_HOURS_SECONDS = 1800
_SMOOTHING = np.array([1, 2, 3, 4, 3, 2, 1]) / 16
_FEWEST_DAYS = 3
_FEWEST_TO_TELL_CLOSING = 20


@dataclass(frozen=True, eq=False)
class UsualArrivals:
    """For one day. Times are seconds after midnight on the museum's clock."""

    rate: Floats
    """Entries expected in each five minutes."""
    bunching: float
    """Variance over mean of the entries in five minutes: 1 if everyone came alone."""
    swing: float
    """The squared coefficient of variation of an hour's rate, beyond bunching."""
    last_exits: Floats
    last_exit_weights: Floats
    usually_shut: bool
    """Weeks are on record, and nobody has come on this day of the week."""


def learn_arrivals(entered: Floats, left: Floats, plan: Plan, today: date) -> UsualArrivals | None:
    """From visits of earlier days, counting most those that are recent and keep today's hours."""
    local = local_seconds(entered, plan)
    age = today.toordinal() - date(1970, 1, 1).toordinal() - (local // 86_400).astype(np.intp)
    if not len(age):
        return None
    recent = age <= np.unique(age)[:_MOST_DAYS][-1]
    ages, day = np.unique(age[recent], return_inverse=True)
    clock, length = local[recent] % 86_400, (left - entered)[recent]
    cells = day * _STEPS + (clock // STEP_SECONDS).astype(np.intp)
    counts = np.bincount(cells, minlength=len(ages) * _STEPS).reshape(-1, _STEPS)
    last_exits = np.zeros(len(ages))
    np.maximum.at(last_exits, day, clock + np.where(np.isfinite(length), length, 0))
    weights = _likeness(ages, last_exits) * 0.5 ** ((ages - ages[0]) / _HALF_LIFE_DAYS) + 1e-12
    weights /= weights.sum()
    rate = np.convolve(weights @ counts, _SMOOTHING, mode="same")
    bunching = _bunching(counts)
    telling = counts.sum(axis=1) >= _FEWEST_TO_TELL_CLOSING
    telling &= telling.sum() >= _FEWEST_DAYS
    return UsualArrivals(
        rate=rate,
        bunching=bunching,
        swing=_swing(counts, weights, bunching),
        last_exits=last_exits[telling],
        last_exit_weights=weights[telling],
        usually_shut=len(ages) >= 10 and not (ages % 7 == 0).any(),
    )


def _likeness(ages: Ints, last_exits: Floats) -> Floats:
    """1 for today's day of the week, a half for one that ends at the same time, and nearly 0 otherwise."""
    weekday = ages % 7
    if not (weekday == 0).any():
        return np.ones(len(ages))
    ends = {each: float(np.median(last_exits[weekday == each])) for each in np.unique(weekday).tolist()}
    apart = np.array([ends[each] - ends[0] for each in weekday.tolist()])
    return np.where(weekday == 0, 1.0, 0.005 + 0.5 * np.exp(-((apart / _LIKE_HOURS_SECONDS) ** 2) / 2))


def _bunching(counts: Ints) -> float:
    """Neighbouring steps share a rate, so E (a - b)² = bunching × E (a + b)."""
    squares, total = float((np.diff(counts) ** 2).sum()), 2.0 * counts.sum()
    return max(1.0, float((squares + 40 * ASSUMED_BUNCHING) / (total + 40)))


def _swing(counts: Ints, weights: Floats, bunching: float) -> float:
    """From Var(entries in an hour) = bunching × mean + swing × mean², plus the error of the mean itself."""
    independent = 1 - float(weights @ weights)
    if len(counts) < _FEWEST_DAYS or independent < 0.3:
        return ASSUMED_SWING
    hourly = counts.reshape(len(counts), 24, -1).sum(axis=2)
    mean = weights @ hourly
    variance = weights @ (hourly - mean) ** 2 / independent
    variance *= 2 - independent
    return float(np.clip((variance - bunching * mean).sum() / (mean @ mean), 0.01, 1.0))
