"""What visitors do about closed rooms and doors, which no measured visit can tell."""

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import Ways, draw_column

CLEARING_SECONDS = 120.0
"""Those asked to leave a room are out of it within this time."""
_SEEN_APPEAL = 0.02
_TURNING_BACK_APPEAL = 0.001


class Detours:
    """One who is turned back walks on until a room not yet seen, or to an exit if none is left.

    Their model cannot steer them meanwhile: it would send them straight back to the closed door.
    """

    def __init__(self, walkers: Walkers, ways: Ways) -> None:
        self._walkers, self._ways = walkers, ways
        self._closed = np.isin(np.arange(len(ways.doors)), list(ways.closures.rooms))
        self._diverted = np.zeros(len(walkers), dtype=bool)
        parts = ways.parts()
        # Those in a closed room belong to the part that they are shown into.
        own_part = parts[np.where(self._closed[walkers.room], ways.doors[walkers.room, 0], walkers.room)]
        for room, part in enumerate(parts):
            walkers.give_up_on(np.flatnonzero((own_part != part) & (walkers.room != room)), room)

    def steer(
        self, who: Ints, seconds: Floats, target: Ints, rng: np.random.Generator
    ) -> tuple[Floats, Ints]:
        """The stays that the model chose, as the closures change them."""
        walkers, room = self._walkers, self._walkers.room[who]
        shown_out = walkers.waited[who] + rng.random(len(who)) * CLEARING_SECONDS
        seconds = np.where(self._closed[room], np.minimum(seconds, shown_out), seconds)
        still_looking = self._diverted[who] & (walkers.spent[who, room] > 0) & (target != OUT)
        diverted = still_looking | self._ways.blocked(room, target)
        self._diverted[who] = diverted
        target = target.copy()
        target[diverted] = self._another_way(who[diverted], rng)
        return seconds, target

    def _another_way(self, who: Ints, rng: np.random.Generator) -> Ints:
        walkers, ways, room = self._walkers, self._ways, self._walkers.room[who]
        doors = ways.doors[room]
        weights: Floats = np.where(walkers.spent[who[:, None], doors] > 0, _SEEN_APPEAL, 1.0)
        weights *= ways.real[room]
        weights *= np.where(doors == walkers.previous[who, None], _TURNING_BACK_APPEAL, 1)
        onward = doors[np.arange(len(who)), draw_column(weights, rng)]
        done = (walkers.rooms_seen[who] >= len(ways.doors)) | ~weights.any(axis=1)
        return np.where(done, ways.homeward[room], onward)
