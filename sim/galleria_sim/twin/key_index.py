"""Looking up many integer keys at once. In a large museum a binary search spends its time on cache misses."""

import numpy as np

from galleria_analytics.arrays import Ints

_GOLDEN = 0x61C8864680B583EB
_ABSENT = -1


class KeyIndex:
    """A hash table with linear probing, at most a quarter full, over distinct `keys`."""

    def __init__(self, keys: Ints) -> None:
        self._bits = len(keys).bit_length() + 2
        self._mask = (1 << self._bits) - 1
        # The spare entry is what an empty slot points to.
        self._keys = np.append(keys, 0)
        self._table = np.full(self._mask + 1, _ABSENT, dtype=np.int32)
        waiting, slot = np.arange(len(keys)), self._home(keys)
        while len(waiting):
            free = self._table[slot] == _ABSENT
            self._table[slot[free]] = waiting[free]
            displaced = self._table[slot] != waiting
            waiting, slot = waiting[displaced], (slot[displaced] + 1) & self._mask

    def find(self, keys: Ints) -> Ints:
        """The position of each key among those indexed, or -1."""
        slot = self._home(keys)
        position = self._table[slot].astype(np.intp)
        looking = np.flatnonzero((position != _ABSENT) & (self._keys[position] != keys))
        while len(looking):
            slot[looking] = (slot[looking] + 1) & self._mask
            found = position[looking] = self._table[slot[looking]]
            looking = looking[(found != _ABSENT) & (self._keys[found] != keys[looking])]
        return position

    def _home(self, keys: Ints) -> Ints:
        return ((keys * _GOLDEN) >> (64 - self._bits)) & self._mask
