"""People from door counters alone: in less out, from zero whenever the building is empty."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.doors.counters import Counters
from galleria_analytics.people.doors.faults import (
    AgainstEarlierDays,
    AgainstOtherDoors,
    FaultKind,
    backwards_doors,
    below_zero_slack,
)
from galleria_analytics.people.doors.ledger import Pair
from galleria_analytics.people.estimate import Crowd, Estimate, capacities
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.fusion import Fusion, error_scale
from galleria_analytics.people.guards import Guards
from galleria_analytics.people.habits import room_shares
from galleria_floorplans import Plan

_EVENNESS = 2.8
"""How evenly people are taken to spread over rooms that are counted only together."""
_MOST_MISSED = 30
_STAYING = 0.93
_EMPTY_WITHIN_ERRORS = 3.5
_SHORT_GAP_SECONDS = 1800.0
_FEWEST_TRAPPED, _NOBODY_LEAVES_SECONDS = 50, 8 * 3600.0
_LAST_TO_LEAVE = 2
_NEARLY_EMPTY = 1.0
_REMEMBERED_DAYS = 14


class DoorsAlone:
    def __init__(self, plan: Plan, fusion: Fusion, counters: Counters, guards: Guards) -> None:
        self._fusion, self._counters, self._guards = fusion, counters, guards
        self._rooms, self._shares, self._capacity = len(plan.rooms), room_shares(plan), capacities(plan)
        self._latest = replace(Estimate.of_nobody(plan, 0.0), crowd=Crowd(1.0))
        self._lift = np.zeros(self._rooms)
        """What had to be added since the building was empty, to keep every zone from falling below zero."""
        self._signs: Floats = np.empty(0)
        self._spoilt: set[Pair] = set()
        """The doors whose count since then lacks something."""
        self._lost: set[Pair] = set()
        """Those of them that stay spoilt, even if a short silence ends."""
        self._emptyings, self._all_in_since = 0, np.inf
        self._watches: dict[Pair, tuple[AgainstEarlierDays, AgainstOtherDoors]] = {}
        self._usual = np.zeros((3, 24, self._rooms))

    def estimate(self, now: float, moment: Moment, minute_of_day: int) -> Estimate:
        doors, hour = self._counters.ledger.doors.values(), min(minute_of_day // 60, 23)
        reported = any(door.last_row > now - MINUTE for door in doors)
        if not (
            reported or self._guards.times or moment.night or moment.changeover or minute_of_day % 5 == 4
        ):
            return replace(self._latest, time=now)
        faults = self._faults(now, moment, hour, whole_hour=minute_of_day % 60 == 59)
        self._counters.name_faults(faults, now)
        if any(missed := [door.swing * min(door.missed, _MOST_MISSED) ** 1.5 for door in doors]):
            self._counters.doubt(np.array(missed))
        if moment.night or (moment.changeover and self._may_be_empty()):
            self._start_again(faults)
        estimate = self._counted(now, hour)
        if estimate.doubtful.any() and not moment.closed:
            estimate = self._with_the_usual(
                estimate, hour, counting=not {"silent", "stuck"} & set(faults.values())
            )
        elif minute_of_day % 60 == 29 and not self._spoilt:
            self._usual[:, hour] *= 1 - 1 / _REMEMBERED_DAYS
            self._usual[:, hour] += estimate.people ** np.arange(3)[:, None]
        self._latest = estimate
        return estimate

    def _faults(self, now: float, moment: Moment, hour: int, whole_hour: bool) -> dict[Pair, FaultKind]:
        """One that is backwards is read the other way round. Any other fault spoils its door's count."""
        ledger, faults = self._counters.ledger, dict[Pair, FaultKind]()
        self._signs = np.append(self._signs, np.ones(len(ledger.doors) - len(self._signs)))
        crossings = float(ledger.flows().sum())
        for pair, door in ledger.doors.items():
            by_days, by_doors = self._watches.setdefault(pair, (AgainstEarlierDays(), AgainstOtherDoors()))
            collapsed = by_days.has_collapsed(door, moment, hour, whole_hour and door.up_to_date)
            stuck = by_doors.is_stuck(door, crossings, seen_enough=self._emptyings > 1)
            if door.silent or stuck or collapsed:
                faults[pair] = "silent" if door.silent else "stuck" if stuck else "collapsed"
        if one_way := self._lets_nobody_out(now):
            faults.setdefault(one_way, "stuck")
        for pair, door in ledger.doors.items():
            if pair in faults or (door.missed > 1 and door.missed * door.spacing > _SHORT_GAP_SECONDS):
                self._spoilt.add(pair)
            elif door.woke or (door.missed and pair not in self._lost):
                self._spoilt.discard(pair)
            if pair in self._spoilt and not door.silent:
                self._lost.add(pair)
        if crossings:
            self._explain_shortfall()
        for pair, sign in zip(ledger.doors, self._signs.tolist(), strict=True):
            if sign < 0:
                faults.setdefault(pair, "backwards")
        return faults

    def _lets_nobody_out(self, now: float) -> Pair | None:
        """The busiest street door, if nobody has left by any for hours, or while the building overfilled."""
        rows = zip(self._counters.ledger.doors, self._counters.errors.crossings.tolist(), strict=True)
        street = [(came, went, pair) for pair, (came, went) in rows if pair[0] == OUT]
        came = sum(each[0] for each in street)
        if came < _FEWEST_TRAPPED or any(each[1] for each in street):
            self._all_in_since = np.inf
            return None
        self._all_in_since = min(self._all_in_since, now)
        overfull = came > 1.5 * self._capacity.sum()
        return max(street)[2] if overfull or now - self._all_in_since > _NOBODY_LEAVES_SECONDS else None

    def _explain_shortfall(self) -> None:
        """A zone far below nobody has a way in that is stuck, or else a door that is backwards."""
        zones, counters = self._zones(), self._counters
        zones = zones[zones @ self._lacking(zones) == 0]
        through, crossings = zones @ counters.ends, counters.errors.crossings
        slack = below_zero_slack(((zones @ self._covariance()) * zones).sum(axis=1))
        short = through @ (self._signs * (crossings @ (1, -1))) < -slack
        watches = [self._watches[pair][1] for pair in counters.ledger.doors]
        for zone, allowed in zip(through[short], slack[short], strict=True):
            ways_in = [
                (watches[door], int(zone[door] * self._signs[door] < 0))
                for door in np.flatnonzero(zone).tolist()
            ]
            watch, way = max(ways_in, key=lambda each: each[0].missing(each[1]))
            if watch.missing(way) >= allowed and watch.quiet[way] > watch.longest[way] / 2:
                watch.accused[way] = True
                return
        if (
            short.any()
            and ((signs := backwards_doors(through, crossings, slack, self._signs)) != self._signs).any()
        ):
            self._signs, self._lift = signs, np.zeros(self._rooms)

    def _may_be_empty(self) -> bool:
        """Between slots: nobody is still leaving, and the count allows that nobody is left."""
        doors = self._counters.ledger.doors.values()
        leaving = sum(door.down for door in doors if door.pair[0] == OUT)
        inside, variance = (
            (self._fusion.by_counters[0] + self._turned()).sum(),
            max(self._covariance().sum(), 0),
        )
        allowed = inside <= _EMPTY_WITHIN_ERRORS * np.sqrt(variance + 1) or any(
            low == OUT for low, _ in self._spoilt
        )
        return allowed and leaving <= _LAST_TO_LEAVE and all(door.up_to_date for door in doors)

    def _start_again(self, faults: Mapping[Pair, FaultKind]) -> None:
        zones, ends = self._zones(), self._counters.ends
        turned = np.abs(zones @ ends) @ (self._signs < 0)
        self._counters.errors.learn(zones[zones @ self._lacking(zones) + turned == 0] @ ends)
        self._fusion.start_empty(_NEARLY_EMPTY / self._rooms)
        self._spoilt = {pair for pair, kind in faults.items() if kind != "backwards"}
        self._lost = set()
        self._lift, self._emptyings = np.zeros(self._rooms), self._emptyings + 1

    def _counted(self, now: float, hour: int) -> Estimate:
        fusion, guards, counters, zones = self._fusion, self._guards, self._counters, self._zones()
        (people, cover), turned = fusion.by_counters, self._turned()
        people = people + turned
        for zone in zones[zones @ (people + self._lift) < 0]:
            # Whoever a zone lacks is most likely counted in those that share its doors.
            shared = cover @ zone + 1e-6 * zone
            self._lift = self._lift - shared / (zone @ shared) * min(zone @ (people + self._lift), 0)
        weight = self._usual_at(hour)[0] + self._shares
        spread = (zones.T * weight[:, None] / (zones @ weight)) @ zones
        base, errors = (
            spread @ (fusion.counted + turned + self._lift),
            _split_errors(zones, spread, people + self._lift),
        )
        if guards.times:
            fusion.age(np.full(self._rooms + 1, _STAYING), now)
            change, variance, _ = fusion.read(errors, -spread)
            fusion.add_drift(np.diag(guards.surprise(base + change, variance)))
            guards.tell(fusion, base, errors, -spread)
        change, variance, inside = fusion.read(errors, -spread)
        unreported = [door.unreported(now) for door in counters.ledger.doors.values()]
        ends = spread @ counters.ends
        beyond = (ends * unreported) @ ends.T + counters.errors.from_bias(ends, counters.errors.crossings)
        lacking = self._lacking(zones) > 0
        return replace(
            self._latest,
            time=now,
            people=np.maximum(base + change, 0),
            variance=variance + np.maximum(beyond.diagonal(), 0),
            inside_variance=inside + max(float(beyond.sum()), 0),
            doubtful=lacking,
            by_doors=~lacking,
            guard_time=guards.times,
        )

    def _with_the_usual(self, estimate: Estimate, hour: int, counting: bool) -> Estimate:
        """Rooms that lack a street door's count may hold anything from nobody to far more than usual."""
        (usual, squares), people = self._usual_at(hour), estimate.people
        doubt = estimate.doubtful * self._guards.staleness(estimate.time, self._rooms)
        if not usual.any():
            squares = np.nan_to_num(self._capacity / 2, posinf=10.0) ** 2
        elif not counting:
            people = people + doubt * (usual - people)
        unknown = doubt * np.maximum(squares, people**2)
        inside = estimate.inside_variance + float(np.sqrt(unknown).sum() ** 2)
        return replace(estimate, people=people, variance=estimate.variance + unknown, inside_variance=inside)

    def _usual_at(self, hour: int) -> tuple[Floats, Floats]:
        """The mean and the mean square of each room's people at this hour of earlier days."""
        weight, people, squares = self._usual[:, hour]
        return people / np.maximum(weight, 1e-9), squares / np.maximum(weight, 1e-9)

    def _turned(self) -> Floats:
        """What reading the backwards counters the other way round adds to each room."""
        change: Floats = self._counters.ends @ (
            (self._signs - 1) * (self._counters.errors.crossings @ (1, -1))
        )
        return change

    def _covariance(self) -> Floats:
        errors = self._counters.errors
        return self._fusion.by_counters[1] + errors.from_bias(self._counters.ends, errors.crossings)

    def _zones(self) -> Floats:
        spoilt = frozenset(self._spoilt)
        return self._counters.zones.of(
            frozenset(self._counters.ledger.doors) - spoilt, spoilt, street_open=False
        )

    def _lacking(self, zones: Floats) -> Floats:
        """Above 0 for the rooms of each zone whose count lacks a street door."""
        lacking = np.full(self._rooms, float(all(low != OUT for low, _ in self._counters.ledger.doors)))
        lacking[[room for outer, room in self._spoilt if outer == OUT]] = 1
        marks: Floats = zones.T @ (zones @ lacking)
        return marks


def _split_errors(zones: Floats, spread: Floats, people: Floats) -> Floats:
    """A zone's people are split between its rooms as by a Dirichlet law, which tightens with their number."""
    together, others = zones.T @ np.maximum(zones @ people, 0), zones.T @ (zones.sum(axis=1) - 1)
    share = (spread.diagonal() + 1 / (others + 1)) / 2
    variance = together**2 * share * (1 - share) / np.maximum(_EVENNESS * others, 1) + together * share
    return error_scale(np.append(variance, 0), np.zeros(len(people)), zones)
