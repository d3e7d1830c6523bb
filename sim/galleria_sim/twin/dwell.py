"""How long a stay lasts: one distribution for each situation that has been met often enough.

On a logarithmic grid of times, the hazard is (stays ended + κ f) / (stays still going + κ S), with f and
S those of the coarser situation. That is Kaplan-Meier, so a stay cut short counts only as far as it was
seen. A room's hazard is also drawn to that of all rooms, most where few of its own stays are still going:
its handful of very long stays says little, and all rooms' say more. Each distribution is kept as the
logarithm of its quantiles, at evenly spaced normal scores.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gamma, ndtr

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_sim.twin.key_index import KeyIndex

SCORES = np.linspace(-4, 4, 81)
_STEP = SCORES[1] - SCORES[0]
_EDGES = np.geomspace(1, 12 * 3600, 97)
_ROOT_STRENGTH = 2.0
_STRENGTH = 6.0
_POOLED_STAYS = 10.0
_TAIL_CAUTION = 1.2
"""A tail that is too long errs far more than one that is too short."""
_FEWEST_STAYS = 8


@dataclass(frozen=True, eq=False)
class Dwell:
    """The first rows of `table` are the coarsest situations; each of `finer` is (keys, first row)."""

    table: Floats
    room: Ints
    finer: tuple[tuple[KeyIndex, int], ...]

    def rows(self, keys: list[Ints]) -> Ints:
        """The most particular distribution that there is for each visitor."""
        rows = keys[0].copy()
        for (known, first), key in zip(self.finer, keys[1:], strict=False):
            position = known.find(key)
            rows = np.where(position < 0, rows, first + position)
        return rows

    def seconds(self, rows: Ints, score: Floats) -> Floats:
        place = np.clip((score - SCORES[0]) / _STEP, 0, len(SCORES) - 1.001)
        column = place.astype(np.intp)
        below = self.table[rows, column]
        seconds: Floats = np.exp(below + (place - column) * (self.table[rows, column + 1] - below))
        return seconds

    def score(self, rows: Ints, seconds: Floats) -> Floats:
        """The inverse of `seconds`, by bisection."""
        logs = np.log(np.maximum(seconds, 1e-3))
        low, high = np.zeros(len(rows), np.intp), np.full(len(rows), len(SCORES) - 1)
        for _ in range(len(SCORES).bit_length()):
            middle = (low + high) // 2
            above = self.table[rows, middle] < logs
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        below = self.table[rows, low]
        share = (logs - below) / np.maximum(self.table[rows, high] - below, 1e-9)
        score: Floats = SCORES[low] + np.clip(share, 0, 1) * _STEP
        return score

    def adjusted(self, scale: Floats, spread: Floats) -> "Dwell":
        """Each room's stays raised to the power `spread`, with their mean multiplied by `scale`."""
        density = np.exp(-(SCORES**2) / 2)
        table = self.table * spread[self.room, None]
        factor = scale[self.room] * (np.exp(self.table) @ density) / (np.exp(table) @ density)
        return replace(self, table=table + np.log(factor)[:, None])


def fit_dwell(keys: Ints, seconds: Floats, ended: Bools, shape: Floats, mean: Floats) -> Dwell:
    """From keys[level, stay]. `shape` and `mean` give the assumed Weibull of each coarsest situation."""
    count = len(mean)
    mean = mean * (seconds.sum() + 5 * mean.mean()) / (mean[keys[0][ended]].sum() + 5 * mean.mean())
    mean = (np.bincount(keys[0], seconds, count) + mean) / (np.bincount(keys[0], ended, count) + 1)
    assumed = np.exp(-((_EDGES / (mean / gamma(1 + 1 / shape))[:, None]) ** shape[:, None]))
    cell = np.clip(np.searchsorted(_EDGES, seconds) - 1, 0, len(_EDGES) - 2)
    pooled = _pooled_hazard(keys[0], cell, ended, count)
    survival = _updated(assumed / assumed[:, :1], _ROOT_STRENGTH, keys[0], cell, ended, pooled)
    room, row, finer = np.arange(count) // 3, keys[0].copy(), []
    for key in keys[1:]:
        known, example, met = np.unique(key, return_index=True, return_counts=True)
        parent = row[example]
        # A situation that holds all the stays of its parent adds nothing to it.
        useful = (met >= _FEWEST_STAYS) & (met < np.bincount(row, minlength=len(room))[parent])
        index = KeyIndex(known[useful])
        position = index.find(key)
        within = position >= 0
        refined = _updated(survival[parent[useful]], _STRENGTH, position[within], cell[within], ended[within])
        finer.append((index, len(room)))
        row[within] = len(room) + position[within]
        survival, room = np.vstack([survival, refined]), np.append(room, room[parent[useful]])
    shares, logs = ndtr(SCORES), np.log(_EDGES)
    return Dwell(np.array([np.interp(shares, 1 - curve, logs) for curve in survival]), room, tuple(finer))


def _pooled_hazard(row: Ints, cell: Ints, ended: Bools, count: int) -> Floats:
    """[stays ended or still going, row, cell]: what a few typical stays of all the rooms add to each row.

    Rooms differ in scale, which on this grid is a shift. The longest twentieth of the stays share one
    hazard, which goes on past them as a power law.
    """
    cells = len(_EDGES) - 1
    if ended.sum() < _FEWEST_STAYS:
        return np.zeros((2, count, cells))
    own = np.bincount(row, cell - cell.mean(), count) / (np.bincount(row, minlength=count) + _ROOT_STRENGTH)
    shift = own.round().astype(np.intp)
    endings, going = _at_risk(np.zeros_like(row), np.clip(cell - shift[row], 0, cells - 1), ended, 1)[:, 0]
    tail = (going <= max(0.05 * len(row), _FEWEST_STAYS)) & (going > 0)
    beyond = 1 - (1 - (endings[tail].sum() + 1) / (going[tail].sum() + 1)) ** _TAIL_CAUTION
    hazard = np.where(tail | (going == 0), beyond, endings / np.maximum(going, 1))
    shifted = hazard[np.clip(np.arange(cells) - shift[:, None], 0, cells - 1)]
    pooled: Floats = _POOLED_STAYS * np.stack([shifted, np.ones_like(shifted)])
    return pooled


def _at_risk(row: Ints, cell: Ints, ended: Bools, rows: int) -> Floats:
    """[stays ended or still going, row, cell]"""
    cells = len(_EDGES) - 1
    last_seen = np.bincount(row * cells + cell, minlength=rows * cells).reshape(rows, cells)
    endings = np.bincount(row * cells + cell, ended, rows * cells).reshape(rows, cells)
    return np.array([endings, np.cumsum(last_seen[:, ::-1], axis=1)[:, ::-1] - (last_seen - endings) / 2])


def _updated(
    prior: Floats, strength: float, row: Ints, cell: Ints, ended: Bools, pooled: Floats | float = 0.0
) -> Floats:
    """survival[row, edge], from the prior's, the stays of each row and the pooled ones."""
    endings, going = _at_risk(row, cell, ended, len(prior)) + pooled
    hazard = (endings - strength * np.diff(prior) + 1e-12) / (going + strength * prior[:, :-1] + 1e-12)
    hazard[:, -1] = 1
    return np.column_stack([np.ones(len(prior)), np.cumprod(1 - hazard, axis=1)])
