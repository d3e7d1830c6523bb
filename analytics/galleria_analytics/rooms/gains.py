"""Each receiver's gain in dB, louder being positive, from sightings with no labels.

They average zero. That of a receiver which heard too little is NaN.
"""

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.layout import Layout

FEWEST_READINGS = 6
TOP, OWN, UPPER = 0.98, 0.95, 0.85
"""Quantiles: of all that a receiver hears, of its own room, and of another room."""
OWN_PAIRS = 3.0
"""A receiver's own room counts as much as this many pairs."""
SURE_FRAMES = 30
RIDGE = 0.05
"""Draws a receiver that can be compared with few others towards the average."""


def gains_by_peaks(frames: Frames, layout: Layout) -> Floats:
    """A first guess: someone comes close to every receiver. It wrongs those in rooms that nobody entered."""
    receivers = frames.outages.shape[1]
    count = np.bincount(frames.receiver, minlength=receivers)
    peaks = _from_top(frames.receiver, frames.level, count, np.array([[1 - TOP]]))[0]
    known = np.isfinite(peaks) & (layout.home != layout.out)
    return _centred(peaks, known)


def gains_by_rooms(frames: Frames, states: Ints, layout: Layout) -> Floats:
    """The least squares answer to two kinds of comparison, given the state in each frame.

    Radio loses as much one way as the other, so if receiver a hears b's room louder than b hears a's, the
    difference is that of their gains. And equal receivers hear their own rooms about equally loudly.
    Levels are high quantiles over all of a room's frames, heard or not, which no threshold biases.
    """
    home, size, receivers = layout.home, layout.states, len(layout.home)
    by_outage = np.zeros((size, len(frames.outages)))
    np.add.at(by_outage, (states, frames.outage), 1)
    listened = by_outage @ ~frames.outages
    cell = states[frames.frame] * receivers + frames.receiver
    # A room with several receivers is large, and each of them speaks for only a part of it.
    parts = np.bincount(home, minlength=size).clip(1)
    tails = (1 - UPPER) * np.ones(size), (1 - OWN) / parts
    levels = _from_top(cell, frames.level, listened.ravel(), np.repeat(tails, receivers, axis=1))
    other, own = levels.reshape(2, size, receivers)[:, home]
    # Beacons in a tray lie closer to its receiver than any visitor comes.
    own = np.where(home == layout.out, np.nan, own.diagonal())
    doubt = SURE_FRAMES / listened[home].clip(1)

    normal, pull = RIDGE * np.eye(receivers), np.zeros(receivers)
    for difference, weight in (
        (
            other - other.T,
            (home[:, None] != home) / (1 + doubt + doubt.T) / np.outer(parts[home], parts[home]) ** 2,
        ),
        (own - own[:, None], OWN_PAIRS / receivers / (1 + doubt.diagonal() + doubt.diagonal()[:, None])),
    ):
        usable = weight * np.isfinite(difference)
        normal += np.diag(usable.sum(axis=0)) - usable
        pull += (usable * np.nan_to_num(difference)).sum(axis=0)
    return _centred(np.linalg.solve(normal, pull), normal.diagonal() > 1.01 * RIDGE)


def _from_top(group: Ints, level: Floats, size: Floats | Ints, tails: Floats) -> Floats:
    """The level that a share `tails[n, group]` of each group exceeds, or NaN.

    A group has `size` values, and those that are not given are lower than all that are.
    """
    # One key sorts several times faster than two.
    order = np.argsort(group * 1000.0 - level)
    count = np.bincount(group, minlength=len(size))
    rank = np.floor(tails * size).astype(int)
    known = (rank < count) & (size >= FEWEST_READINGS)
    found = np.full(rank.shape, np.nan)
    found[known] = level[order[(np.cumsum(count) - count + rank)[known]]]
    return found


def _centred(gains: Floats, known: Bools) -> Floats:
    return np.where(known, gains - (gains[known].mean() if known.any() else 0), np.nan).astype(np.float32)
