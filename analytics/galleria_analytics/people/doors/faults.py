"""Finds door counters that are stuck, backwards or silent, by their disagreement with the rest."""

from collections import Counter, deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from math import copysign, inf, sqrt
from typing import Literal

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.doors.ledger import Door, Pair
from galleria_analytics.people.evidence import MINUTE, Tracked

FaultKind = Literal["silent", "stuck", "backwards", "collapsed"]

LEAST_STAYING = 0.4
_UNCOUNTED_BEACONS = 8.0
"""So many beacons have passed uncounted when a counter is called stuck."""
_FADE_A_MINUTE = 0.97
_AGAINST_BEACONS, _WITH_BEACONS = -2.3, 1.0
"""Standard errors by which a door's people up less down go against the beacons', or with them."""
_BELOW_ZERO_ERRORS, _BELOW_ZERO_PEOPLE = 5.0, 12.0
_QUIET_TIMES, _MISSING_PEOPLE = 2.0, 40.0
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

    def since_last(self, tracked: Tracked, staying: Floats) -> Counter[Pair]:
        """Not for rooms that are unheard, or so quickly crossed that a minute hides the way through them."""
        before, self._rooms = self._rooms, dict(zip(tracked.beacon, tracked.room.tolist(), strict=True))
        unclear = {*tracked.unheard, *np.flatnonzero(staying[:-1] < LEAST_STAYING).tolist()}
        moves = (
            (before.get(name, OUT), self._rooms.get(name, OUT)) for name in before.keys() | self._rooms.keys()
        )
        return Counter(move for move in moves if move[0] != move[1] and unclear.isdisjoint(move))


@dataclass
class AgainstOtherDoors:
    """How long each way of one door has been quiet, measured in other doors' crossings."""

    quiet: list[float] = field(default_factory=lambda: [0.0, 0.0])
    longest: list[float] = field(default_factory=lambda: [0.0, 0.0])
    people: list[float] = field(default_factory=lambda: [0.0, 0.0])
    accused: list[bool] = field(default_factory=lambda: [False, False])
    others: float = 0.0

    def missing(self, way: int) -> float:
        """The people whom this way would have counted while it was quiet, at its usual share."""
        return self.quiet[way] * self.people[way] / max(self.others - self.quiet[way], 1)

    def is_overdue(self, way: int) -> bool:
        long_quiet = self.quiet[way] > _QUIET_TIMES * self.longest[way]
        return long_quiet and min(self.people[way], self.missing(way)) >= _MISSING_PEOPLE

    def is_stuck(self, door: Door, all_crossings: float, seen_enough: bool) -> bool:
        stuck = False
        for way, people in enumerate((door.up, door.down)):
            overdue = seen_enough and self.is_overdue(way)
            if people:
                self.longest[way] = max(self.longest[way], 0.0 if overdue else self.quiet[way])
                self.quiet[way], self.people[way], self.accused[way] = 0.0, self.people[way] + people, False
            else:
                self.quiet[way] += all_crossings - door.up - door.down
                stuck |= overdue or self.accused[way]
        self.others += all_crossings - door.up - door.down
        return stuck


@dataclass
class AgainstBeacons:
    """One door's counts beside the beacons that passed it. Lists are up and down.

    `unseen` is the beacons up less down since it last counted anybody. `uncounted` is, for each way, those
    since it last counted somebody going that way. Both are net, so a beacon that flickers adds nothing.
    A door that is a `short_cut` past a third room also gets the beacons that crossed that room unnoticed.
    """

    short_cut: bool
    net: int = 0
    unseen: float = 0.0
    uncounted: list[float] = field(default_factory=lambda: [0.0, 0.0])
    agreement: float = 0.0
    squares: float = 0.0
    stuck: bool = False
    backwards: bool = False

    def judge(self, door: Door, moves: Mapping[Pair, int], others: AgainstOtherDoors) -> FaultKind | None:
        low, high = door.pair
        self.net += moves.get((low, high), 0) - moves.get((high, low), 0)
        if door.up_to_date:
            self._weigh(door, others)
            self.net = 0
        return "backwards" if self.backwards else "stuck" if self.stuck else None

    def _weigh(self, door: Door, others: AgainstOtherDoors) -> None:
        counts = door.up + door.down > 0
        self.unseen = 0.0 if counts else _FADE_A_MINUTE * self.unseen + self.net
        self.uncounted[0] = 0.0 if door.up else max(self.uncounted[0] + self.net, 0)
        self.uncounted[1] = 0.0 if door.down else max(self.uncounted[1] - self.net, 0)
        # A tracker's mistakes can seem to go through a door that is seldom used, so one way needs more proof.
        one_way = any(self.uncounted[way] >= _UNCOUNTED_BEACONS and others.is_overdue(way) for way in (0, 1))
        self.stuck = (
            one_way
            or abs(self.unseen) >= (1 + self.short_cut) * _UNCOUNTED_BEACONS
            or (self.stuck and not counts)
        )
        if product := self.net * (door.up - door.down):
            product = copysign(sqrt(abs(product)), product)
            self.agreement = _FADE_A_MINUTE * self.agreement + product
            self.squares = _FADE_A_MINUTE**2 * self.squares + product**2
            score = self.agreement / sqrt(self.squares + 1)
            self.backwards = score < (_WITH_BEACONS if self.backwards else _AGAINST_BEACONS)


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


def below_zero_slack(variance: Floats) -> Floats:
    slack: Floats = np.maximum(_BELOW_ZERO_ERRORS * np.sqrt(variance), _BELOW_ZERO_PEOPLE)
    return slack


def backwards_doors(through: Floats, crossings: Floats, slack: Floats, known: Floats) -> Floats:
    """For each door, -1 if it seems mounted backwards and 1 if not, given the `known` signs so far.

    No zone can hold fewer than nobody. `through`[zone, door] is the incidence, `crossings` each door's people
    up and down since the building was empty, and `slack` how far below zero each zone may be by chance.
    """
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
