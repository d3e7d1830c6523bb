"""The tracker's second choice of room, which lets the count of people allow for its mistakes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.visits import Doubt, Visits

MODESTY = 0.65
"""The decoder is too sure, most of all just after a move. Its odds are raised to this power."""


def second_choice(beliefs: Floats, best: Ints) -> Doubt:
    """From beliefs[row, state], the last state being Out. The chance is that the state `best` is wrong."""
    rows = np.arange(len(beliefs))
    others = beliefs.copy()
    others[rows, best] = -1
    room = others.argmax(axis=1)
    right = beliefs[rows, best].clip(0, 1)
    for_it, against = right**MODESTY, (1 - right) ** MODESTY
    return Doubt(np.where(room == beliefs.shape[1] - 1, OUT, room), against / (for_it + against))


def with_doubt(
    visits: Visits, frames: Frames, doubt: Doubt, beacons: Sequence[str], bin_seconds: float
) -> Visits:
    """Each stay gets the mean chance over its frames, and the room that has most of it."""
    codes = {name: code for code, name in enumerate(beacons)}
    beacon = np.array([codes[name] for name in visits.beacons], dtype=np.intp)[visits.visit]
    span = int(frames.bin.max(initial=0)) + 2

    def frame_at(moments: Floats) -> Ints:
        bins = np.round(moments / bin_seconds).clip(max=span - 1).astype(np.int64)
        return np.searchsorted(frames.beacon.astype(np.int64) * span + frames.bin, beacon * span + bins)

    room, chance = np.full(len(beacon), OUT), np.zeros(len(beacon))
    for stay, (first, last) in enumerate(zip(frame_at(visits.start), frame_at(visits.end), strict=True)):
        if last > first:
            room[stay] = np.bincount(doubt.room[first:last] - OUT, doubt.chance[first:last]).argmax() + OUT
            chance[stay] = doubt.chance[first:last].mean()
    return replace(visits, doubt=Doubt(room, chance))
