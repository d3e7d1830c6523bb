"""Runs: the stretches for which a beacon kept one state."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import changes
from galleria_floorplans import Plan

OUT_BLIND_SECONDS = 60.0


class Run(NamedTuple):
    """`state` is a room's position, or len(plan.rooms) when heard outside the galleries."""

    state: int
    start: float
    end: float


def blind_seconds(plan: Plan) -> Floats:
    """By state: a shorter silence does not interrupt a stay."""
    return np.array([*(room.blind_seconds for room in plan.rooms), OUT_BLIND_SECONDS])


def inner_rooms(plan: Plan) -> Bools:
    """By state: the rooms that nobody leaves the museum from, where a silent tag may be asleep."""
    return ~np.isin(np.arange(len(plan.rooms) + 1), [*plan.exits, len(plan.rooms)])


def runs_by_beacon(
    beacon: Ints, bins: Ints, state: Ints, bin_seconds: float, blind: Floats
) -> Iterator[tuple[int, list[Run]]]:
    """Joins frames, sorted by beacon and bin, across silences shorter than `blind[state]` seconds."""
    silence = (np.diff(bins, prepend=bins[:1]) - 1) * bin_seconds
    first = np.flatnonzero(changes(beacon, state) | ((silence > 0) & (silence >= blind[state])))
    last = np.append(first[1:], len(bins))[: len(first)] - 1
    starts, ends = bins[first] * bin_seconds, (bins[last] + 1) * bin_seconds
    runs = list(map(Run, state[first].tolist(), starts.tolist(), ends.tolist()))
    owner = beacon[first]
    for begin, end in pairwise([*np.flatnonzero(changes(owner)).tolist(), len(runs)]):
        yield int(owner[begin]), runs[begin:end]


def extend(runs: list[Run], more: list[Run], blind: Floats) -> None:
    """Appends later runs, joining the two that meet if they are one stay."""
    if runs and more and runs[-1].state == more[0].state:
        silence = more[0].start - runs[-1].end
        if silence <= 0 or silence < blind[more[0].state]:
            runs[-1:] = [Run(more[0].state, runs[-1].start, more[0].end), *more[1:]]
            return
    runs.extend(more)
