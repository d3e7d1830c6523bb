"""The paper's time-varying Markov model.

In each time bin, a visitor in room a goes to (or stays in) room b with a chance in proportion to
M[a, b] S_b(t_b). M counts measured moves from bin to bin, S_b is the Weibull survival of the time of
permanence in b, and t_b is the time this visitor has spent there. In an exit room, the visitor first
leaves with the chance h(t) Δ: the Weibull hazard of the whole visit, times the length of a bin.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from galleria_analytics.arrays import OUT, Bools, Floats, Ints
from galleria_analytics.stats.weibull import Weibull
from galleria_sim.twin.history import History
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import draw_column

_BLOCK = 16
_NEGLIGIBLE = 1e-30
_DAY_SECONDS = 86_400


@dataclass(frozen=True, eq=False)
class Tvmm:
    bin_seconds: float
    stay: Floats
    """M[a, a]."""
    targets: Ints
    moves: Floats
    """M[a, targets[a]]: each row holds only the rooms that are reached from a."""
    permanence: tuple[Weibull, ...]
    longest: Floats
    """The longest time of permanence in each room, from which S is 0."""
    is_exit: Bools
    visit: Weibull
    uncut_visit: Weibull
    slot_seconds: float
    """Those allowed longer than this leave by the hazard of `uncut_visit`."""
    patience: Weibull

    def recall(self, history: History, walkers: Walkers) -> None:
        for _ in history.replay(walkers):
            pass

    def set_off(self, walkers: Walkers, rng: np.random.Generator) -> None:
        """In this model all visitors are alike."""

    def next_stay(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
        room, waited = walkers.room[who], walkers.waited[who]
        targets, moves = self.targets[room], self.moves[room]
        weights = moves * self._survival[targets, self._bins(walkers.spent[who[:, None], targets])]
        spent = self._bins(walkers.spent[who, room] + waited)
        bins = self._bins_until_move(room, spent, weights.sum(axis=1), rng)
        # With no weight left anywhere the row cannot be normalised, and M alone decides.
        exhausted = ~weights.any(axis=1)
        weights[exhausted] = moves[exhausted]
        leaving = 1 - self.stay[room[exhausted]]
        bins[exhausted] += rng.geometric(np.maximum(leaving, 1e-9)) - 1
        target = targets[np.arange(len(who)), draw_column(weights, rng)]
        at_exit = np.flatnonzero(self.is_exit[room])
        exit_bins = self._bins_until_exit(walkers, who[at_exit], rng)
        target[at_exit[exit_bins <= bins[at_exit]]] = OUT
        bins[at_exit] = np.minimum(bins[at_exit], exit_bins)
        return waited + bins * self.bin_seconds, target

    def _bins_until_move(self, room: Ints, spent: Ints, pull: Floats, rng: np.random.Generator) -> Ints:
        """During a stay only the room's own weight w changes: each bin ends it with pull / (pull + w)."""
        bins = np.zeros(len(room), dtype=np.intp)
        staying, done = np.arange(len(room)), 0
        pull = np.maximum(pull, _NEGLIGIBLE**1.2).astype(np.float32)
        last = self._own_weights.shape[1] - 1
        while len(staying):
            own = self._own_weights[room[staying], np.minimum(spent[staying] + done + 1, last)]
            away = pull[staying, None]
            own += away
            own *= rng.random(own.shape, dtype=np.float32)
            moved = own <= away
            first = moved.argmax(axis=1)
            bins[staying] = done + first + 1
            staying = staying[~moved[np.arange(len(first)), first]]
            done += _BLOCK
        return bins

    def _bins_until_exit(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> Ints:
        entered = walkers.entered[who]
        age = np.rint((walkers.since[who] + walkers.waited[who] - entered) / self.bin_seconds).astype(np.intp)
        uncut = walkers.leave_by[who] - entered > self.slot_seconds
        bins = np.empty(len(who), dtype=np.intp)
        for rows, risk in zip((~uncut, uncut), self._exit_risks, strict=True):
            begun = np.minimum(age[rows], len(risk) - 1)
            bins[rows] = np.searchsorted(risk, risk[begun] + rng.exponential(size=len(begun))) - begun
        return np.maximum(bins, 1)

    def _bins(self, seconds: Floats) -> Ints:
        bins: Ints = np.minimum(seconds / self.bin_seconds + 0.5, self._survival.shape[1] - 1).astype(np.intp)
        return bins

    @cached_property
    def _survival(self) -> Floats:
        """S[room, bins spent], ending in a block of zeros."""
        seconds = np.arange(int(self.longest.max() / self.bin_seconds) + _BLOCK + 2) * self.bin_seconds
        with np.errstate(over="ignore"):
            survival = np.array([weibull.survival(seconds) for weibull in self.permanence])
        return np.where((seconds < self.longest[:, None]) & (survival > _NEGLIGIBLE), survival, 0.0)

    @cached_property
    def _own_weights(self) -> Floats:
        """M[a, a] S_a for each block of consecutive bins: [room, first bin, bin of the block]."""
        return sliding_window_view((self.stay[:, None] * self._survival).astype(np.float32), _BLOCK, axis=1)

    @cached_property
    def _exit_risks(self) -> list[Floats]:
        """-ln of the chance of not having left, for one who is in an exit room in every bin."""
        seconds = np.arange(1, _DAY_SECONDS / self.bin_seconds) * self.bin_seconds
        with np.errstate(over="ignore"):
            chances = [
                weibull.hazard(seconds) * self.bin_seconds for weibull in (self.visit, self.uncut_visit)
            ]
        return [np.append(0, np.cumsum(-np.log1p(-np.minimum(chance, 1 - 1e-12)))) for chance in chances]
