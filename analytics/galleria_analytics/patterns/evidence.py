"""What may be said of a cluster: every claim in its sentence is first checked here against its visits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.itineraries import Itineraries

_RARELY = 0.25
_CLEARLY = 2 / 3
_LINGERING = 2.0
_FEWEST_TO_LINGER = 10


@dataclass(frozen=True, eq=False)
class Evidence:
    """A row for each of the cluster's visits. `usual_seconds` and `usual_shares` are those of all visits."""

    visits: Itineraries
    seconds: Floats
    last_room: Ints
    usual_seconds: Floats
    usual_shares: Floats

    @property
    def shares(self) -> Floats:
        """Of the visits that enter each room."""
        shares: Floats = self.visits.entered.mean(axis=0)
        return shares

    def typicality(self, route: Sequence[int]) -> float:
        """The mean Jaccard index between a visit's rooms and the route's."""
        return float(self.visits.shared_rooms(Itineraries.of_routes([route], len(self.shares))).mean())

    def enters(self, room: int) -> bool:
        return bool(self.shares[room] > 0.5)

    def skips(self, *rooms: int) -> bool:
        return bool(self.visits.entered[:, list(rooms)].any(axis=1).mean() <= _RARELY)

    def keeps_to(self, rooms: Sequence[int]) -> bool:
        """Whether three in four enter no other room."""
        return bool(np.delete(self.visits.entered, list(rooms), axis=1).any(axis=1).mean() <= _RARELY)

    def begins_in(self, room: int) -> bool:
        return bool(np.mean(self.visits.first[:, room] == 0) > 0.5)

    def ends_in(self, room: int) -> bool:
        return bool(np.mean(self.last_room == room) > 0.5)

    def goes(self, one: int, other: int) -> bool:
        """Whether most enter both, and clearly more of those enter `one` first."""
        first, second = self.visits.first[:, one], self.visits.first[:, other]
        both = np.isfinite(first + second)
        return bool(both.mean() > 0.5 and np.mean(first[both] < second[both]) >= _CLEARLY)

    def follows(self, route: Sequence[int]) -> bool:
        return bool(route) and self.begins_in(route[0]) and all(self.goes(*step) for step in pairwise(route))

    def telling_rooms(self) -> list[int]:
        """Those that most enter. The first set these visits furthest apart from the others."""
        rooms = np.argsort(self.usual_shares - self.shares, kind="stable").tolist()
        return [room for room in rooms if self.enters(room)]

    def lingers_in(self) -> int | None:
        """A room in which most stay over twice the usual time."""
        shares = (self.seconds > _LINGERING * self.usual_seconds).mean(axis=0)
        return int(shares.argmax()) if shares.max() > 0.5 and len(self.visits) >= _FEWEST_TO_LINGER else None
