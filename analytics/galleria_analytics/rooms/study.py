"""A sample of frames to learn from, and the tests of a guess at their rooms that need no labels."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.rooms.decoder import Decoder, gaps
from galleria_analytics.rooms.frames import Frames, changes
from galleria_analytics.rooms.layout import NEVER, layout_of
from galleria_analytics.rooms.runs import inner_rooms
from galleria_floorplans import Plan

MOST_FRAMES, MOST_CELLS = 40_000, 8_000_000
"""Of a sample: frames, and frames times states. They bound the time and the memory."""
PIECE_FRAMES = 400
"""Histories are cut this short, since many short ones decode faster than a few long ones."""
UNBROKEN_SECONDS = 60.0
"""Anything may have happened in a longer silence, so no move is counted across it."""
LONGEST_STAY_SECONDS = 600.0
"""A longer stay counts as this long, so that a beacon left on a shelf does not speak for its room."""
PACE_RANGE = (10.0, 1200.0)


def _sample(frames: Frames, plan: Plan) -> Ints:
    """All the frames, or if they are too many, pieces spread evenly over them."""
    most = min(MOST_FRAMES, MOST_CELLS // (len(plan.rooms) + 1))
    rows = np.arange(len(frames))
    share, piece = most / max(len(frames), 1), rows // PIECE_FRAMES
    return rows if share >= 1 else rows[np.floor((piece + 1) * share) > np.floor(piece * share)]


@dataclass(frozen=True)
class DoorTest:
    """Of so many `moves`, found with no regard to the doors, `skips` went where no door leads."""

    moves: int
    skips: int

    @property
    def share(self) -> float:
        return (self.skips + 0.5) / (self.moves + 1)

    def no_worse_than(self, other: "DoorTest") -> bool:
        """Give or take two standard errors. Finding under half as many moves is no way to pass."""
        variance = sum(each.share * (1 - each.share) / (each.moves + 1) for each in (self, other))
        through_doors = self.moves - self.skips + 1 >= (other.moves - other.skips) / 2
        return bool(through_doors and self.share <= other.share + 2 * np.sqrt(variance))


class Study:
    """A frame's `gap` is infinite if the frame before it is not in the sample.

    A share `anywhere` of the moves may ignore the doors, for when the plan itself is in doubt.
    """

    def __init__(self, frames: Frames, plan: Plan, anywhere: float = 0.0) -> None:
        rows = _sample(frames, plan)
        self.frames, self.plan, self.layout = frames.take(rows), plan, layout_of(plan)
        self._anywhere = anywhere
        gap = gaps(frames.beacon, frames.bin, plan.bin_seconds)
        self.gap = np.where(np.diff(rows, prepend=-2) == 1, gap[rows], np.inf)
        self._longest_gap = max(UNBROKEN_SECONDS, 2 * plan.bin_seconds)
        self.unbroken = self.gap <= self._longest_gap
        self._next_gap = np.append(gap[1:], np.inf)[rows]
        self._seconds_left = (frames.bin.max() - self.frames.bin) * plan.bin_seconds
        place = np.arange(len(rows))
        place -= np.maximum.accumulate(np.where(np.isinf(self.gap), place, 0))
        opens = place % PIECE_FRAMES == 0
        self._piece, self._piece_gap = np.cumsum(opens), np.where(opens, np.inf, self.gap)

    def by_plan(self, gains: Floats) -> Floats:
        """The plan's evidence, once the receivers' gains are taken out."""
        return self.layout.evidence(self.frames.quieter(gains[self.frames.receiver]))

    def decode(self, evidence: Floats, stay_seconds: float, anywhere: float | None = None) -> Floats:
        if not self.plan.outside:
            evidence[:, -1] = NEVER
        decoder = Decoder(self.layout, stay_seconds, self._anywhere if anywhere is None else anywhere)
        return decoder.decode(evidence, self._piece, self._piece_gap).smoothed

    def moves(self, states: Ints) -> tuple[Ints, Ints]:
        """Where each move between two rooms began and ended."""
        inside = states != self.layout.out
        moved = np.flatnonzero(self.unbroken[1:] & (states[1:] != states[:-1]) & inside[1:] & inside[:-1])
        return states[moved], states[moved + 1]

    def door_test(self, evidence: Floats, stay_seconds: float) -> DoorTest:
        origin, target = self.moves(self.decode(evidence, stay_seconds, anywhere=1.0).argmax(axis=1))
        return DoorTest(len(origin), int((~self.layout.passable[origin, target]).sum()))

    def weights(self, states: Ints) -> Floats:
        """How much each frame counts."""
        stay = np.cumsum(changes(self.frames.beacon, states)) - 1
        seconds = np.bincount(stay) * self.plan.bin_seconds
        return np.asarray((LONGEST_STAY_SECONDS / seconds).clip(max=1)[stay], dtype=np.float32)

    def pace(self, states: Ints, before: float) -> float:
        """The mean seconds between moves. What was believed `before` counts as one move."""
        counted = self.unbroken & (states != self.layout.out)
        seconds = self.gap[counted] @ self.weights(states)[counted]
        return float(np.clip((seconds + before) / (len(self.moves(states)[0]) + 1), *PACE_RANGE))

    def silences(self, states: Ints, shortest: float) -> Floats:
        """The lengths of the long silences that began in an inner room; infinite for one that did not end."""
        inner = inner_rooms(self.plan)[states]
        long = np.minimum(self._next_gap, self._seconds_left) > max(shortest, self._longest_gap)
        return np.asarray(self._next_gap[inner & long])
