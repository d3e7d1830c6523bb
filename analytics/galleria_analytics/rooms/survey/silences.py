"""Receivers that stopped hearing for a part of the survey.

The tracker must judge that as it happens, so it is patient. A survey has the whole recording, and can ask
whether beacons went unheard in places where the receiver usually hears them.
"""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.rooms.frames import Frames, changes
from galleria_floorplans import Plan

SHORTEST_SECONDS = 120.0
USUALLY, FEWEST_FRAMES = 0.5, 10
"""A place is in a receiver's range if it hears this share of the frames there, out of at least so many."""
STAY_SECONDS, FEWEST_MISSED = 30.0, 5
"""It must miss so many stays in its range. A longer stay counts once: a beacon may lie in a dead spot."""


@dataclass(frozen=True)
class Silence:
    """From the bin `first` to the bin `last`, both included."""

    receiver: int
    first: int
    last: int


def silences(frames: Frames, plan: Plan) -> list[Silence]:
    """Each receiver's longest silence, unless it only means that nobody came near."""
    bins, moment = np.unique(frames.bin, return_inverse=True)
    loudest, second = _loudest_two(frames, len(plan.receivers))
    found = []
    for receiver in np.unique(frames.receiver).tolist():
        heard = frames.frame[frames.receiver == receiver]
        edges = np.concatenate([[-1], np.unique(moment[heard]), [len(bins)]])
        longest = int(np.diff(edges).argmax())
        first, last = edges[longest] + 1, edges[longest + 1] - 1
        if (last - first + 1) * plan.bin_seconds < SHORTEST_SECONDS:
            continue
        # A frame's place is the loudest of the other receivers, which is known in the silence too.
        place, places = np.where(loudest == receiver, second, loudest), len(plan.receivers) + 1
        during = (moment >= first) & (moment <= last)
        chances = np.bincount(place[~during], minlength=places)
        share = np.bincount(place[heard], minlength=places) / chances.clip(1)
        missed = during & ((share >= USUALLY) & (chances >= FEWEST_FRAMES))[place]
        _, stays = np.unique(frames.beacon[missed] * places + place[missed], return_counts=True)
        if (stays * plan.bin_seconds / STAY_SECONDS).clip(max=1).sum() >= FEWEST_MISSED:
            found.append(Silence(receiver, int(bins[first]), int(bins[last])))
    return found


def marked_down(frames: Frames, found: list[Silence]) -> Frames:
    """So that such a silence is not taken to mean that people were elsewhere."""
    if not found:
        return frames
    bins, first, moment = np.unique(frames.bin, return_index=True, return_inverse=True)
    down = frames.outages[frames.outage[first]]
    for silence in found:
        down[(bins >= silence.first) & (bins <= silence.last), silence.receiver] = True
    outages, outage = np.unique(down, axis=0, return_inverse=True)
    return replace(frames, outages=outages, outage=outage.ravel()[moment])


def _loudest_two(frames: Frames, nobody: int) -> tuple[Ints, Ints]:
    order = np.lexsort((-frames.level, frames.frame))
    ranked = np.append(frames.receiver[order], nobody)
    starts = np.flatnonzero(changes(frames.frame[order]))
    return ranked[starts], np.where(np.diff(starts, append=len(order)) > 1, ranked[starts + 1], nobody)
