"""Which receivers were down, judged from the sightings alone. A dead receiver is missing evidence."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import Frames
from galleria_floorplans import Plan

DEAD_AFTER_SECONDS = 900.0
BUSY_DEAD_AFTER_SECONDS = 60.0
BUSY_BEACONS = 5
"""A receiver that stops while it hears this many beacons has died: so many do not all walk off at once."""


def with_outages(frames: Frames, plan: Plan, causal: bool = False) -> Frames:
    """Marks each receiver down through its long silences; if `causal`, only once they have become long."""
    if not len(frames):
        return frames
    bins, moment = np.unique(frames.bin, return_inverse=True)
    receivers = frames.outages.shape[1]
    order = np.argsort(frames.receiver, kind="stable")
    bounds = np.searchsorted(frames.receiver[order], np.arange(receivers + 1))
    heard_at = moment[frames.frame[order]]
    down = np.empty((len(bins), receivers), dtype=bool)
    for receiver in range(receivers):
        beacons = np.bincount(heard_at[bounds[receiver] : bounds[receiver + 1]], minlength=len(bins))
        down[:, receiver] = _down(bins * plan.bin_seconds, beacons, plan.bin_seconds, causal)
    differs = np.append(True, (down[1:] != down[:-1]).any(axis=1))
    return replace(frames, outages=down[differs], outage=(np.cumsum(differs) - 1)[moment])


def _down(time: Floats, beacons: Ints, bin_seconds: float, causal: bool) -> Bools:
    heard = np.flatnonzero(beacons)
    if not len(heard):
        return np.ones(len(time), dtype=bool)
    following = np.searchsorted(heard, np.arange(len(time)), side="right")
    last = np.append(-np.inf, time[heard])[following]
    busy = np.append(0, beacons[heard])[following] >= BUSY_BEACONS
    patience = np.maximum(np.where(busy, BUSY_DEAD_AFTER_SECONDS, DEAD_AFTER_SECONDS), 3 * bin_seconds)
    if causal:
        return np.asarray(time - last > patience)
    # A silence counts only while the others were hearing something, so nights are not outages.
    stretch = np.cumsum(np.diff(time, prepend=time[0]) > DEAD_AFTER_SECONDS)
    silence = stretch * (len(heard) + 1) + following
    _, first, which, length = np.unique(silence, return_index=True, return_inverse=True, return_counts=True)
    throughout = np.bincount(stretch, weights=beacons)[stretch] == 0
    long = time[first + length - 1] - time[first] > patience[first]
    return np.asarray((long[which] | throughout) & (beacons == 0))
