"""The live tracker's beacons, each in a numbered slot of its arrays. Slots are used again."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats, Ints
from galleria_analytics.rooms.open_frames import OpenFrames
from galleria_analytics.rooms.showing import NOT_YET
from galleria_analytics.rooms.trails import NO_OUTLINE, OUTLINE, Trail


class Roster:
    def __init__(self, states: int, open_bins: int) -> None:
        self.trails: dict[int, Trail] = {}
        self.outlines = np.empty(0, dtype=OUTLINE)
        self.open_frames = OpenFrames(states, open_bins)
        self.belief: Floats = np.empty((0, states), dtype=np.float32)
        self.settled_bin: Floats = np.empty(0)
        self.last_heard: Floats = np.empty(0)
        self.refreshed: Floats = np.empty(0)
        self.shown: Ints = np.empty(0, dtype=np.intp)
        self.names: list[str] = []
        self.other_room: Ints = np.empty(0, dtype=np.intp)
        self.other_chance: Floats = np.empty(0)
        self.changed: Bools = np.empty(0, dtype=bool)
        self._taken: Bools = np.empty(0, dtype=bool)
        self._slots: dict[str, int] = {}
        self._free: list[int] = []

    def slots(self, beacons: Sequence[str]) -> Ints:
        """The slot of each beacon, taking in those that are new."""
        for beacon in filterfalse(self._slots.__contains__, beacons):
            self._admit(beacon)
        return np.fromiter(map(self._slots.__getitem__, beacons), np.int32, len(beacons))

    def placed(self) -> Ints:
        """The slots of the beacons that have been decoded, in the order in which they were first heard."""
        slots = np.fromiter(self.trails, np.intp, len(self.trails))
        return slots.compress(self.outlines["state"][slots] != OUT)

    def outline(self, slots: Sequence[int]) -> None:
        """To be called for trails that have changed."""
        self.outlines[list(slots)] = np.array([self.trails[slot].outline() for slot in slots], dtype=OUTLINE)

    def trail(self, beacon: str) -> Trail:
        return self.trails[self._slots[beacon]]

    def marked(self, beacons: Iterable[str]) -> Bools:
        marks = np.zeros_like(self._taken)
        marks[[self._slots[beacon] for beacon in beacons if beacon in self._slots]] = True
        return marks

    def release(self, slots: Bools) -> int:
        """Frees the marked slots, and says how many were in use."""
        freed = np.flatnonzero(slots & self._taken).tolist()
        for slot in freed:
            del self._slots[self.trails.pop(slot).beacon]
            self.names[slot] = ""
        self._taken[freed] = self.changed[freed] = False
        self._free += freed
        return len(freed)

    def _admit(self, beacon: str) -> None:
        if not self._free:
            self._grow()
        slot = self._slots[beacon] = self._free.pop()
        self.trails[slot] = Trail(beacon)
        self._taken[slot], self.names[slot], self.shown[slot] = True, beacon, NOT_YET
        self.belief[slot], self.outlines[slot] = 0, NO_OUTLINE
        self.open_frames.forget(slot)
        self.settled_bin[slot] = self.last_heard[slot] = self.refreshed[slot] = -np.inf

    def _grow(self) -> None:
        size = len(self._taken)
        more = max(64, size // 2)
        self.belief = np.pad(self.belief, ((0, more), (0, 0)))
        self.settled_bin, self.last_heard, self.refreshed = (
            np.pad(column, (0, more)) for column in (self.settled_bin, self.last_heard, self.refreshed)
        )
        self.shown, self.other_room = np.pad(self.shown, (0, more)), np.pad(self.other_room, (0, more))
        self.names += [""] * more
        self.outlines = np.append(self.outlines, np.zeros(more, dtype=OUTLINE))
        self.open_frames.grow(more)
        self.other_chance = np.pad(self.other_chance, (0, more))
        self.changed, self._taken = np.pad(self.changed, (0, more)), np.pad(self._taken, (0, more))
        self._free = list(range(size + more - 1, size - 1, -1))
