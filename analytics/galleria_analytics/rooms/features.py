"""What our classifiers read of a frame, and their answer from stored weights."""

import numpy as np
from scipy import sparse

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import Frames, positions_in
from galleria_analytics.rooms.model import Network
from galleria_floorplans import Plan

PER_RECEIVER = 5
"""Inputs for a receiver that heard the beacon. One more for each receiver says that it is down."""


def reading_features(frames: Frames, column: Ints, width: int, absolute: bool) -> sparse.csr_array:
    """[frame, width · PER_RECEIVER]. `column` places each of the plan's receivers, -1 to ignore it.

    With d the dB by which a reading falls short of the frame's loudest, the inputs are: heard, exp(-d / 5),
    1 - d / 25, its share of the most sightings that any receiver had, and if `absolute` (dBm + 80) / 10.
    """
    frames = frames.keep_readings(column[frames.receiver] >= 0)
    short = frames.peak(frames.level)[frames.frame] - frames.level
    values = np.empty((len(short), PER_RECEIVER), dtype=np.float32)
    values[:, 0] = 0.5
    values[:, 1] = np.exp(-short / 5)
    values[:, 2] = 2 * (1 - short / 25).clip(0) - 1
    values[:, 3] = frames.count / frames.peak(frames.count)[frames.frame] - 0.5
    values[:, 4] = (frames.level + 80) / 10 if absolute else 0
    columns = column[frames.receiver, None] * PER_RECEIVER + np.arange(PER_RECEIVER, dtype=np.int32)
    offsets = (frames.offsets * PER_RECEIVER).astype(np.int32)
    return sparse.csr_array((values.ravel(), columns.ravel(), offsets), (len(frames), width * PER_RECEIVER))


def down_features(outages: Bools, column: Ints, width: int) -> Floats:
    """A receiver that the plan no longer has counts as down."""
    down = np.ones((len(outages), width), dtype=np.float32)
    down[:, column[column >= 0]] = outages[:, column >= 0]
    return down


def classify(network: Network, frames: Frames, plan: Plan) -> tuple[Floats, Bools]:
    """Log-probabilities [frame, network state], and which frames held anything that it can read."""
    column, width = positions_in(network.receivers, plan.receivers), len(network.receivers)
    heard = reading_features(frames, column, width, network.kind == "absolute")
    hidden = heard @ network.hidden_weights[:-width] + network.hidden_bias
    hidden += (down_features(frames.outages, column, width) @ network.hidden_weights[-width:])[frames.outage]
    scores = hidden.clip(0) @ network.output_weights + network.output_bias
    return scores - log_total(scores), np.diff(heard.indptr) > 0


def log_total(scores: Floats) -> Floats:
    """log Σ exp over each row, as a column; several times quicker than scipy's logsumexp."""
    peak = scores.max(axis=1, keepdims=True)
    return np.asarray(peak + np.log(np.exp((scores - peak).clip(-60)).sum(axis=1, keepdims=True)))
