"""The three methods of Centorrino et al.: argmax, the sliding window and the perceptron."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.fitting import UNKNOWN, fit_perceptron
from galleria_analytics.rooms.frames import Frames, changes, positions_in
from galleria_analytics.rooms.layout import layout_of
from galleria_analytics.rooms.model import Network, state_names
from galleria_floorplans import Plan

SILENT_DBM = -120.0
HALF_WINDOW = 6
"""δ, in bins."""
WINDOW = 2 * HALF_WINDOW + 1
CANDIDATE = 0.15
"""χ: a room less probable than this is no candidate."""
TWO_DOORS_PENALTY = 0.5
MOST_INPUTS = 8_000_000
"""Frames times inputs held at once."""


def windows(frames: Frames, rows: Ints, causal: bool = False) -> Floats:
    """[row, receiver, 2δ + 1]: the RSSI matrix R around each frame, -120 where nothing was heard.

    If `causal`, the bins still to come repeat the frame's own.
    """
    reach = np.unique((rows[:, None] + np.arange(-HALF_WINDOW, HALF_WINDOW + 1)).clip(0, len(frames) - 1))
    near = frames.take(reach)
    # Silences longer than the window are shortened, as all of their columns are alike.
    apart = np.where(changes(near.beacon), WINDOW, np.diff(near.bin, prepend=near.bin[:1]))
    column = np.cumsum(apart.clip(max=HALF_WINDOW + 1))
    matrix = np.full((column[-1] + HALF_WINDOW + 1, frames.outages.shape[1]), SILENT_DBM, dtype=np.float32)
    matrix[column[near.frame], near.receiver] = near.level
    around = sliding_window_view(matrix, WINDOW, axis=0)[column[np.searchsorted(reach, rows)] - HALF_WINDOW]
    if causal:
        around[:, :, HALF_WINDOW + 1 :] = around[:, :, HALF_WINDOW, None]
    return np.asarray(around)


def smoothed(around: Floats) -> Floats:
    """R̃ = Σ_d w_d · R[a, t + d] with triangular weights, then (R̃ - μ_t) / σ_t across the receivers."""
    weights = HALF_WINDOW + 1 - np.abs(np.arange(-HALF_WINDOW, HALF_WINDOW + 1))
    mean = around @ (weights / weights.sum())
    return np.asarray((mean - mean.mean(axis=1, keepdims=True)) / mean.std(axis=1, keepdims=True).clip(1e-9))


def by_argmax(frames: Frames, plan: Plan) -> Ints:
    loudest = np.flatnonzero(frames.level == frames.peak(frames.level)[frames.frame])
    return layout_of(plan).home[frames.receiver[loudest[changes(frames.frame[loudest])]]]


def by_window(frames: Frames, plan: Plan, causal: bool = False, progress: Progress = no_progress) -> Ints:
    loudest = np.empty(len(frames), dtype=np.intp)
    for rows in _batches(frames, progress):
        loudest[rows] = smoothed(windows(frames, rows, causal)).argmax(axis=1)
    return layout_of(plan).home[loudest]


def fit_mlp(frames: Frames, states: Ints, plan: Plan, rng: np.random.Generator) -> Network | None:
    """(2δ + 1) · A inputs, 4 · A sigmoid units, and an output for each labelled room and for Out."""
    receivers = len(plan.receivers)
    rows = np.flatnonzero(states != UNKNOWN)
    rows = np.sort(rng.permutation(rows)[: min(12_000, MOST_INPUTS // (WINDOW * receivers))])
    if len(np.unique(states[rows])) < 2:
        return None
    inputs, target = _scaled(windows(frames, rows)), states[rows]
    # Silence is what Out sounds like, whether or not anyone labelled it.
    silent = max(1, len(rows) // 50)
    inputs = np.vstack([inputs, np.zeros((silent, inputs.shape[1]), dtype=np.float32)])
    target = np.append(target, np.full(silent, len(plan.rooms)))
    weights = fit_perceptron(
        inputs, target, rng, hidden_layer_sizes=(min(4 * receivers, 256),), activation="logistic", alpha=0.01,
        batch_size=min(200, len(target)), learning_rate_init=0.01,
        max_iter=int(np.clip(100_000 // len(target), 9, 150)),
    )  # fmt: skip
    names = state_names(plan)
    return Network("paper", plan.receivers, tuple(names[state] for state in np.unique(target)), *weights)


def by_mlp(
    frames: Frames, plan: Plan, network: Network, causal: bool = False, progress: Progress = no_progress
) -> Ints:
    column = positions_in(plan.receivers, network.receivers)
    known = positions_in(state_names(plan), network.states)
    hops = np.pad(layout_of(plan).hops, (0, 1), constant_values=1)
    hops[-1, -1] = 0
    afresh = changes(frames.beacon) | (np.diff(frames.bin, prepend=frames.bin[:1]) > WINDOW)
    chosen, between = np.empty(len(frames), dtype=np.intp), hops[np.ix_(known, known)]
    for rows in _batches(frames, progress):
        around = np.where(column[:, None] >= 0, windows(frames, rows, causal)[:, column], SILENT_DBM)
        probability = _probabilities(network, _scaled(around))
        chosen[rows] = probability.argmax(axis=1)
        for row in rows[(probability.max(axis=1) <= 0.5) & ~afresh[rows]]:
            previous = chosen[row - 1]
            chosen[row] = adjacency_filter(probability[row - rows[0]], between[previous], previous)
    return known[chosen]


def adjacency_filter(probability: Floats, doors: Floats, previous: int) -> int:
    """For a bin where no room has a majority. `doors` counts the doors from the previous room to each.

    Rooms under χ or over two doors away are dropped, and those two doors away are penalised. If there is
    still no majority the nearest candidate wins, and with no candidate the visitor has not moved.
    """
    weight = (
        probability * (probability >= CANDIDATE) * np.select([doors <= 1, doors == 2], [1, TWO_DOORS_PENALTY])
    )
    if not weight.any():
        return previous
    if weight.max() > weight.sum() / 2:
        return int(weight.argmax())
    return int(np.where(weight > 0, doors - weight, np.inf).argmin())


def _probabilities(network: Network, inputs: Floats) -> Floats:
    hidden = 0.5 + 0.5 * np.tanh((inputs @ network.hidden_weights + network.hidden_bias) / 2)
    scores = hidden @ network.output_weights + network.output_bias
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _scaled(around: Floats) -> Floats:
    return ((around - SILENT_DBM) / 60).reshape(len(around), -1).astype(np.float32)


def _batches(frames: Frames, progress: Progress) -> Iterator[Ints]:
    size = max(1, MOST_INPUTS // (4 * WINDOW * max(1, frames.outages.shape[1])))
    for first, last in pairwise([*range(0, len(frames), size), len(frames)]):
        yield np.arange(first, last)
        progress(last / len(frames))
