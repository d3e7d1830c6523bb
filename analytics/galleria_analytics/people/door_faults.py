"""Finds door counters that are stuck, backwards or silent, by their disagreement with the rest."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from math import inf, sqrt
from typing import Literal

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.door_ledger import Door, Pair
from galleria_analytics.people.evidence import MINUTE, Tracked

FaultKind = Literal["silent", "stuck", "backwards", "collapsed"]

LEAST_STAYING = 0.4
_UNCOUNTED_BEACONS = 8.0
"""So many more beacons than the count allows for have passed, when a counter is called stuck."""
_FADE_A_MINUTE = 0.97
_AGAINST_BEACONS, _WITH_BEACONS = -2.5, 1.0
"""Standard errors by which a door's people up less down go against the beacons', or with them."""
_BELOW_ZERO_ERRORS, _BELOW_ZERO_PEOPLE = 5.0, 12.0
_QUIET_TIMES, _MISSING_PEOPLE = 3.0, 40.0
_COLLAPSE_HOURS, _COLLAPSE_CROSSINGS = 3, 60.0
_REMEMBERED_DAYS = 28


@dataclass(frozen=True)
class CounterFault:
    """`until` is infinite while it lasts."""

    door: Pair
    kind: FaultKind
    since: float
    until: float = inf


class BeaconMoves:
    """Which beacons have gone through which door, from one minute to the next."""

    def __init__(self) -> None:
        self._rooms: Mapping[str, int] = {}

    def __deepcopy__(self, memo: object) -> "BeaconMoves":
        copy = BeaconMoves()
        copy._rooms = self._rooms
        return copy

    def since_last(self, tracked: Tracked, staying: Floats) -> dict[tuple[int, int], list[str]]:
        """Not for rooms that are unheard, or so quickly crossed that a minute hides the way through them."""
        before, self._rooms = self._rooms, dict(zip(tracked.beacon, tracked.room.tolist(), strict=True))
        unclear = {*tracked.unheard, *np.flatnonzero(staying[:-1] < LEAST_STAYING).tolist()}
        moves: dict[tuple[int, int], list[str]] = {}
        for name in before.keys() | self._rooms.keys():
            move = (before.get(name, OUT), self._rooms.get(name, OUT))
            if move[0] != move[1] and unclear.isdisjoint(move):
                moves.setdefault(move, []).append(name)
        return moves


@dataclass
class AgainstBeacons:
    """One door's counts beside the beacons that passed it. Pairs are up and down."""

    uncounted: list[float] = field(default_factory=lambda: [0.0, 0.0])
    waiting: tuple[set[str], set[str]] = field(default_factory=lambda: (set(), set()))
    agreement: float = 0.0
    squares: float = 0.0
    fault: FaultKind | None = None

    def judge(
        self, door: Door, moves: Mapping[tuple[int, int], list[str]], per_beacon: float
    ) -> FaultKind | None:
        low, high = door.pair
        self.waiting[0].update(moves.get((low, high), ()))
        self.waiting[1].update(moves.get((high, low), ()))
        if not door.up_to_date or not (door.up or door.down or any(self.waiting) or any(self.uncounted)):
            return self.fault
        net_beacons = len(self.waiting[0]) - len(self.waiting[1])
        for way, people in enumerate((door.up, door.down)):
            # A beacon that flickers between two rooms goes both ways, and so adds nothing.
            beacons = max(net_beacons if way == 0 else -net_beacons, 0)
            faded = self.uncounted[way] * (_FADE_A_MINUTE if self.fault is None or people else 1.0)
            change = beacons - min(3 / per_beacon, 2) * people
            if not door.up + door.down:
                change = net_beacons if way == 0 else -net_beacons
            self.uncounted[way] = min(max(faded + change, 0.0), 2 * _UNCOUNTED_BEACONS)
            self.waiting[way].clear()
        if product := net_beacons * (door.up - door.down):
            product = float(np.sign(product)) * sqrt(abs(product))
            self.agreement, self.squares = 0.97 * self.agreement + product, 0.94 * self.squares + product**2
        score = self.agreement / sqrt(self.squares + 1)
        stuck = max(self.uncounted) >= _UNCOUNTED_BEACONS
        if score < _AGAINST_BEACONS or (stuck and score < _AGAINST_BEACONS / 2):
            self.fault = "backwards"
        elif self.fault == "backwards" and score < _WITH_BEACONS:
            pass
        elif stuck:
            self.fault = "stuck"
        elif max(self.uncounted) < 1 and door.up + door.down:
            self.fault = None
        return self.fault


@dataclass
class AgainstOtherDoors:
    """How long each way of one door has been quiet, measured in other doors' crossings."""

    quiet: list[float] = field(default_factory=lambda: [0.0, 0.0])
    longest: list[float] = field(default_factory=lambda: [0.0, 0.0])
    people: list[float] = field(default_factory=lambda: [0.0, 0.0])
    others: float = 0.0

    def is_stuck(self, door: Door, all_crossings: float, seen_enough: bool) -> bool:
        stuck = False
        for way, people in enumerate((door.up, door.down)):
            missing = self.quiet[way] * self.people[way] / max(self.others - self.quiet[way], 1)
            long_quiet = self.quiet[way] > _QUIET_TIMES * self.longest[way]
            overdue = seen_enough and long_quiet and min(self.people[way], missing) >= _MISSING_PEOPLE
            if people:
                self.longest[way] = max(self.longest[way], 0.0 if overdue else self.quiet[way])
                self.quiet[way], self.people[way] = 0.0, self.people[way] + people
            else:
                self.quiet[way] += all_crossings - door.up - door.down
                stuck |= overdue
        self.others += all_crossings - door.up - door.down
        return stuck


@dataclass
class AgainstEarlierDays:
    """One door's crossings in each hour, beside those of the same hours on earlier days."""

    days: deque[tuple[date, Floats]] = field(default_factory=lambda: deque(maxlen=_REMEMBERED_DAYS))
    today: Floats = field(default_factory=lambda: np.zeros(24))
    day: date | None = None
    sound: bool = True
    collapsed: bool = False
    hours_heard: int = 0

    def has_collapsed(self, door: Door, moment: Moment, hour: int, whole_hour: bool) -> bool:
        if moment.day != self.day:
            if self.day and self.sound and self.today.any():
                self.days.append((self.day, self.today))
            self.day, self.today, self.sound = moment.day, np.zeros(24), True
        self.today[hour] += door.up + door.down
        if door.silent or door.missed:
            self.sound, self.hours_heard = False, 0
        self.hours_heard += whole_hour
        if whole_hour and self.hours_heard > _COLLAPSE_HOURS and len(self.days) >= 3 and not moment.closed:
            hours = slice(max(hour + 1 - _COLLAPSE_HOURS, 0), hour + 1)
            counted = float(self.today[hours].sum())
            earlier = [(day, float(crossings[hours].sum())) for day, crossings in self.days]
            week = min(crossings for _, crossings in earlier[-7:])
            alike = min((each for day, each in earlier if day.weekday() == moment.day.weekday()), default=0.0)
            if week >= _COLLAPSE_CROSSINGS and counted < min(week / 3, alike / 5):
                self.collapsed = True
            elif counted >= max(week / 2, _COLLAPSE_CROSSINGS / 2):
                self.collapsed = False
            self.sound &= not (self.collapsed and week >= _COLLAPSE_CROSSINGS)
        return self.collapsed


def backwards_doors(through: Floats, crossings: Floats, variance: Floats, known: Floats) -> Floats:
    """For each door, -1 if it seems mounted backwards and 1 if not, given the `known` signs so far.

    No zone can hold fewer than nobody. `through`[zone, door] is the incidence, `crossings` each door's people
    up and down since the building was empty, and `variance` each zone's.
    """
    slack = np.maximum(_BELOW_ZERO_ERRORS * np.sqrt(variance), _BELOW_ZERO_PEOPLE)
    net = crossings @ (1, -1)
    people = through @ (known * net)
    if (people >= -slack).all():
        return known
    turned = people[:, None] - 2 * through * (known * net)
    lack, lacks = (np.minimum(each / slack[:, None], 0) ** 2 for each in (people[:, None], turned))
    signs, door = known.copy(), lacks.sum(axis=0).argmin()
    # A door that merely miscounts leaves a small part of its crossings; one that is backwards, a large one.
    if lacks[:, door].sum() < 0.2 * lack.sum() and abs(net[door]) > 0.25 * crossings[door].sum():
        signs[door] *= -1
    return signs


def fault_began(door: Door, kind: FaultKind, now: float) -> float:
    if kind == "silent":
        return door.last_row
    return now - _COLLAPSE_HOURS * 60 * MINUTE if kind == "collapsed" else now
