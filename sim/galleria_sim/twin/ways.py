"""The ways through a museum: doors, closures, and the shortest way out."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats, Ints
from galleria_floorplans import Plan

MAX_DOORS = 12
"""Of a room with more, a guess uses only these. Measured moves are not limited to doors."""


@dataclass(frozen=True)
class Closures:
    rooms: frozenset[int] = frozenset()
    doors: frozenset[frozenset[int]] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.rooms or self.doors)

    def allow(self, origin: int, target: int) -> bool:
        return target not in self.rooms and frozenset((origin, target)) not in self.doors


@dataclass(frozen=True, eq=False)
class Ways:
    """`doors[room]` lists the rooms next door, padded with the room itself where `real` is false."""

    doors: Ints
    real: Bools
    is_exit: Bools
    hops: Ints
    """Doors between each room and the nearest exit."""
    homeward: Ints
    """The next room on that way; OUT from an exit, and from a room with no way to one."""
    closures: Closures

    def blocked(self, origin: Ints, target: Ints) -> Bools:
        blocked = np.isin(target, list(self.closures.rooms))
        for one, other in self.closures.doors:
            blocked |= ((origin == one) & (target == other)) | ((origin == other) & (target == one))
        return blocked

    def parts(self) -> Ints:
        """A label for each room, the same for rooms that open doors join."""
        from scipy.sparse import coo_array, csgraph

        origin, column = np.nonzero(self.real)
        open_room = ~np.isin(origin, list(self.closures.rooms))
        pairs = (origin[open_room], self.doors[origin, column][open_room])
        graph = coo_array((np.ones(len(pairs[0])), pairs), shape=(len(self.doors),) * 2)
        labels: Ints = csgraph.connected_components(graph, directed=False)[1]
        return labels


def find_ways(plan: Plan, closures: Closures | None = None) -> Ways:
    closures = closures or Closures()
    count = len(plan.rooms)
    next_door = [
        [target for target in targets if closures.allow(origin, target)]
        for origin, targets in enumerate(plan.neighbours)
    ]
    exits = [room for room in plan.exits if room not in closures.rooms]
    nearest = [
        sorted(targets, key=lambda target: min((target - origin) % count, (origin - target) % count))
        for origin, targets in enumerate(next_door)
    ]
    doors, real = padded([targets[:MAX_DOORS] for targets in nearest])
    return Ways(doors, real, np.isin(np.arange(count), exits), *_ways_out(next_door, exits), closures)


def padded(targets: Sequence[Sequence[int]]) -> tuple[Ints, Bools]:
    """Each room's targets as a row, filled up with the room itself, and which cells are real."""
    width = max(1, *map(len, targets))
    table = np.array([[*row, *[room] * (width - len(row))] for room, row in enumerate(targets)], np.intp)
    return table, np.arange(width) < np.array([len(row) for row in targets])[:, None]


def draw_column(weights: Floats, rng: np.random.Generator) -> Ints:
    """One column of each row, with chances in proportion to its weights."""
    total = np.cumsum(weights, axis=1)
    column: Ints = (total[:, :-1] <= rng.random((len(total), 1)) * total[:, -1:]).sum(axis=1)
    return column


def _ways_out(next_door: list[list[int]], exits: list[int]) -> tuple[Ints, Ints]:
    origins: list[list[int]] = [[] for _ in next_door]
    for origin, targets in enumerate(next_door):
        for target in targets:
            origins[target].append(origin)
    hops, homeward = np.zeros(len(next_door), np.intp), np.full(len(next_door), OUT, np.intp)
    reached, waiting = set(exits), deque(exits)
    while waiting:
        room = waiting.popleft()
        for origin in origins[room]:
            if origin not in reached:
                reached.add(origin)
                hops[origin], homeward[origin] = hops[room] + 1, room
                waiting.append(origin)
    return hops, homeward
