"""What the door counters have said, and which of them can be relied on at this minute."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.people.evidence import MINUTE, DoorRow
from galleria_floorplans import Plan

Pair = tuple[int, int]
"""A door's two rooms, the lower first. "Up" is from the lower to the higher: for a street door, in."""

_ROWS_TO_KNOW_SPACING = 4
_ZEROS_A_GAP = 8
_SILENT_SECONDS = 300.0


@dataclass
class Door:
    """`up` and `down` are the people of this minute's rows. `missed` periods before them have no row."""

    pair: Pair
    last_row: float
    up: float = 0.0
    down: float = 0.0
    missed: float = 0.0
    reports: int = 0
    spacing: float = inf
    zeros: int = 0
    gaps: int = 0
    swing: float = 0.0
    """The mean square of its latest periods' people up less down."""
    up_to_date: bool = False
    silent: bool = False

    @property
    def keeps_zeros(self) -> bool:
        """Whether it gives a row for a period with nobody, so that a period with no row is a gap."""
        return self.zeros > _ZEROS_A_GAP * self.gaps

    def unreported(self, now: float) -> float:
        """The variance of the people up less down whom a slow counter has yet to report."""
        if self.up_to_date or self.spacing <= MINUTE:
            return 0.0
        return self.swing * min((now - self.last_row) / self.spacing, 1.5) ** 2


@dataclass
class DoorLedger:
    doors: dict[Pair, Door] = field(default_factory=dict)

    def take(self, now: float, rows: Sequence[DoorRow], complete: bool) -> None:
        """Unless `complete`, rows for this minute may still be on their way."""
        for door in self.doors.values():
            door.up = door.down = door.missed = 0.0
        reported: dict[Pair, float] = {}
        for time, origin, target, people in rows:
            pair = (min(origin, target), max(origin, target))
            if pair not in self.doors:
                self.doors[pair] = Door(pair, -inf)
            if origin < target:
                self.doors[pair].up += people
            else:
                self.doors[pair].down += people
            reported[pair] = time
        for pair, time in reported.items():
            _note_report(self.doors[pair], time)
        shortest = min(door.spacing for door in self.doors.values()) if self.doors else inf
        for pair, door in self.doors.items():
            spacing = door.spacing if door.reports >= _ROWS_TO_KNOW_SPACING else shortest
            waited = now - door.last_row
            door.silent = door.keeps_zeros and waited >= max(2 * spacing, _SILENT_SECONDS)
            # Where rows of zero are left out, a period with no row had nobody.
            period_over = spacing <= MINUTE or (waited >= 1.5 * spacing and waited % spacing < MINUTE)
            nobody = complete and period_over and not door.keeps_zeros
            door.up_to_date = pair in reported or nobody

    def flows(self) -> Floats:
        """[door, up or down]"""
        return np.array([(door.up, door.down) for door in self.doors.values()]).reshape(-1, 2)


def _note_report(door: Door, time: float) -> None:
    waited = time - door.last_row
    if waited > 1.5 * door.spacing:
        door.missed, door.gaps = (waited / door.spacing - 1) if door.keeps_zeros else 0.0, door.gaps + 1
    door.spacing = max(min(door.spacing, waited), MINUTE)
    door.last_row, door.reports = time, door.reports + 1
    door.zeros += door.up + door.down == 0
    door.swing += ((door.up - door.down) ** 2 - door.swing) / min(door.reports, 4)


@lru_cache(maxsize=16)
def incidence(pairs: tuple[Pair, ...], room_count: int) -> Floats:
    """[room, door]: what one person going up does to each room."""
    matrix = np.zeros((room_count + 1, len(pairs)))
    for column, (low, high) in enumerate(pairs):
        matrix[low, column], matrix[high, column] = -1, 1
    return matrix[:room_count]


class Zones:
    """Sets of rooms that nobody enters or leaves uncounted."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._known: dict[tuple[frozenset[Pair], frozenset[Pair], bool], Floats] = {}

    def __deepcopy__(self, memo: object) -> "Zones":
        return self

    def of(self, counted: frozenset[Pair], doubted: frozenset[Pair], street_open: bool) -> Floats:
        """[zone, room] of 0 and 1. Unless `street_open`, every way to the street is taken to be counted."""
        key = (counted, doubted, street_open)
        if key not in self._known:
            if len(self._known) > 64:
                self._known.clear()
            self._known[key] = self._find(*key)
        return self._known[key]

    def _find(self, counted: frozenset[Pair], doubted: frozenset[Pair], street_open: bool) -> Floats:
        rooms = len(self._plan.rooms)
        free = (self._all_doors(counted | doubted) | doubted) - counted
        ends = np.array([pair for pair in free if street_open or pair[0] != OUT], np.intp).reshape(-1, 2)
        graph = sparse.coo_array((np.ones(len(ends)), tuple(ends.T % (rooms + 1))), (rooms + 1, rooms + 1))
        labels: Ints = connected_components(graph, directed=False)[1]
        closed = np.setdiff1d(labels[:rooms], labels[rooms:])
        return np.equal.outer(closed, labels[:rooms]).astype(float)

    def _all_doors(self, named: frozenset[Pair]) -> set[Pair]:
        """In a plan with no doors, a room with a counter to another is taken to have only counted doors."""
        plan = self._plan
        marked = any(room.entrance for room in plan.rooms)
        street = {(OUT, room) for room in plan.exits if marked or all(low != OUT for low, _ in named)}
        if plan.doors or plan.one_way:
            inner = ((room, other) for room, others in enumerate(plan.neighbours) for other in others)
        else:
            watched = {room for pair in named if pair[0] != OUT for room in pair}
            loose = [room for room in range(len(plan.rooms)) if room not in watched]
            inner = ((room, other) for room in loose[:1] for other in plan.neighbours[room])
        return street | {(min(pair), max(pair)) for pair in inner}
