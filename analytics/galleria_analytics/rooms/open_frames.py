"""What the live tracker last made of each beacon's open frames, so that it need not do that work again."""

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.rooms.frames import Frames, changes

_NO_BIN = np.iinfo(np.int64).min
_MOST_CELLS = 2048
"""A beacon. With bins so short that its open frames need more, they are all worked out each time."""


class OpenFrames:
    """Arrays are [slot, bin modulo `open_bins`]. In the frames that it is given, a beacon is a slot."""

    def __init__(self, states: int, open_bins: int) -> None:
        self._open_bins = open_bins = min(open_bins, max(_MOST_CELLS // states, 3))
        self._bin: Ints = np.empty((0, open_bins), dtype=np.int64)
        self._state: Ints = np.empty((0, open_bins), dtype=np.int64)
        self._sightings: Ints = np.empty((0, open_bins), dtype=np.int64)
        """How many a belief rests on, or 0 if none is kept. A frame only ever gains sightings."""
        self._belief: Floats = np.empty((0, open_bins, states), dtype=np.float32)

    def grow(self, more: int) -> None:
        self._bin, self._state, self._sightings = (
            np.pad(table, ((0, more), (0, 0))) for table in (self._bin, self._state, self._sightings)
        )
        self._belief = np.pad(self._belief, ((0, more), (0, 0), (0, 0)))

    def forget(self, slots: int | slice = slice(None)) -> None:
        self._bin[slots] = _NO_BIN

    def recall(self, frames: Frames) -> tuple[Floats, Bools]:
        """A filtered belief for each frame, and where it still holds: before a beacon's first change."""
        at = self._places(frames)
        changed = (self._bin[at] != frames.bin) | (self._sightings[at] != _sightings_in(frames))
        rows = np.arange(len(frames))
        last_change = np.maximum.accumulate(np.where(changed, rows, -1))
        return self._belief[at], last_change < np.maximum.accumulate(rows * changes(frames.beacon))

    def differ(self, frames: Frames, states: Ints) -> Bools:
        """The frames that are new, or were in another state."""
        at = self._places(frames)
        return np.asarray((self._bin[at] != frames.bin) | (self._state[at] != states))

    def keep(self, frames: Frames, rows: Bools, states: Ints, beliefs: Floats, over: Bools) -> None:
        """Keeps these `rows`. A belief lasts only if its bin is `over`: until then, time alone changes it."""
        slot, place = self._places(frames)
        sightings = _sightings_in(frames) * over
        at = slot[rows], place[rows]
        self._bin[at], self._state[at], self._sightings[at] = frames.bin[rows], states[rows], sightings[rows]
        lasting = rows & over
        self._belief[slot[lasting], place[lasting]] = beliefs[lasting]

    def _places(self, frames: Frames) -> tuple[Ints, Ints]:
        return frames.beacon, frames.bin % self._open_bins


def _sightings_in(frames: Frames) -> Ints:
    return np.bincount(frames.frame, frames.count, len(frames)).astype(np.int64)
