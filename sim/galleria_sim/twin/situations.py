"""What a visitor remembers, as keys that run from the coarse to the particular."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import Ways

UNSEEN, GLIMPSED, SEEN = range(3)
_MIX = 0x5851F42D4C957F2D


@dataclass(frozen=True, eq=False)
class Situations:
    ways: Ways
    glimpse_seconds: Floats
    """Less time than this in a room is passing through, not seeing it."""

    def for_dwell(self, walkers: Walkers, who: Ints) -> list[Ints]:
        """On entering a room. The first key is 3 × room + how well it is known."""
        room = walkers.room[who]
        known = self._known(room, walkers.spent[who, room])
        previous = walkers.previous[who]
        return _nested(3 * room + known, previous == OUT, self._progress(walkers, who), previous)

    def for_choice(self, walkers: Walkers, who: Ints, seconds: Floats) -> list[Ints]:
        """On leaving a room after `seconds`."""
        room = walkers.room[who]
        doors = self.ways.doors[room]
        around = (walkers.spent[who[:, None], doors] > 0) & self.ways.real[room]
        before = walkers.spent[who, room]
        return _nested(
            room,
            around @ (1 << np.arange(doors.shape[1])),
            self._progress(walkers, who),
            walkers.previous[who],
            walkers.seen_key[who],
            3 * self._known(room, before) + self._known(room, before + seconds),
            walkers.entrance[who],
        )

    def _known(self, room: Ints, seconds: Floats) -> Ints:
        return (seconds > 0).astype(np.intp) + (seconds > self.glimpse_seconds[room])

    def _progress(self, walkers: Walkers, who: Ints) -> Ints:
        """Thirds of the museum seen; 3 is all of it."""
        return 3 * walkers.rooms_seen[who] // len(self.glimpse_seconds)


def _nested(first: Ints, *details: np.typing.NDArray[np.integer | np.bool_]) -> list[Ints]:
    keys = [first.astype(np.int64)]
    for detail in details:
        keys.append((keys[-1] + 1) * _MIX + detail.astype(np.int64))
    return keys
