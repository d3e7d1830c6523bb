"""How far the rooms can be trusted, estimated with no labels."""

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.rooms.cutting import LOST_SECONDS
from galleria_analytics.rooms.study import DoorTest, Study

SKIP_COST = 0.2
"""The share of time that is lost to the wrong room if every move skips a door."""


def estimated_accuracy(study: Study, beliefs: Floats, doors: DoorTest) -> float:
    """The share of time in the right room, as the product of four shares.

    The decoder's own confidence; what moves that skip doors leave of it; the time in which beacons were
    heard, a silence being right half of the time; and the rooms that have no twin, each room being taken
    to hold as much time as any other.
    """
    states = beliefs.argmax(axis=1)
    inside = states != study.layout.out
    if not inside.any():
        return 0.0
    confidence = np.average(beliefs.max(axis=1)[inside], weights=study.weights(states)[inside])
    silent = study.silences(states, 0)
    unheard = silent[silent < LOST_SECONDS].sum()
    heard = study.gap[study.unbroken & inside].sum() + study.plan.bin_seconds
    spare = sum(len(group) - 1 for group in twins(study))
    return float(
        confidence
        * (1 - SKIP_COST * doors.share)
        * (1 - unheard / (unheard + heard) / 2)
        * (1 - spare / study.layout.out)
    )


def twins(study: Study) -> list[list[int]]:
    """Groups of rooms with no working receiver and the same neighbours, which only labels tell apart."""
    heard = np.unique(study.frames.receiver)
    groups: dict[frozenset[int], list[int]] = {}
    for room in np.setdiff1d(np.arange(study.layout.out), study.layout.home[heard]).tolist():
        groups.setdefault(frozenset(study.plan.neighbours[room]), []).append(room)
    return [rooms for rooms in groups.values() if len(rooms) > 1]
