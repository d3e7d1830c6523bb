"""Door counters and guards' counts, brought to bear on the estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.beacon_count import BeaconCount
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.counter_errors import CounterErrors
from galleria_analytics.people.door_count import DoorCount
from galleria_analytics.people.door_faults import (
    LEAST_STAYING,
    AgainstBeacons,
    AgainstOtherDoors,
    BeaconMoves,
    CounterFault,
    FaultKind,
    fault_began,
)
from galleria_analytics.people.door_ledger import DoorLedger, Pair, Zones, incidence
from galleria_analytics.people.estimate import Crowd, Estimate, capacities
from galleria_analytics.people.evidence import MINUTE, Counts, GuardCount, Tracked
from galleria_analytics.people.fusion import Fusion, error_scale
from galleria_floorplans import Plan

GUARD_ERROR = 0.07
"""The standard error of a guard's count, as a share."""
_SURPRISE = 2.5
_GUARD_MATTERS_SECONDS = 1800.0
_TIMING_VARIANCE = 0.5
"""Beacons and counters do not see a crossing at quite the same moment."""
_UNKNOWN_VARIANCE = 1e5
_STAYING_WITHOUT_BEACONS = 0.93
_BIAS_LASTS_MINUTES = 30
"""Beacons correct a drift within about so long, so a bias adds up for no longer."""
_NOBODY = 2.0
_FORGETTING, _WIDER = 2.0, 1.4
"""Beside counters, the prior's errors prove to change this much faster than its beacons, and to vary more."""
_WIDER_A_TILT = 15.0
_TILT_STAYING = 0.9995
_MOST_FAULTS = 1000


@dataclass(frozen=True)
class CounterState:
    """`lean` is the share by which it counts more going up than down, once that has been `learned`."""

    door: Pair
    last_row: float
    spacing: float
    fault: CounterFault | None
    learned: bool
    lean: float
    noise: float


class Corrections:
    def __init__(self, plan: Plan) -> None:
        self.ledger = DoorLedger()
        self.fusion = Fusion(len(plan.rooms))
        self.errors = CounterErrors()
        self.scale = 1.0
        """People for each one that the counters give."""
        self.faults: dict[Pair, CounterFault] = {}
        self.past_faults: tuple[CounterFault, ...] = ()
        self._rooms, self._capacity = len(plan.rooms), capacities(plan)
        self._neighbours = plan.neighbours
        self._zones = Zones(plan)
        self._alone = DoorCount(plan, self._zones, self.ledger, self.fusion, self.errors)
        self._moves = BeaconMoves()
        self._watches: dict[Pair, AgainstBeacons] = {}
        self._quiet: dict[Pair, AgainstOtherDoors] = {}
        self._by_beacons: dict[Pair, FaultKind] = {}
        self._in_use: set[Pair] = set()
        self._spoilt: set[Pair] = set()
        self._guards: Sequence[GuardCount] = ()
        self._guard_time: dict[int, float] = {}
        self._surprises: dict[int, float] = {}
        self._complete = True
        self._time = self._aged = -inf
        self._variance = np.zeros(self._rooms + 1)
        self._corrected: Floats | None = None
        self._latest: Estimate | None = None

    @property
    def has_doors(self) -> bool:
        return bool(self.ledger.doors)

    @property
    def sound_doors(self) -> set[Pair]:
        return self.ledger.doors.keys() - self.faults.keys() - self._by_beacons.keys()

    def counters(self) -> list[CounterState]:
        errors = self.errors
        figures = zip(
            (np.abs(errors.bias).sum(axis=1) > 0).tolist(),
            (errors.bias @ (1, -1)).tolist(),
            errors.noise.tolist(),
            strict=True,
        )
        return [
            CounterState(pair, door.last_row, door.spacing, self.faults.get(pair), *learned)
            for (pair, door), learned in zip(self.ledger.doors.items(), figures, strict=True)
        ]

    def take(self, tracked: Tracked, counts: Counts, complete: bool, staying: Floats) -> None:
        self._time, self._guards, self._complete = tracked.time, counts.guards, complete
        if counts.guards or self._guard_time:
            times = self._guard_time | {count.room: count.time for count in counts.guards}
            self._guard_time = {
                room: at for room, at in times.items() if at > tracked.time - _GUARD_MATTERS_SECONDS
            }
        if not (counts.doors or self.has_doors):
            return
        self.ledger.take(tracked.time, counts.doors, complete)
        if counts.doors:
            flows = self.ledger.flows()
            self.fusion.counted = self.fusion.counted + self._ends @ self.errors.take(flows) * self.scale
            self._doubt(self.errors.noise * flows.sum(axis=1))
        moves = self._moves.since_last(tracked, staying)
        if len(tracked.room) or self._watches:
            self._by_beacons, crossings = {}, float(self.ledger.flows().sum())
            for pair, door in self.ledger.doors.items():
                quiet = self._quiet.setdefault(pair, AgainstOtherDoors())
                stuck = quiet.is_stuck(door, crossings, seen_enough=staying[-1] < LEAST_STAYING)
                if pair not in self._watches:
                    low, high = (set(self._neighbours[room]) if room != OUT else set() for room in pair)
                    self._watches[pair] = AgainstBeacons(short_cut=not low.isdisjoint(high))
                kind = self._watches[pair].judge(door, moves, quiet)
                kind = kind or ("stuck" if stuck else None)
                if kind:
                    self._by_beacons[pair] = kind

    def correct(self, prior: Estimate, count: BeaconCount, staying: Floats, moment: Moment) -> Estimate:
        """`prior` is `count` as an estimate."""
        if not (self.has_doors or self._guard_time):
            return prior
        fusion, doors = self.fusion, self.ledger.doors
        self._name_faults(self._by_beacons | {pair: "silent" for pair, door in doors.items() if door.silent})
        variance = count.variance + self._guards_surprise(prior)
        unchanged = prior.people is self._corrected and not any(
            door.up or door.down for door in doors.values()
        )
        if self._latest and unchanged and not (self._guards or moment.night):
            return replace(self._latest, time=prior.time)
        empty = not (prior.beacons.any() or self._guard_time) and (moment.night or moment.closed)
        # Those who have just come in bring errors of their own.
        growth = np.sqrt(np.minimum((self._variance + 1e-9) / (variance + 1e-9), 1))
        turnover = np.zeros_like(variance)
        if self._complete or self._guards or self.ledger.flows().any():
            self._age(np.minimum(staying, growth) ** _FORGETTING)
        else:
            # This minute's counts are still to come. Until then the last correction stands.
            turnover = variance * (
                1 - np.minimum(staying, growth) ** (2 * min((self._time - self._aged) / MINUTE, 2))
            )
        self._variance, self._corrected = variance, prior.people
        zones = self._ready_zones()
        watched = self._zones.of(frozenset(self._in_use), frozenset(doors) - self._in_use, street_open=True)
        alone = watched[watched.sum(axis=1) == 1].any(axis=0)
        misplaced = count.tilt.sum() / max(prior.inside, 1)
        wider = np.where(np.append(alone, watched.any(axis=0).all()), _WIDER + _WIDER_A_TILT * misplaced, 1.0)
        errors = error_scale(np.zeros_like(variance) if empty else variance * wider, count.tilt)
        if len(zones):
            noise = _TIMING_VARIANCE + zones @ count.flicker / zones.sum(axis=1)
            fusion.add_drift(_BIAS_LASTS_MINUTES * self.errors.from_bias(self._ends, self.ledger.flows()))
            if empty or (not prior.beacons.any() and prior.inside + prior.inside_variance < _NOBODY):
                whole = self._zones.of(
                    frozenset(doors) - self._spoilt, frozenset(self._spoilt), street_open=True
                )
                self.errors.learn(whole @ self._ends)
                self._spoilt = set()
            fusion.observe(zones @ errors, zones, zones @ (fusion.counted - prior.people), noise)
        self._hear_guards(prior.people, errors, None)
        change, by_room, inside = fusion.read(errors, None)
        self._latest = replace(
            prior,
            people=np.maximum(prior.people + change, prior.least),
            variance=np.minimum(by_room + turnover[:-1], np.maximum(by_room, prior.variance)),
            inside_variance=min(inside + turnover[-1], max(inside, prior.inside_variance)),
            doubtful=prior.doubtful & ~alone,
            by_doors=watched.sum(axis=0) > 0,
            guard_time=self._guard_time,
        )
        return self._latest

    def by_doors_alone(self, now: float, moment: Moment, minute_of_day: int) -> Estimate:
        fusion, ledger, hour = self.fusion, self.ledger, min(minute_of_day // 60, 23)
        reported = any(door.last_row > now - MINUTE for door in ledger.doors.values())
        due = reported or self._guard_time or moment.night or moment.changeover or minute_of_day % 5 == 4
        if self._latest and not due:
            return replace(self._latest, time=now)
        faults = self._alone.faults(moment, min(minute_of_day, 1439))
        self._name_faults(faults)
        missed = [door.swing * min(door.missed, 3) for door in ledger.doors.values()]
        if any(missed):
            self._doubt(np.array(missed))
        if moment.night or moment.changeover:
            self._alone.settle(moment, faults)
        prior = self._alone.prior(now, hour)
        if self._guard_time:
            self._age(np.full(self._rooms + 1, _STAYING_WITHOUT_BEACONS))
            change, variance, _ = fusion.read(prior.errors, prior.drift)
            for count in self._guards:
                gap = (count.people - prior.base[count.room] - change[count.room]) ** 2
                if gap > _SURPRISE**2 * variance[count.room]:
                    fusion.add_drift(np.diag(gap * (np.arange(self._rooms) == count.room)))
            self._hear_guards(prior.base, prior.errors, prior.drift)
        change, variance, inside = fusion.read(prior.errors, prior.drift)
        people, variance = np.maximum(prior.base + change, 0), variance + prior.more_variance[:-1]
        doubtful = prior.doubtful.copy()
        doubtful[list(self._guard_time)] = False
        if doubtful.any() and not moment.closed:
            usual, squares = self._alone.usual(hour)
            if not usual.any():
                squares = np.nan_to_num(self._capacity / 2, posinf=0.0) ** 2
            elif "silent" in faults.values() or "stuck" in faults.values():
                people = np.where(doubtful, usual, people)
            unknown = np.where(doubtful, np.maximum(squares, people**2), 0.0)
            variance, inside = variance + unknown, inside + float(np.sqrt(unknown).sum() ** 2)
        elif minute_of_day % 60 == 29:
            self._alone.remember(hour, people)
        nobody = np.zeros(self._rooms)
        self._latest = Estimate(
            now,
            people,
            variance,
            inside + float(prior.more_variance[-1]),
            beacons=nobody,
            least=nobody,
            doubtful=doubtful,
            crowd=Crowd(1.0),
            by_doors=~prior.doubtful,
            guard_time=self._guard_time,
        )
        return self._latest

    @property
    def _ends(self) -> Floats:
        return incidence(tuple(self.ledger.doors), self._rooms)

    def _doubt(self, variance: Floats) -> None:
        """For each door, people who may have passed it uncounted."""
        self.fusion.add_drift((self._ends * variance) @ self._ends.T)

    def _age(self, staying_a_minute: Floats) -> None:
        staying_a_minute = np.append(staying_a_minute, np.full(self._rooms, _TILT_STAYING))
        self.fusion.age(staying_a_minute ** min((self._time - self._aged) / MINUTE, 1000))
        self._aged = self._time

    def _ready_zones(self) -> Floats:
        """A door that comes into use has an unknown past, and one that fails has misled the filter."""
        doors = self.ledger.doors
        if not doors:
            return np.empty((0, self._rooms))
        sound = self.sound_doors
        if self._in_use - sound:
            self.fusion.age(np.append(np.zeros(self._rooms + 1), np.full(self._rooms, 0.7)))
        unknown = [
            pair in sound and (pair not in self._in_use or door.missed > 0) for pair, door in doors.items()
        ]
        if any(unknown):
            self._doubt(_UNKNOWN_VARIANCE * np.array(unknown))
        self._in_use = sound
        self._spoilt |= {pair for pair, door in doors.items() if door.missed or pair not in sound}
        ready = frozenset(pair for pair in sound if doors[pair].up_to_date)
        return self._zones.of(ready, frozenset(doors) - ready, street_open=True)

    def _guards_surprise(self, prior: Estimate) -> Floats:
        """A count far outside a room's band shows that the band was too narrow, for as long as it matters."""
        for count in self._guards:
            gap = (count.people - float(prior.people[count.room])) ** 2
            self._surprises[count.room] = gap if gap > _SURPRISE**2 * prior.variance[count.room] else 0.0
        variance = np.zeros(self._rooms + 1)
        for room, time in self._guard_time.items():
            variance[room] = self._surprises.get(room, 0.0) * (
                1 - (self._time - time) / _GUARD_MATTERS_SECONDS
            )
        variance[-1] = variance.sum()
        return variance

    def _hear_guards(self, base: Floats, errors: Floats, drift: Floats | None) -> None:
        for count in self._guards:
            room = slice(count.room, count.room + 1)
            noise = np.array([max(GUARD_ERROR * count.people, 0.5) ** 2])
            self.fusion.observe(
                errors[room], None if drift is None else drift[room], count.people - base[room], noise
            )

    def _name_faults(self, found: Mapping[Pair, FaultKind]) -> None:
        if not (found or self.faults):
            return
        ended = [each for pair, each in self.faults.items() if found.get(pair) != each.kind]
        self.past_faults = (*self.past_faults, *(replace(each, until=self._time) for each in ended))[
            -_MOST_FAULTS:
        ]
        lasting = {pair: each for pair, each in self.faults.items() if each not in ended}
        self.faults = {
            pair: lasting.get(pair)
            or CounterFault(pair, kind, fault_began(self.ledger.doors[pair], kind, self._time))
            for pair, kind in found.items()
        }
