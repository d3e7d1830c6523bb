"""A hidden Markov model over the plan's doors, run on many beacons at once."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.rooms.frames import changes
from galleria_analytics.rooms.layout import Layout

FORGET_SECONDS = 900.0
JUMP = 1e-4
"""The chance in each step of turning up anywhere, so that no mistake is for ever."""
DENSE_UP_TO = 64
_CELLS_IN_CACHE = 64_000
_SURE = 0.51
"""More than half, with room for rounding."""


@dataclass(frozen=True, eq=False)
class Beliefs:
    """[frame, state]: the probability given the frames so far, and given all of them."""

    filtered: Floats
    smoothed: Floats


class Decoder:
    """Over a gap of g seconds between frames, the transition matrix is

    (1 - j) · (k · I + (1 - k) · M) + j · start,  k = exp(-g / stay_seconds),  j = JUMP + 1 - exp(-(g / F)³)

    where M is `layout.moves` and F is FORGET_SECONDS. Bins in which nothing was heard say nothing, so a
    beacon that advertises rarely is treated like any other.
    A share `anywhere` of the moves ignores the doors.
    """

    def __init__(self, layout: Layout, stay_seconds: float, anywhere: float = 0.0) -> None:
        self.start = np.full_like(layout.start, 1 / layout.states) if anywhere else layout.start
        self.stay_seconds = stay_seconds
        self._anywhere = anywhere
        small = layout.states <= DENSE_UP_TO
        self._moves = layout.moves.toarray() if small else layout.moves
        self._moves_back = self._moves.T if small else self._moves.T.tocsr()

    def decode(
        self, evidence: Floats, beacon: Ints, gap: Floats, before: Floats | None = None, smooth: bool = True
    ) -> Beliefs:
        """Forward-backward over log-likelihoods [frame, state], sorted by beacon and time.

        `gap` is the seconds since the beacon's previous frame, infinite if there was none. `before` holds
        each beacon's belief at that previous frame, when it carries on from an earlier call.
        """
        order, steps, longest_first = interleave(beacon)
        likelihood = evidence[order].astype(np.float32, copy=False)
        likelihood -= likelihood.max(axis=1, keepdims=True)
        # The floor keeps products clear of denormal numbers, which are slow.
        np.exp(likelihood.clip(-30, out=likelihood), out=likelihood)
        weights = self._weights(gap[order])
        belief = np.tile(self.start, (len(longest_first), 1)) if before is None else before[longest_first]
        forward = self._forward(likelihood, weights, steps, belief)
        restore = np.argsort(order)
        filtered = forward[restore]
        if not smooth:
            return Beliefs(filtered, filtered)
        self._backward(likelihood, weights, steps, forward)
        return Beliefs(filtered, forward[restore])

    def likeliest(self, filtered: Floats, beacon: Ints, gap: Floats) -> Ints:
        """The likeliest state of each frame given all of them, from the filtered beliefs alone.

        Most beacons have more likely than not stayed where they are now, and need no backward pass.
        """
        opens = changes(beacon)
        owner, last = np.cumsum(opens) - 1, np.append(opens[1:], True)
        states: Ints = filtered[last].argmax(axis=1)[owner]
        here = filtered[np.arange(len(states)), states]
        keep = self._weights(np.roll(gap, -1))[0, :, 0]
        # At least this is the chance of having been there, for one that is there in the next frame.
        stayed = keep * here / (keep * here + (1 - keep) * (1 - here)).clip(1e-30)
        throughout = np.multiply.reduceat(np.where(last, here, stayed), np.flatnonzero(opens))
        if (moved := (throughout < _SURE)[owner]).any():
            states[moved] = self._smoothed(filtered[moved], beacon[moved], gap[moved]).argmax(axis=1)
        return states

    def _smoothed(self, filtered: Floats, beacon: Ints, gap: Floats) -> Floats:
        """A frame's likelihood is its belief over what was expected of it, up to a factor."""
        order, steps, _ = interleave(beacon)
        beliefs, weights = filtered[order], self._weights(gap[order])
        likelihood = np.ones_like(beliefs)
        for step, later in pairwise(steps):
            expected = self._expected(beliefs[step][: later.stop - later.start], weights[:, later])
            np.divide(beliefs[later], expected, out=likelihood[later])
        self._backward(likelihood, weights, steps, beliefs)
        return beliefs[np.argsort(order)]

    def _weights(self, gap: Floats) -> Floats:
        """[keep, move or jump, frame, 1]"""
        jump = np.minimum(JUMP - np.expm1(-((gap / FORGET_SECONDS) ** 3)), 1)
        keep = np.exp(-gap / self.stay_seconds)
        move = (1 - jump) * (1 - keep)
        weights = [(1 - jump) * keep, (1 - self._anywhere) * move, jump + self._anywhere * move]
        return np.array(weights, dtype=np.float32)[:, :, None]

    def _forward(self, likelihood: Floats, weights: Floats, steps: list[slice], belief: Floats) -> Floats:
        forward = np.empty_like(likelihood)
        for step in steps:
            belief = self._expected(belief[: step.stop - step.start], weights[:, step], forward[step])
            belief *= likelihood[step]
            belief /= belief.sum(axis=1, keepdims=True)
        return forward

    def _expected(self, previous: Floats, weights: Floats, out: Floats | None = None) -> Floats:
        keep, move, jump = weights
        belief = _times(self._moves_back, previous, move, out)
        belief += keep * previous
        belief += jump * self.start
        return belief

    def _backward(self, likelihood: Floats, weights: Floats, steps: list[slice], beliefs: Floats) -> None:
        """Turns filtered beliefs into smoothed ones, using up `likelihood`."""
        keep, move, jump = weights
        for later, step in pairwise(reversed(steps)):
            ahead = likelihood[later]
            ahead /= ahead.max(axis=1, keepdims=True)
            message = _times(self._moves, ahead, move[later])
            message += keep[later] * ahead
            message += jump[later] * (ahead @ self.start)[:, None]
            going_on = slice(step.start, step.start + len(ahead))
            likelihood[going_on] *= message
            beliefs[going_on] *= message
        beliefs /= beliefs.sum(axis=1, keepdims=True)


def _times(matrix: Floats, rows: Floats, weight: Floats, out: Floats | None = None) -> Floats:
    """The matrix times each row, by its weight. A few rows at a time, so that they turn within the cache."""
    out, size = np.empty_like(rows) if out is None else out, _CELLS_IN_CACHE // rows.shape[1] + 1
    for first in range(0, len(rows), size):
        part = slice(first, first + size)
        np.multiply((matrix @ rows[part].T).T, weight[part], out=out[part])
    return out


def gaps(beacon: Ints, bins: Ints, bin_seconds: float) -> Floats:
    return np.where(changes(beacon), np.inf, np.diff(bins, prepend=bins[:1]) * bin_seconds)


def interleave(beacon: Ints) -> tuple[Ints, list[slice], Ints]:
    """Orders frames so that step n holds every beacon's n-th, with the longest histories first."""
    starts = np.flatnonzero(changes(beacon))
    lengths = np.diff(starts, append=len(beacon))
    longest_first = np.argsort(-lengths, kind="stable")
    place = np.arange(len(beacon)) - np.repeat(starts, lengths)
    order = np.lexsort((np.repeat(np.argsort(longest_first), lengths), place))
    bounds = [0, *np.cumsum(np.bincount(place)).tolist()]
    return order, [slice(first, last) for first, last in pairwise(bounds)], longest_first
