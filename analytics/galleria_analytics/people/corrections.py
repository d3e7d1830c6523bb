"""Door counters and guards' counts, brought to bear on what the beacons say."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats
from galleria_analytics.people.beacon_count import BeaconCount
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.doors.counters import Counters
from galleria_analytics.people.doors.faults import (
    LEAST_STAYING,
    AgainstBeacons,
    AgainstOtherDoors,
    BeaconMoves,
    FaultKind,
)
from galleria_analytics.people.doors.ledger import Pair
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.evidence import MINUTE, Tracked
from galleria_analytics.people.fusion import Fusion, error_scale
from galleria_analytics.people.guards import Guards
from galleria_floorplans import Plan

_TIMING_VARIANCE = 0.5
"""Beacons and counters do not see a crossing at quite the same moment."""
_UNKNOWN_VARIANCE = 1e5
_BIAS_LASTS_MINUTES = 30
"""Beacons correct a drift within about so long, so a bias adds up for no longer."""
_NOBODY = 2.0
_FORGETTING, _WIDER, _WIDER_A_TILT = 2.0, 1.4, 15.0
"""Beside counters, the prior's errors prove to change this much faster than its beacons, and to vary more."""


class Corrections:
    def __init__(self, plan: Plan, fusion: Fusion, counters: Counters, guards: Guards) -> None:
        self._neighbours = plan.neighbours
        self._fusion, self._counters, self._guards = fusion, counters, guards
        self._moves = BeaconMoves()
        self._watches: dict[Pair, tuple[AgainstBeacons, AgainstOtherDoors]] = {}
        self._in_use: set[Pair] = set()
        self._spoilt: set[Pair] = set()
        self._variance: Floats = np.zeros(len(plan.rooms) + 1)
        self._latest: tuple[Estimate, Estimate] | None = None
        """The last prior that was corrected, and the result."""

    def find_faults(self, tracked: Tracked, staying: Floats) -> None:
        ledger, faults = self._counters.ledger, dict[Pair, FaultKind]()
        moves, crossings = self._moves.since_last(tracked, staying), float(ledger.flows().sum())
        for pair, door in ledger.doors.items():
            if pair not in self._watches:
                low, high = (set(self._neighbours[room]) if room != OUT else set() for room in pair)
                self._watches[pair] = AgainstBeacons(short_cut=not low.isdisjoint(high)), AgainstOtherDoors()
            by_beacons, by_doors = self._watches[pair]
            # Where visits are shorter than a minute, the beacons do not show which doors they took.
            quiet = by_doors.is_stuck(door, crossings, seen_enough=staying[-1] < LEAST_STAYING)
            kind = by_beacons.judge(door, moves, by_doors) or ("stuck" if quiet else None)
            if kind := "silent" if door.silent else kind:
                faults[pair] = kind
        self._counters.name_faults(faults, tracked.time)

    def correct(
        self, prior: Estimate, count: BeaconCount, staying: Floats, moment: Moment, complete: bool
    ) -> Estimate:
        """`prior` is `count` as an estimate. Unless `complete`, this minute's counts may be still to come."""
        fusion, guards, ledger = self._fusion, self._guards, self._counters.ledger
        if not (ledger.doors or guards.times):
            self._latest = None
            return prior
        surprise = guards.lasting_surprise(prior.time, prior.people, prior.variance)
        variance = count.variance + np.append(surprise, surprise.sum())
        # Those who have just come in bring errors of their own.
        staying = np.minimum(staying, np.sqrt((self._variance + 1e-9) / (variance + 1e-9)))
        if self._latest and not (guards.new or ledger.flows().any() or moment.night):
            if prior.people is self._latest[0].people:
                return replace(self._latest[1], time=prior.time)
            if not complete and prior.time - self._latest[0].time <= 2 * MINUTE:
                return _held(prior, *self._latest, variance, staying)
        fusion.age(staying**_FORGETTING, prior.time)
        self._variance = variance
        zones, (watched, alone) = self._ready_zones(), self._watched()
        wider = np.where(
            np.append(alone, watched.all()),
            _WIDER + _WIDER_A_TILT * count.tilt.sum() / max(prior.inside, 1),
            1.0,
        )
        empty = not (prior.beacons.any() or guards.times) and (moment.night or moment.closed)
        errors = error_scale(np.zeros_like(variance) if empty else variance * wider, count.tilt)
        if len(zones):
            counters = self._counters
            if ledger.flows().any():
                fusion.add_drift(
                    _BIAS_LASTS_MINUTES * counters.errors.from_bias(counters.ends, ledger.flows())
                )
            if empty or (not prior.beacons.any() and prior.inside + prior.inside_variance < _NOBODY):
                counters.errors.learn(self._zones_without(self._spoilt) @ counters.ends)
                self._spoilt = set()
            noise = _TIMING_VARIANCE + zones @ count.flicker / zones.sum(axis=1)
            fusion.observe(zones @ errors, zones, zones @ (fusion.counted - prior.people), noise)
        guards.tell(fusion, prior.people, errors, None)
        change, by_room, inside = fusion.read(errors, None)
        corrected = replace(
            prior,
            people=np.maximum(prior.people + change, prior.least),
            variance=by_room,
            inside_variance=inside,
            doubtful=prior.doubtful & ~alone,
            by_doors=watched,
            guard_time=guards.times,
        )
        self._latest = prior, corrected
        return corrected

    def _ready_zones(self) -> Floats:
        """A door that comes into use has an unknown past, and one that fails has misled the filter."""
        counters, doors = self._counters, self._counters.ledger.doors
        sound = doors.keys() - counters.faults.keys()
        if self._in_use - sound:
            self._fusion.forget_errors()
        unknown = [
            pair in sound and (pair not in self._in_use or door.missed > 0) for pair, door in doors.items()
        ]
        if any(unknown):
            counters.doubt(_UNKNOWN_VARIANCE * np.array(unknown))
        self._in_use = sound
        self._spoilt |= {pair for pair, door in doors.items() if door.missed or pair not in sound}
        return self._zones_without(
            {pair for pair, door in doors.items() if pair not in sound or not door.up_to_date}
        )

    def _watched(self) -> tuple[Bools, Bools]:
        """The rooms that sound counters enclose: with others or not, and by themselves."""
        zones = self._zones_without(set(self._counters.faults))
        return zones.sum(axis=0) > 0, zones[zones.sum(axis=1) == 1].sum(axis=0) > 0

    def _zones_without(self, doubted: set[Pair]) -> Floats:
        doors = frozenset(self._counters.ledger.doors)
        if not doors:
            return np.empty((0, len(self._neighbours)))
        return self._counters.zones.of(doors - doubted, frozenset(doubted), street_open=True)


def _held(
    prior: Estimate, before: Estimate, corrected: Estimate, variance: Floats, staying: Floats
) -> Estimate:
    """Until the minute's counts come, the last correction stands, and grows less sure."""
    turnover = variance * (1 - staying ** (2 * (prior.time - before.time) / MINUTE))
    sure, unsure = (np.append(each.variance, each.inside_variance) for each in (corrected, prior))
    widened = np.minimum(sure + turnover, np.maximum(sure, unsure))
    return replace(
        prior,
        people=np.maximum(prior.people + corrected.people - before.people, prior.least),
        variance=widened[:-1],
        inside_variance=float(widened[-1]),
        doubtful=prior.doubtful & (corrected.doubtful | ~before.doubtful),
        by_doors=corrected.by_doors,
        guard_time=corrected.guard_time,
    )
