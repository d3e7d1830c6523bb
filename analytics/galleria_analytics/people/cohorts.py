"""Those who came in during each of the last minutes, by their way in. Row 0 is the latest minute."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.people.admissions.ratio import COUNTING_ERROR, beacons_between
from galleria_analytics.people.admissions.tallies import Tally
from galleria_analytics.people.calendar import DAY_MINUTES, Moment
from galleria_analytics.people.evidence import MINUTE, RECENT_MINUTES, Tracked
from galleria_analytics.people.habits import LEAVING_MINUTES, LONGEST_MINUTES, Habits, UsualArrivals
from galleria_floorplans import Plan

_AGES = np.arange(LONGEST_MINUTES)
_PACE_VISITS, _PACE_MINUTES = 4.0, 10.0
"""Today's pace of arrivals is judged over a few visits' lengths, or else these minutes."""


class Cohorts:
    """`counted` holds the people of the minutes that a count covers, whose `error` is a share above 0."""

    def __init__(self, ways: int) -> None:
        self.end = -inf
        self.beacons, self.people, self.counted = np.zeros((3, LONGEST_MINUTES, ways))
        self.usual, self.error = np.zeros((2, LONGEST_MINUTES))
        self.time_up = np.full(LONGEST_MINUTES, inf)
        self._moment: Moment | None = None
        self._this_period = np.zeros(DAY_MINUTES)
        self._earlier_today: tuple[float, ...] = ()
        self._recent: Floats = np.empty(0)
        self._midnight = self._counted_until = -inf

    def advance(self, end: float, moment: Moment, midnight: float, habits: Habits) -> None:
        minutes = int(min((end - self.end) / MINUTE, LONGEST_MINUTES))
        self._earlier_today += tuple(self._recent[self._recent <= end - RECENT_MINUTES * MINUTE].tolist())
        self._recent = self._recent[self._recent > end - RECENT_MINUTES * MINUTE]
        if midnight != self._midnight:
            self._midnight, self._earlier_today = midnight, ()
        if self._moment and self._moment.period != moment.period:
            if self._this_period.any():
                habits.arrivals[self._moment.in_slot].learn(self._this_period)
            self._this_period = np.zeros(DAY_MINUTES)
        for column in (self.beacons, self.people, self.counted, self.usual, self.error, self.time_up):
            column[minutes:] = column[: LONGEST_MINUTES - minutes]
            column[:minutes] = 0
        self.end, self._moment, self.time_up[:minutes] = end, moment, moment.time_up
        rate = habits.arrivals[moment.in_slot].rate
        if rate is not None and not moment.closed:
            passed = rate[max(moment.minute + 1 - minutes, 0) : moment.minute + 1]
            self.usual[: len(passed)] = passed[::-1]

    def ages(self, entered: Floats) -> Ints:
        return ((self.end - entered) // MINUTE).clip(0, LONGEST_MINUTES - 1).astype(np.intp)

    def note_entries(self, tracked: Tracked, way_in: Ints, sizes: Floats) -> None:
        """The last minutes are counted afresh, since the tracker may have revised them."""
        age = self.ages(tracked.entered)
        cell = age * self.beacons.shape[1] + way_in
        beacons, people = (
            np.bincount(cell, each, self.beacons.size).reshape(self.beacons.shape) for each in (None, sizes)
        )
        # An earlier minute can only gain, by visits that are found late.
        afresh = (_AGES < RECENT_MINUTES)[:, None] | (beacons > self.beacons)
        self.beacons, self.people = (
            np.where(afresh, beacons, self.beacons),
            np.where(afresh, people, self.people),
        )
        self._recent = np.sort(tracked.entered[age < RECENT_MINUTES])
        if self._moment:
            last = self._moment.minute
            minutes = min(RECENT_MINUTES, last + 1)
            self._this_period[last + 1 - minutes : last + 1] = self.beacons[:minutes].sum(axis=1)[::-1]

    def entries_today(self) -> Floats:
        entries = np.append(self._earlier_today, self._recent)
        return entries[entries >= self._midnight]

    def forget_counts(self) -> None:
        """Those of today."""
        today = int((self.end - self._midnight) / MINUTE)
        self.counted[:today], self.error[:today], self._counted_until = 0, 0, -inf

    def add_counts(self, tallies: Sequence[Tally], spacing: float, plan: Plan, habits: Habits) -> None:
        """Each is spread over its minutes as the beacons were, and else over the gate's last period."""
        for tally in tallies:
            youngest = int((self.end - tally.end) // MINUTE)
            oldest = min(max(int((self.end - tally.start) // MINUTE), youngest + 1), LONGEST_MINUTES)
            if youngest >= LONGEST_MINUTES:
                continue
            beacons = self.beacons[youngest:oldest]
            weight = beacons.sum(axis=1)
            weight[0] = max(weight[0] - self._after_within_its_minute(tally.end), 0)
            latest = weight[: ceil(spacing / MINUTE) if spacing < inf else 1]
            latest += (1.0 if tally.source == "gate counts" else 1e-6) / len(latest)
            by_way = _by_way(tally, beacons.sum(axis=0), plan, habits)
            self.counted[youngest:oldest] += np.outer(weight / weight.sum(), by_way)
            self.error[youngest:oldest], self._counted_until = COUNTING_ERROR[tally.source], tally.end

    def people_counted(self, per_beacon: float) -> Floats:
        """`counted`, with the rest of the minute in which the counts end: so many for each beacon."""
        until = self._counted_until
        if not (late := self._after_within_its_minute(until)) or self.end - until >= LONGEST_MINUTES * MINUTE:
            return self.counted
        people, age = self.counted.copy(), int((self.end - until) // MINUTE)
        people[age] += late * per_beacon * self.beacons[age] / max(self.beacons[age].sum(), 1)
        return people

    def _after_within_its_minute(self, moment: float) -> int:
        if moment == -inf or moment % MINUTE == 0:
            return 0
        return beacons_between(self.entries_today(), moment, ceil(moment / MINUTE) * MINUTE)

    def overdue(self) -> Ints:
        """For each cohort, its step in `Habits.still_in`."""
        late = np.clip((self.end - self.time_up) / MINUTE, -LEAVING_MINUTES, LEAVING_MINUTES)
        return np.asarray(late + LEAVING_MINUTES, dtype=np.intp)

    def arrivals(self, habits: Habits) -> UsualArrivals:
        return habits.arrivals[bool(self._moment and self._moment.in_slot)]

    def expected_beacons(self, habits: Habits, share: float) -> Floats:
        """For each minute: the usual, at today's pace. `share` of the latest minute has passed."""
        assert self._moment
        arrivals, seen = self.arrivals(habits), self.beacons.sum(axis=1)
        this_period: Bools = self._moment.minute >= _AGES
        memory = np.exp(-_AGES / max(_PACE_VISITS * habits.visit_minutes, _PACE_MINUTES)) * this_period
        if arrivals.rate is None:
            # With no earlier period, what is usual is an even flow since the first beacon.
            usual, prior = (np.flatnonzero(seen * this_period).max(initial=-1) >= _AGES) * 1.0, 1e-9
        else:
            usual, prior = self.usual.copy(), 1 / arrivals.turnout_variance
        usual[0] *= share
        pace = float((prior + memory @ seen) / (prior + memory @ usual))
        return np.asarray(np.where(this_period, usual * pace, seen), dtype=float)


def _by_way(tally: Tally, beacons: Floats, plan: Plan, habits: Habits) -> Floats:
    """A gate that is not named for a room is taken to serve all ways in."""
    by_way = np.zeros(habits.ways)
    for gate, people in tally.by_gate.items():
        if (room := plan.find_room(gate)) is not None:
            by_way[habits.way_in[room]] += people
    shares = beacons + 3 * habits.entries / habits.entries.sum()
    spread: Floats = by_way + (tally.people - by_way.sum()) * shares / shares.sum()
    return spread
