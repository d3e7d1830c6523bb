"""What the plan alone says about signals and moves. A state is a room's position, or len(rooms) for Out."""

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import Frames
from galleria_floorplans import Plan

LOSS_BY_DOORS = np.array([0.0, 1.5, 2.6, 3.4, 4.0])
"""-log of how much less often a receiver so many doors away is the loudest than one in the room."""
LOUDEST_WITHIN_DB = 4.0
CLEAR_LEAD_DB = 12.0
"""Fading rarely puts another room's receiver this far ahead of the rest, or of a faint signal."""
FAINT_DBM = -82.0
DOWN_SHARE = 0.15
"""A receiver that seems down still counts this much, as it may only have had nobody to hear."""
SKIP_SHARE = 0.03
"""The share of moves that seem to skip a room, because it was crossed between two bins."""
OUT_PACE = 0.05
"""Moves between the galleries and Out are this much rarer than moves through a door."""
NEVER = -10_000.0
"""The log-likelihood of Out where nothing could hear a beacon there."""


class Layout:
    """`doors_away` is [state, receiver]. A short bin brings less evidence, by `bin_weight`."""

    def __init__(self, plan: Plan) -> None:
        self.out = len(plan.rooms)
        self.states = self.out + 1
        doors = _doors(plan)
        self.moves = _moves(doors)
        self.start = np.full(self.states, 0.5 / self.states, dtype=np.float32)
        self.start[[*plan.entrances, self.out]] += 0.5 / (len(plan.entrances) + 1)
        self.hops: Floats = shortest_path(doors[: self.out, : self.out], unweighted=True)
        self.home = np.array([plan.receiver_rooms.get(name, self.out) for name in plan.receivers], dtype=int)
        self.doors_away = _doors_from_receivers(doors, self.home).T
        self.passable = _passable(doors[: self.out, : self.out], self.home)
        self._loss = LOSS_BY_DOORS[self.doors_away.T].astype(np.float32, order="C")
        self._reach = np.exp(-self._loss)
        self.bin_weight = min(1.0, plan.bin_seconds / 10) ** 0.5

    def evidence(self, frames: Frames) -> Floats:
        """Log-likelihood of each frame in each state, up to a constant.

        It is w · Σ_a p_a · log Q[s, a]: p is the softmax of the levels heard, so a beacon's power cancels;
        Q[s, a] is the chance that a is the loudest working receiver in state s, falling with the doors
        between them; and w grows with the number of sightings and with a clear lead.
        """
        most = frames.peak(frames.count)
        # Fading mostly takes away, so the best sighting says more of the distance than the mean alone.
        level = (frames.level + frames.top) / 2 + 3 * np.log(frames.count / most[frames.frame])
        loudest = frames.peak(level)
        share = np.exp((level - loudest[frames.frame]) / LOUDEST_WITHIN_DB)
        home = self.home[frames.receiver]
        leader = frames.peak(np.where(level == loudest[frames.frame], home, -1).astype(np.float32))
        rival = frames.peak(np.where(home == leader[frames.frame], -np.inf, level)).clip(FAINT_DBM)
        clear = ((loudest - rival - CLEAR_LEAD_DB) / 4).clip(0, 3)
        weight = self.bin_weight * (0.9 + 0.6 * np.log(most.clip(1)) + clear)
        share *= (weight / np.bincount(frames.frame, share, len(frames)).clip(1))[frames.frame]
        shape = (len(frames), len(self.home))
        scores: Floats = sparse.csr_array((-share, frames.receiver, frames.offsets), shape) @ self._loss
        total = np.where(frames.outages, DOWN_SHARE, 1).astype(np.float32) @ self._reach
        scores -= weight[:, None] * np.log(total.clip(1e-3))[frames.outage]
        # A clear lead is a beacon beside that receiver, not one in a room where nothing else could hear it.
        deaf = np.flatnonzero(total.min(axis=0, initial=1) < 1)
        scores[:, deaf] += (self.bin_weight * clear)[:, None] * np.log(total[:, deaf].clip(1e-3, 1))[
            frames.outage
        ]
        return scores


@lru_cache(maxsize=4)
def layout_of(plan: Plan) -> Layout:
    return Layout(plan)


def _doors(plan: Plan) -> Floats:
    out = len(plan.rooms)
    doors = np.zeros((out + 1, out + 1))
    for room, neighbours in enumerate(plan.neighbours):
        doors[room, list(neighbours)] = 1
    doors[out, list(plan.entrances)] = doors[list(plan.exits), out] = 1
    return doors


def _moves(doors: Floats) -> sparse.csr_array:
    """Where a beacon that moves goes next. What a row lacks of 1 stays put."""
    inside = doors[:-1, :-1]
    step = inside / inside.sum(axis=1, keepdims=True).clip(1)
    moves = OUT_PACE * doors / doors.sum(axis=1, keepdims=True).clip(1)
    moves[:-1, :-1] = (1 - OUT_PACE) * ((1 - SKIP_SHARE) * step + SKIP_SHARE * step @ step)
    moves[np.diag_indices_from(moves)] += 1 - moves.sum(axis=1)
    return sparse.csr_array(moves.astype(np.float32))


def _passable(doors: Floats, home: Ints) -> Bools:
    """Through a door, or through one room that has no receiver."""
    bare = np.setdiff1d(np.arange(len(doors)), home)
    either_way = doors + doors.T
    return np.asarray(either_way + either_way[:, bare] @ either_way[bare] > 0)


def _doors_from_receivers(doors: Floats, home: Ints) -> Ints:
    """[receiver, state]. Radio passes one-way doors both ways, and takes no short cut through Out."""
    inside = shortest_path(doors[:-1, :-1], directed=False, unweighted=True)
    hops = np.zeros_like(doors)
    hops[:-1, :-1] = inside
    hops[-1, :-1] = hops[:-1, -1] = 1 + inside[doors[-1, :-1] > 0].min(axis=0)
    return np.asarray(hops[home].clip(max=len(LOSS_BY_DOORS) - 1), dtype=int)
