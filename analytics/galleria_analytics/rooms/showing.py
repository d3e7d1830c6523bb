"""Which room the live view shows. It changes only on good evidence, so that a beacon does not flicker."""

from collections.abc import Iterable

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.decoder import FORGET_SECONDS, gaps, interleave
from galleria_analytics.rooms.doubts import second_choice
from galleria_analytics.rooms.frames import Frames, changes
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.visits import Doubt
from galleria_floorplans import Plan

MOVE_ODDS = 1.9
"""How many times likelier another room must be than the one shown."""
ENTRY_ODDS = 300.0
"""The same for a beacon that is shown as Out, since a false entry makes a false visit."""
NOT_YET = -1
"""In place of the state shown. As an index it is Out."""


def next_shown(beliefs: Floats, shown: Ints) -> Ints:
    """From beliefs[row, state], the last state being Out."""
    rows, best = np.arange(len(beliefs)), beliefs.argmax(axis=1)
    out = beliefs.shape[1] - 1
    # One that is heard for the first time shows at once if it is more likely than not to be in that room.
    entering = (shown == out) | ((shown == NOT_YET) & (beliefs[rows, best] < 0.5))
    odds = np.where(entering, ENTRY_ODDS, MOVE_ODDS)
    moves = beliefs[rows, best] > odds * beliefs[rows, shown]
    return np.asarray(np.where(moves, best, shown % (out + 1)))


def shown_in_turn(beliefs: Floats, beacon: Ints, before: Ints | None = None) -> Ints:
    """For frames sorted by beacon and time. `before` is what was last shown of each beacon."""
    order, steps, longest_first = interleave(beacon)
    shown = np.full(len(longest_first), NOT_YET) if before is None else before[longest_first]
    states = np.empty(len(beacon), dtype=np.intp)
    for step in steps:
        rows = order[step]
        states[rows] = shown = next_shown(beliefs[rows], shown[: len(rows)])
    return states


def shown_live(
    frames: Frames, plan: Plan, stages: Iterable[tuple[Ints, Model]], progress: Progress = no_progress
) -> tuple[Ints, Doubt, Floats]:
    """For each frame: the state first shown, its doubt, and how long tags were then known to sleep.

    `stages` gives the frames in order of time, each lot with the model that was in use.
    """
    states, other = np.empty((2, len(frames)), dtype=np.intp)
    chance, sleep = np.empty((2, len(frames)))
    beacons, out, done = int(frames.beacon.max(initial=0)) + 1, len(plan.rooms), 0
    belief, shown = np.zeros((beacons, out + 1), np.float32), np.full(beacons, NOT_YET)
    gap = gaps(frames.beacon, frames.bin, plan.bin_seconds)
    for stage, model in stages:
        locator = Locator(plan, model)
        for part in frames.take(stage).batches(locator.batch_size):
            rows = stage[part]
            batch = frames.take(rows)
            # Nothing carries over so long a silence, and many short histories decode faster than a few long.
            fresh = gap[rows] > 3 * FORGET_SECONDS
            opens = changes(batch.beacon) | fresh
            history, owner = np.cumsum(opens, dtype=np.intp), batch.beacon[opens]
            evidence = locator.evidence(batch)
            beliefs = locator.decoder.decode(evidence, history, gap[rows], belief[owner], False).filtered
            states[rows] = shown_in_turn(beliefs, history, np.where(fresh[opens], NOT_YET, shown[owner]))
            second = second_choice(beliefs, states[rows])
            other[rows], chance[rows], sleep[rows] = second.room, second.chance, model.sleep_seconds
            last = np.append(changes(batch.beacon)[1:], True)
            belief[batch.beacon[last]], shown[batch.beacon[last]] = beliefs[last], states[rows[last]]
            done += len(rows)
            progress(done / len(frames))
    return states, Doubt(other, chance), sleep
