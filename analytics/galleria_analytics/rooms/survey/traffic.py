"""Where people seem to go when the plan's doors are not taken on trust."""

from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.learning import levelled, next_round, receivers_astray
from galleria_analytics.rooms.study import Study
from galleria_floorplans import Plan

ANYWHERE = 0.1
"""The share of moves that may ignore the doors."""
ROUNDS = 5
ASTRAY_DB = 2.0
FEWEST_FRAMES, FEWEST_MOVES = 20, 3
"""A room is judged only once it has been heard for so long, and entered or left so often."""
FEWEST_SKIPS, DOOR_SHARE = 6, 0.35
"""A fault must explain so many moves, and this share of what passes through the usual door."""
LEAKY = 0.3
"""Rooms that are taken for each other in this share of single bins seem to have moves that nobody made.
So their moves do not count, and those of rooms nearly as alike count for less."""


class Traffic:
    """`moves[a, b]` counts both ways. `skips` holds those that no door explains, and no leak either."""

    def __init__(self, frames: Frames, plan: Plan) -> None:
        self.plan, self.study = plan, Study(frames, plan, anywhere=ANYWHERE)
        self.guess = levelled(self.study)
        for _ in range(ROUNDS):
            self.guess = next_round(self.study, self.guess)
        rooms, self.passable = len(plan.rooms), self.study.layout.passable
        one_way = np.zeros((rooms, rooms))
        np.add.at(one_way, self.study.moves(self.guess.states), 1)
        self.moves: Floats = one_way + one_way.T
        self.frames_in = np.bincount(self.guess.states, minlength=rooms + 1)[:rooms]
        self.judged = (self.frames_in >= FEWEST_FRAMES) & (self.moves.sum(axis=1) >= FEWEST_MOVES)
        self.sure_moves: Floats = self.moves * (1 - (self.confusion / LEAKY) ** 3).clip(0)
        self.skips: Floats = self.sure_moves * ~self.passable
        used = self.moves[self.passable & (self.moves > 1)]
        self.notable = max(FEWEST_SKIPS, DOOR_SHARE * float(np.median(used)) if len(used) else 0)

    @cached_property
    def confusion(self) -> Floats:
        """[a, b]: the share of bins in either room that, each on its own, sound more like the other."""
        rooms, states, evidence = len(self.plan.rooms), self.guess.states, self.guess.evidence
        inside = np.flatnonzero(states < rooms)
        beaten = evidence[inside, :rooms] > evidence[inside, states[inside], None]
        share = np.zeros((rooms, rooms))
        np.add.at(share, states[inside], beaten)
        share /= self.frames_in[:, None].clip(1)
        return np.asarray((share + share.T) / 2)

    @cached_property
    def astray(self) -> dict[int, int]:
        """The receivers that hear another room louder than their own, with that room."""
        judged, home = np.append(self.judged, False), self.study.layout.home
        found = receivers_astray(self.study, self.guess, ASTRAY_DB)
        return {receiver: room for receiver, room in found.items() if judged[room] and judged[home[receiver]]}

    @property
    def misfit(self) -> float:
        """How badly the plan fits, in moves."""
        return float(self.skips.sum() / 2 + 2 * self.notable * len(self.astray))
