"""Companions: visits that moved together at the same real time."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from galleria_analytics.arrays import OUT, Bools, Floats, Ints, Progress, no_progress
from galleria_analytics.stats.permanence import visit_seconds
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.trajectories import Grid, trajectories
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

ENTRY_WINDOW_SECONDS = 600.0
"""Those who came in further apart than this are never taken for companions. Spans follow `time_scale`."""

_LOOK_IN_SECONDS = 60.0
_NEVER_BELOW = 0.3
_WITHOUT_STRANGERS = 0.8
_FEWEST_STRANGERS = 5
_STRANGER_PAIRS = (2000, 200_000)
_HALVING_LAG_SECONDS = 300.0
_PAIRS_AT_ONCE = 4096
_COARSE_LOOKS = 16


def find_companions(
    visits: Visits, plan: Plan, seed: int = 0, progress: Progress = no_progress
) -> list[list[int]]:
    """Groups of two or more visits, by position, in order of entry.

    In a crowd on one route strangers look much alike, so the bar is set by the data: each pair is scored
    again with a stranger from another time put in one's place, and the bar is where real pairs most
    clearly outnumber those.
    """
    scale = time_scale(visits)
    window = ENTRY_WINDOW_SECONDS * scale
    first, second = _entered_together(visits.entered, window)
    telling = ~_only_looked_in(visits)
    both = telling[first] & telling[second]
    first, second = first[both], second[both]
    if not len(first):
        return []
    pairs = _Pairs(visits, plan, scale)
    lag = visits.entered[second] - visits.entered[first]
    scores = pairs.togetherness(first, second, lag, lambda share: progress(0.9 * share))
    rng = np.random.default_rng(seed)
    drawn = rng.integers(len(first), size=np.clip(10 * len(first), *_STRANGER_PAIRS))
    stranger = rng.integers(len(visits), size=len(drawn))
    apart = np.abs(visits.entered[stranger] - visits.entered[first[drawn]]) > window
    if len(np.unique(stranger[apart])) < _FEWEST_STRANGERS:
        bar = _WITHOUT_STRANGERS
    else:
        bar = _bar(scores, pairs.togetherness(first[drawn[apart]], stranger[apart], lag[drawn[apart]]))
    return _groups(first[scores >= bar], second[scores >= bar], len(visits))


def _only_looked_in(visits: Visits) -> Bools:
    """Seconds in one room: any two who pass the door at once would look like companions."""
    elsewhere = visits.room != visits.room[visits.offsets[visits.visit]]
    moved = np.bincount(visits.visit[elsewhere], minlength=len(visits)) > 0
    looked_in: Bools = ~moved & (visit_seconds(visits) < _LOOK_IN_SECONDS)
    return looked_in


def _entered_together(entered: Floats, window: float) -> tuple[Ints, Ints]:
    order = np.argsort(entered, kind="stable")
    place = np.arange(len(order))
    later = np.searchsorted(entered[order], entered[order] + window, side="right") - place - 1
    first = np.repeat(place, later)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
    return order[first], order[second]


class _Pairs:
    def __init__(self, visits: Visits, plan: Plan, scale: float) -> None:
        self.halving_lag = _HALVING_LAG_SECONDS * scale
        self.grid = Grid.covering(visit_seconds(visits), plan.bin_seconds * scale)
        self.rooms = trajectories(visits, visits.entered, self.grid)
        self.lengths = np.minimum(visit_seconds(visits) / self.grid.bin_seconds, self.grid.bins)
        # Out on both sides lets any visit be read as a window that starts some bins early.
        self.margin = int(ENTRY_WINDOW_SECONDS * scale / self.grid.bin_seconds) + 1
        padded = np.pad(self.rooms, ((0, 0), (self.margin, 0)), constant_values=OUT)
        self.windows = np.lib.stride_tricks.sliding_window_view(padded, self.grid.bins, axis=1)

    def togetherness(
        self, first: Ints, second: Ints, lag: Floats, progress: Progress = no_progress
    ) -> Floats:
        """same / √(both × either) / (1 + lag / halving lag), with the second visit entering `lag` later.

        These count the bins in which the two share a room, are both inside, and at least one is inside.
        """
        scores = np.zeros(len(first))
        shift = self.margin - np.round(lag / self.grid.bin_seconds).astype(np.intp)
        for begin in range(0, len(first), _PAIRS_AT_ONCE):
            progress(begin / len(first))
            part = np.arange(begin, min(begin + _PAIRS_AT_ONCE, len(first)))
            part = part[self._ever_close(first[part], second[part], shift[part])]
            one, other = self.rooms[first[part]], self.windows[second[part], shift[part]]
            same = np.count_nonzero((one == other) & (one != OUT), axis=1)
            both = np.count_nonzero((one != OUT) & (other != OUT), axis=1)
            either = np.count_nonzero((one != OUT) | (other != OUT), axis=1)
            scores[part] = same / np.sqrt(np.maximum(both * either, 1))
        return scores / (1 + lag / self.halving_lag)

    def _ever_close(self, first: Ints, second: Ints, shift: Ints) -> Ints:
        """A few looks along the way rule out most pairs cheaply."""
        shorter = np.minimum(self.lengths[first], self.lengths[second])
        looks = (shorter[:, None] * (np.arange(_COARSE_LOOKS) + 0.5) / _COARSE_LOOKS).astype(np.intp)
        same = self.rooms[first[:, None], looks] == self.windows[second[:, None], shift[:, None], looks]
        return np.flatnonzero(same.mean(axis=1) >= _NEVER_BELOW / 2)


def _bar(scores: Floats, strangers: Floats) -> float:
    """Maximises real - 2 chance - 2 √chance: a pair at the bar is as likely true as not, beyond noise."""
    bars = np.sort(scores[scores >= _NEVER_BELOW])[::-1]
    above = len(strangers) - np.searchsorted(np.sort(strangers), bars)
    chance = above * len(scores) / len(strangers)
    real = np.searchsorted(-bars, -bars, side="right")
    gain = real - 2 * chance - 2 * np.sqrt(chance)
    return float(bars[gain.argmax()]) if (gain > 0).any() else np.inf


def _groups(first: Ints, second: Ints, count: int) -> list[list[int]]:
    links = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    group = connected_components(links, directed=False)[1]
    groups: dict[int, list[int]] = {}
    for visit in np.union1d(first, second).tolist():
        groups.setdefault(group[visit], []).append(visit)
    return list(groups.values())
