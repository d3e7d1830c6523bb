"""The difference between two periods, with weekday, slot and attendance held equal.

Each figure is regressed on the period and on those three. Its standard error comes from drawing whole days
again, with replacement, on each side; the interval is Student's, at 95%.
"""

import numpy as np
from scipy.special import stdtrit

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.comparison.days import Days

FEWEST_DAYS = 5

_DRAWS = 1000
_ATTENDANCE_MARGIN = 1.25
_SHRINKAGE = 0.5
"""In days. It keeps a weekday's effect defined in a draw that holds no such day."""


def on_the_same_weekdays(before: Days, after: Days) -> tuple[Days, Days]:
    def kept(days: Days, other: Days) -> Bools:
        return np.isin(days.weekday, other.weekday) & np.isin(days.slot, other.slot)

    return before.take(kept(before, after)), after.take(kept(after, before))


def as_busy(before: Days, after: Days) -> tuple[Days, Days]:
    """Without the rows that are far busier or quieter than any on the other side."""

    def kept(days: Days, other: Days) -> Bools:
        least, most = other.visitors.min(initial=np.inf), other.visitors.max(initial=0)
        within: Bools = days.visitors >= least / _ATTENDANCE_MARGIN
        within &= days.visitors <= most * _ATTENDANCE_MARGIN
        return within

    return before.take(kept(before, after)), after.take(kept(after, before))


class Contrast:
    """A regression's coefficient is a weighted sum of the rows, so one set of weights serves all figures."""

    def __init__(self, before: Days, after: Days, by_attendance: bool, seed: int) -> None:
        weekday, slot = np.r_[before.weekday, after.weekday], np.r_[before.slot, after.slot]
        later = np.arange(len(slot)) >= len(before.slot)
        visitors = np.r_[before.visitors, after.visitors]
        trend = [later, np.ones(len(slot)), *([visitors / visitors.mean() - 1] if by_attendance else [])]
        kinds = [kind == value for kind in (weekday, slot) for value in np.unique(kind)]
        design = np.column_stack([*trend, *kinds]).astype(float)
        penalty = np.diag([1e-9] * len(trend) + [_SHRINKAGE] * len(kinds))
        rng = np.random.default_rng(seed)
        drawn = np.hstack([_times_drawn(before, rng), _times_drawn(after, rng)])
        drawn, size = np.vstack([np.ones(len(slot)), drawn]), design.shape[1]
        squares = drawn @ (design[:, :, None] * design[:, None, :]).reshape(len(slot), -1)
        first_rows = np.linalg.solve(squares.reshape(-1, size, size) + penalty, np.eye(size)[None, :, :1])
        self._weights = drawn * (first_rows[:, :, 0] @ design.T)
        self._reach = float(stdtrit(before.count + after.count - len(trend), 0.975))

    def of(self, before: Floats, after: Floats) -> tuple[Floats, Floats]:
        """For each column of these rows: after less before, and the margin of its interval."""
        changes = self._weights @ np.concatenate([before, after])
        return changes[0], self._reach * changes[1:].std(axis=0)


def _times_drawn(days: Days, rng: np.random.Generator) -> Floats:
    """[draw, row]: the rows of one day are drawn together."""
    times = rng.multinomial(days.count, np.full(days.count, 1 / days.count), _DRAWS)
    return times[:, np.unique(days.day, return_inverse=True)[1]].astype(float)
