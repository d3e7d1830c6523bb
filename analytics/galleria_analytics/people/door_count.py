"""People from door counters alone: in less out, from zero whenever the building is empty."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.counter_errors import CounterErrors
from galleria_analytics.people.door_faults import (
    AgainstEarlierDays,
    AgainstOtherDoors,
    FaultKind,
    backwards_doors,
    below_zero_slack,
)
from galleria_analytics.people.door_ledger import DoorLedger, Pair, Zones, incidence
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.fusion import Fusion, error_scale
from galleria_analytics.people.habits import room_shares
from galleria_floorplans import Plan

_EVENNESS = 2.8
_EMPTY_WITHIN_ERRORS = 3.5
_LAST_TO_LEAVE = 2
_NEARLY_EMPTY = 1.0
_REMEMBERED_DAYS = 14


@dataclass(frozen=True, eq=False)
class DoorPrior:
    """People are `base` + `errors` · error + `drift` · drift, in the terms of `Fusion`."""

    base: Floats
    errors: Floats
    drift: Floats
    more_variance: Floats
    """The variance from counters' biases and from what they have yet to report: in each room, and in all."""
    doubtful: Bools


class DoorCount:
    def __init__(
        self, plan: Plan, zones: Zones, ledger: DoorLedger, fusion: Fusion, errors: CounterErrors
    ) -> None:
        self._ledger, self._fusion, self._errors = ledger, fusion, errors
        self._zones, self._rooms, self._shares = zones, len(plan.rooms), room_shares(plan).astype(float)
        self._lift = np.zeros(self._rooms)
        """What had to be added since the building was empty, to keep every zone from falling below zero."""
        self._signs: Floats = np.empty(0)
        self._spoilt: set[Pair] = set()
        self._emptyings = 0
        self._quiet: dict[Pair, AgainstOtherDoors] = {}
        self._days: dict[Pair, AgainstEarlierDays] = {}
        self._usual = np.zeros((3, 24, self._rooms))

    def faults(self, moment: Moment, minute_of_day: int) -> dict[Pair, FaultKind]:
        """A counter that is backwards is read the other way round. Any other fault spoils its door's count."""
        ledger, faults = self._ledger, dict[Pair, FaultKind]()
        self._signs = np.append(self._signs, np.ones(len(ledger.doors) - len(self._signs)))
        crossings, hour = float(ledger.flows().sum()), minute_of_day // 60
        for pair, door in ledger.doors.items():
            days, quiet = (
                self._days.setdefault(pair, AgainstEarlierDays()),
                self._quiet.setdefault(pair, AgainstOtherDoors()),
            )
            collapsed = days.has_collapsed(door, moment, hour, minute_of_day % 60 == 59 and door.up_to_date)
            stuck = quiet.is_stuck(door, crossings, self._emptyings > 1)
            if door.silent or stuck or collapsed:
                faults[pair] = "silent" if door.silent else "stuck" if stuck else "collapsed"
        self._spoilt |= {pair for pair, door in ledger.doors.items() if door.missed > 1} | faults.keys()
        if crossings and not self._spoilt:
            self._explain_shortfall()
        turned = {pair for pair, sign in zip(ledger.doors, self._signs.tolist(), strict=True) if sign < 0}
        for pair in turned:
            faults.setdefault(pair, "backwards")
        return faults

    def _explain_shortfall(self) -> None:
        """A zone far below nobody has a door that is backwards, or else a way in that is stuck."""
        zones, pairs = self._sound_zones(), tuple(self._ledger.doors)
        through, crossings = zones @ self._ends, self._errors.crossings
        slack = below_zero_slack(((zones @ self._covariance()) * zones).sum(axis=1))
        signs = backwards_doors(through, crossings, slack, self._signs)
        if (signs != self._signs).any():
            self._signs, self._lift = signs, np.zeros(self._rooms)
            return
        for zone in through[through @ (signs * (crossings @ (1, -1))) < -slack]:
            ways_in = [
                (self._quiet[pairs[door]], int(zone[door] < 0)) for door in np.flatnonzero(zone).tolist()
            ]
            watch, way = max(ways_in, key=lambda each: each[0].missing(each[1]))
            watch.accused[way] = watch.missing(way) >= slack.min()

    def settle(self, moment: Moment, faults: Mapping[Pair, FaultKind]) -> None:
        """Starts again from zero at night, and between slots if the count allows that nobody is left."""
        ledger, fusion, zones = self._ledger, self._fusion, self._sound_zones()
        people, cover = fusion.by_counters[0] + self._turned(), self._covariance()
        if not moment.night:
            leaving = sum(door.down for door in ledger.doors.values() if door.pair[0] == OUT)
            reported = all(door.up_to_date for door in ledger.doors.values())
            street_sound = all(pair[0] != OUT for pair in self._spoilt)
            unlikely = people.sum() > _EMPTY_WITHIN_ERRORS * np.sqrt(max(cover.sum(), 0) + 1)
            if not (moment.changeover and reported and leaving <= _LAST_TO_LEAVE) or (
                street_sound and unlikely
            ):
                return
        turned = np.abs(zones @ self._ends) @ (self._signs < 0)
        sound = zones[zones @ self._doubtful(zones) + turned == 0]
        self._errors.learn(sound @ self._ends)
        fusion.start_empty(_NEARLY_EMPTY / self._rooms)
        self._lift, self._spoilt = (
            np.zeros(self._rooms),
            {pair for pair, kind in faults.items() if kind != "backwards"},
        )
        self._emptyings += 1

    def prior(self, now: float, hour: int) -> DoorPrior:
        ledger, fusion, zones = self._ledger, self._fusion, self._sound_zones()
        (people, cover), turned = fusion.by_counters, self._turned()
        people = people + turned
        for zone in zones[zones @ (people + self._lift) < 0]:
            # Whoever a zone lacks is most likely counted in those that share its doors.
            shared = cover @ zone + 1e-6 * zone
            self._lift = self._lift - shared / (zone @ shared) * min(zone @ (people + self._lift), 0)
        usual, _ = self.usual(hour)
        weight = usual + self._shares
        spread = (zones.T * weight[:, None] / (zones @ weight)) @ zones
        # A zone's people are split between its n rooms as by a Dirichlet law that tightens with n.
        together, others = (
            zones.T @ np.maximum(zones @ (people + self._lift), 0),
            zones.T @ (zones.sum(axis=1) - 1),
        )
        share = (spread.diagonal() + 1 / (others + 1)) / 2
        variance = together**2 * share * (1 - share) / np.maximum(_EVENNESS * others, 1) + together * share
        errors = error_scale(np.append(variance, 0), np.zeros(self._rooms), zones)
        waiting = [
            door.swing * min((now - door.last_row) / door.spacing, 1.5) ** 2
            if door.spacing > MINUTE and not door.up_to_date
            else 0.0
            for door in ledger.doors.values()
        ]
        ends = spread @ self._ends
        beyond = (ends * waiting) @ ends.T + self._errors.from_bias(ends, self._errors.crossings)
        more_variance = np.maximum(np.append(beyond.diagonal(), beyond.sum()), 0)
        return DoorPrior(
            spread @ (fusion.counted + turned + self._lift),
            errors,
            -spread,
            more_variance,
            self._doubtful(zones) > 0,
        )

    def usual(self, hour: int) -> tuple[Floats, Floats]:
        """The mean and the mean square of each room's people at this hour of earlier days."""
        weight, people, squares = self._usual[:, hour]
        return people / np.maximum(weight, 1e-9), squares / np.maximum(weight, 1e-9)

    def remember(self, hour: int, people: Floats) -> None:
        """Called once an hour. Only rooms that are counted by themselves show how people spread."""
        if not self._spoilt:
            self._usual[:, hour] *= 1 - 1 / _REMEMBERED_DAYS
            self._usual[:, hour] += people ** np.arange(3)[:, None]

    @property
    def _ends(self) -> Floats:
        return incidence(tuple(self._ledger.doors), self._rooms)

    def _turned(self) -> Floats:
        """What reading the backwards counters the other way round adds to each room."""
        change: Floats = self._ends @ ((self._signs - 1) * (self._errors.crossings @ (1, -1)))
        return change

    def _covariance(self) -> Floats:
        return self._fusion.by_counters[1] + self._errors.from_bias(self._ends, self._errors.crossings)

    def _sound_zones(self) -> Floats:
        spoilt = frozenset(self._spoilt)
        return self._zones.of(frozenset(self._ledger.doors) - spoilt, spoilt, street_open=False)

    def _doubtful(self, zones: Floats) -> Floats:
        """Above 0 for the rooms of each zone whose count lacks a street door."""
        lacking = np.zeros(self._rooms)
        lacking[[room for outer, room in self._spoilt if outer == OUT]] = 1
        marks: Floats = zones.T @ (zones @ lacking)
        return marks
