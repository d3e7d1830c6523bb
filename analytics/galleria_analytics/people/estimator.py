"""The one estimator of people. It is given each minute's evidence in turn, and learns as it goes."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import date
from math import ceil, inf

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.admissions.running import Admissions
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.beacon_count import BeaconCount, Reckoning
from galleria_analytics.people.calendar import Calendar, Moment
from galleria_analytics.people.cohorts import Cohorts
from galleria_analytics.people.corrections import Corrections
from galleria_analytics.people.doors.alone import DoorsAlone
from galleria_analytics.people.doors.counters import Counters
from galleria_analytics.people.estimate import Crowd, Estimate, Source, capacities
from galleria_analytics.people.evidence import MINUTE, Counts, Tracked
from galleria_analytics.people.fusion import Fusion
from galleria_analytics.people.guards import Guards
from galleria_analytics.people.habits import LONGEST_MINUTES, Habits
from galleria_analytics.people.parties import NOTE_LASTS_SECONDS, Parties
from galleria_floorplans import Plan

USUAL_UNDERCOUNT = 1.02
"""Door counters miss more people than they double. With beacons to check on it, that is allowed for."""
_NOBODY = 0.02
_FAULT_SHOWS_WITHIN_SECONDS = 1800.0
_WORTH_DOUBTING = 0.25
"""Where everybody has a beacon, a smaller doubt is dropped, so that a sound count reads as exact."""
_REST_SECONDS = 300.0
_BEACON_LAG_MINUTES = 3
"""A beacon may be first heard so long after its bearer passed the gate."""


class Estimator:
    """`step` must be called for every whole minute. To look into a minute that is under way, step a copy."""

    def __init__(self, plan: Plan, habits: Habits | None = None) -> None:
        self.plan = plan
        self.habits = habits or Habits(plan)
        self.admissions = Admissions(plan)
        fusion, self._guards = Fusion(len(plan.rooms)), Guards()
        self.counters = Counters(plan, fusion)
        self._corrections = Corrections(plan, fusion, self.counters, self._guards)
        self._doors_alone = DoorsAlone(plan, fusion, self.counters, self._guards)
        self._calendar = Calendar(plan)
        self._parties = Parties(plan)
        self._cohorts = Cohorts(self.habits.ways)
        self._capacity = capacities(plan)
        self._day: date | None = None
        self._midnight = -inf
        self._has_beacons = self._has_gate = False
        self._inside, self._remainder = 0, 0.5
        self._street_doors: set[int] = set()
        self._resting: tuple[Estimate, BeaconCount] | None = None

    def copy(self) -> "Estimator":
        return deepcopy(self, {id(each): each for each in (self.plan, self.plan.neighbours)})

    def step(self, tracked: Tracked, counts: Counts, complete: bool = True) -> Estimate:
        """`counts` holds what is dated since the last step, and today's bookings.

        Unless `complete`, counts of this minute may still be on their way.
        """
        now, end = tracked.time, ceil(tracked.time / MINUTE) * MINUTE
        moment = self._calendar.at(end)
        if moment.day != self._day:
            self._begin(moment.day)
        self._parties.note(counts.handouts)
        self._has_beacons |= len(tracked.room) > 0
        self._has_gate |= len(counts.gate) > 0
        complete &= now == end
        self._guards.take(now, counts.guards)
        if counts.doors or self.counters.ledger.doors:
            self.counters.take(
                now, counts.doors, complete, moment, USUAL_UNDERCOUNT if self._has_beacons else 1.0
            )
            if not self._has_beacons:
                return self._doors_alone.estimate(now, moment, int((end - self._midnight) / MINUTE) - 1)
            self._corrections.find_faults(tracked, self.habits.staying)
        gate = counts.gate if self._has_gate else self._through_street_doors(counts, now)
        if self._resting and self._may_rest(tracked, moment) and not (gate or counts.typed):
            prior, count = replace(self._resting[0], time=now), self._resting[1]
        else:
            count, crowd, sources = self._from_beacons(tracked, replace(counts, gate=gate), moment, complete)
            prior = self._as_estimate(tracked, count, crowd, sources)
            busy = len(tracked.room) or tracked.unheard or gate or (moment.in_slot and moment.minute < 30)
            self._resting = None if busy else (prior, count)
        return self._corrections.correct(prior, count, self.habits.staying, moment, complete)

    def _begin(self, day: date) -> None:
        self._day, self._midnight = day, self.plan.moment(day)
        self.admissions.begin(day)
        self._parties.forget_before(self._midnight - NOTE_LASTS_SECONDS)
        self._resting = None

    def _may_rest(self, tracked: Tracked, moment: Moment) -> bool:
        """With no beacon about, the estimate is made afresh only now and then."""
        if self._resting is None or len(tracked.room) or tracked.unheard or moment.minute == 0:
            return False
        resting = self._resting[0]
        return tracked.time - resting.time < _REST_SECONDS * (1 if resting.inside > _NOBODY else 6)

    def _through_street_doors(self, counts: Counts, now: float) -> Sequence[GateCount]:
        """Counters at every entrance do a gate's work."""
        if not self.counters.ledger.doors:
            return ()
        counted = {
            room
            for outer, room in self.counters.ledger.doors.keys() - self.counters.faults.keys()
            if outer == OUT
        }
        if self._street_doors - counted:
            self.admissions.take_back(now - _FAULT_SHOWS_WITHIN_SECONDS)
        self._street_doors = counted
        if not counts.doors:
            return ()
        uncounted = [self.habits.way_in[room] for room in self.plan.entrances if room not in counted]
        if self.habits.entries[np.unique(uncounted).astype(np.intp)].sum() > 0.02 * self.habits.entries.sum():
            return ()
        rows = (row for row in counts.doors if row.origin == OUT)
        return [GateCount(row.time, self.plan.id_of(row.target), self._scaled(row.people)) for row in rows]

    def _scaled(self, people: int) -> int:
        """In whole people, carrying the remainder on."""
        whole, self._remainder = divmod(people * USUAL_UNDERCOUNT + self._remainder, 1)
        return int(whole)

    def _from_beacons(
        self, tracked: Tracked, counts: Counts, moment: Moment, complete: bool
    ) -> tuple[BeaconCount, Crowd, list[Source]]:
        habits, cohorts, admissions = self.habits, self._cohorts, self.admissions
        end = ceil(tracked.time / MINUTE) * MINUTE
        if admissions.ratio.people_per_beacon <= 1:
            tracked = tracked.without_doubts_under(_WORTH_DOUBTING)
        cohorts.advance(end, moment, self._midnight, habits)
        sizes = self._parties.sizes(tracked, self._parties.crowd(admissions.ratio).party)
        cohorts.note_entries(tracked, habits.way_in[tracked.entrance], sizes[0])
        added = admissions.take(
            tracked.time, counts.gate, counts.typed, counts.bookings, cohorts.entries_today
        )
        if added is None:
            cohorts.forget_counts()
        cohorts.add_counts(admissions.kept if added is None else added, admissions.spacing, self.plan, habits)
        crowd = self._parties.crowd(admissions.ratio)
        share = 1 - (end - tracked.time) / MINUTE
        reckoning = Reckoning(
            tracked, sizes, cohorts, self._counting_error(end, complete), habits, crowd, share
        )
        count = reckoning.count(self._capacity)
        sources: list[Source] = ["beacons"] if self._has_beacons else []
        sources += ["the usual"] if habits.trust > 0 and crowd.per_beacon > crowd.party else []
        if admissions.kept:
            source: Source = admissions.kept[-1].source
            sources.append("door counters" if source == "gate counts" and not self._has_gate else source)
        sources += ["party sizes"] if sizes[1].any() else []
        if share == 1:
            reckoning.teach()
            inside = int((tracked.room != OUT).sum())
            habits.finished += self._inside + float(cohorts.beacons[0].sum()) - inside
            self._inside = inside
        return count, crowd, sources

    def _counting_error(self, end: float, complete: bool) -> Floats:
        """A gate that reports each minute and says nothing has had nobody, unless beacons have come in."""
        admissions, error = self.admissions, self._cohorts.error.copy()
        trusted = not admissions.at_present and (
            not admissions.kept or admissions.kept[-1].end >= admissions.last_row
        )
        if admissions.spacing <= 2 * MINUTE and trusted:
            quiet = int(min((end - admissions.last_row) / MINUTE, LONGEST_MINUTES))
            if not self._cohorts.beacons[: max(quiet - _BEACON_LAG_MINUTES, 0)].any():
                error[0 if complete else 1 : quiet] = max(error.max(), 1e-3)
        return error

    def _as_estimate(
        self, tracked: Tracked, count: BeaconCount, crowd: Crowd, sources: list[Source]
    ) -> Estimate:
        doubtful = np.zeros(len(count.people), dtype=bool)
        doubtful[list(tracked.unheard)] = True
        sure = np.maximum(np.round(count.beacons - np.sqrt(count.flicker) / crowd.per_beacon), 0) * min(
            crowd.per_beacon, 1
        )
        return Estimate(
            tracked.time,
            count.people,
            count.variance[:-1] + count.tilt**2,
            float(count.variance[-1]),
            count.beacons,
            np.where(doubtful, 0.0, np.minimum(sure, count.people)),
            doubtful,
            crowd,
            tuple(sources),
        )
