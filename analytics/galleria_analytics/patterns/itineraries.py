"""Which rooms each visit took in, and in which order; and how alike two visits are by that."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.visits import Visits

_MOST_ROOMS_IN_ORDER = 40
"""Pairs of rooms grow with the square of this, so in a large museum only the busiest rooms' order counts."""


@dataclass(frozen=True, eq=False)
class Itineraries:
    """first[visit, room] rises in the order of first entry, and is infinite for a room not entered."""

    first: Floats

    @classmethod
    def of(cls, visits: Visits, room_count: int) -> "Itineraries":
        first = np.full((len(visits), room_count), np.inf, dtype=np.float32)
        step = np.arange(len(visits.room)) - visits.offsets[visits.visit]
        np.minimum.at(first, (visits.visit, visits.room), step.astype(np.float32))
        return cls(first)

    @classmethod
    def of_routes(cls, routes: Sequence[Sequence[int]], room_count: int) -> "Itineraries":
        first = np.full((len(routes), room_count), np.inf, dtype=np.float32)
        for row, route in zip(first, routes, strict=True):
            np.minimum.at(row, np.array(route, dtype=np.intp), np.arange(len(route), dtype=np.float32))
        return cls(first)

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: Ints | slice) -> "Itineraries":
        return Itineraries(self.first[rows])

    def route(self, visit: int) -> list[int]:
        rooms: list[int] = np.argsort(self.first[visit])[: int(self.entered[visit].sum())].tolist()
        return rooms

    @cached_property
    def entered(self) -> Floats:
        return np.isfinite(self.first).astype(np.float32)

    def shared_rooms(self, others: "Itineraries") -> Floats:
        """The Jaccard index [visit, other]: the rooms that both entered, over those that either did."""
        both = self.entered @ others.entered.T
        either = self.entered.sum(axis=1)[:, None] + others.entered.sum(axis=1) - both
        index: Floats = both / np.maximum(either, 1)
        return index

    def likeness(self, others: "Itineraries", ordered: bool) -> Floats:
        """`shared_rooms`; if `ordered`, times the share of their pairs that both took in the same order."""
        shared = self.shared_rooms(others)
        if not ordered:
            return shared
        rooms = np.argsort(-others.entered.sum(axis=0), kind="stable")[:_MOST_ROOMS_IN_ORDER]
        mine, theirs = self._pair_orders(rooms), others._pair_orders(rooms)
        pairs = np.abs(mine) @ np.abs(theirs).T
        likeness: Floats = shared * (1 - (pairs - mine @ theirs.T) / np.maximum(2 * pairs, 1))
        return likeness

    def _pair_orders(self, rooms: Ints) -> Floats:
        """1 or -1 for each pair of these rooms, by which came first; 0 unless both were entered."""
        one, other = (rooms[side] for side in np.triu_indices(len(rooms), 1))
        order = np.where(self.first[:, one] < self.first[:, other], np.float32(1), np.float32(-1))
        return order * self.entered[:, one] * self.entered[:, other]
