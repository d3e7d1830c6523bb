"""The estimate at every minute of a record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain, starmap

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Progress, no_progress
from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.admissions.checking import SetAside
from galleria_analytics.people.doors.faults import CounterFault
from galleria_analytics.people.estimate import Estimate, Source, band, capacities, chance_above
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE, Counts
from galleria_analytics.people.hours import MARGIN_SECONDS, minutes_to_show
from galleria_analytics.people.record import Record
from galleria_floorplans import Plan

_DAY_SECONDS = 86_400.0
_LONG_PAUSE_SECONDS = 7 * _DAY_SECONDS
_FIRST_LESSONS_SECONDS = 7 * 86_400.0


@dataclass(frozen=True, eq=False)
class Timeline:
    """Arrays are [minute, room]."""

    plan: Plan
    estimates: Sequence[Estimate]
    faults: Sequence[CounterFault] = ()
    set_aside: Sequence[SetAside] = ()

    @cached_property
    def times(self) -> Floats:
        return np.array([each.time for each in self.estimates])

    @cached_property
    def people(self) -> Floats:
        return self._stacked(each.people for each in self.estimates)

    @cached_property
    def variance(self) -> Floats:
        return self._stacked(each.variance for each in self.estimates)

    @cached_property
    def doubtful(self) -> Bools:
        return self._stacked(each.doubtful for each in self.estimates) > 0

    @cached_property
    def band(self) -> tuple[Floats, Floats]:
        return band(self.people, self.variance, self._stacked(each.least for each in self.estimates))

    @cached_property
    def over(self) -> Floats:
        """The chance of being over capacity. Its sum over the minutes is the minutes over."""
        return chance_above(self.people, self.variance, capacities(self.plan))

    @cached_property
    def sources(self) -> list[Source]:
        """All that any of it rests on."""
        found = dict.fromkeys(source for each in self.estimates for source in each.sources)
        if any(each.by_doors is not None and each.by_doors.any() for each in self.estimates):
            found["door counters"] = None
        if any(each.guard_time for each in self.estimates):
            found["a guard"] = None
        return list(found)

    def at(self, moment: float) -> Estimate | None:
        """That of the last whole minute up to `moment`, if it is here."""
        row = int(self.times.searchsorted(moment, "right")) - 1
        return self.estimates[row] if row >= 0 and moment - self.times[row] < MINUTE else None

    def between(self, start: float, end: float) -> "Timeline":
        """From `start`, and before `end`."""
        return Timeline(
            self.plan,
            [each for each in self.estimates if start <= each.time < end],
            [each for each in self.faults if each.since < end and each.until > start],
            [each for each in self.set_aside if each.since < end and each.until > start],
        )

    def _stacked(self, rows: Iterable[Floats | Bools]) -> Floats:
        return np.array(list(rows), dtype=float).reshape(-1, len(self.plan.rooms))


def estimate_people(
    record: Record,
    plan: Plan,
    live: bool = True,
    progress: Progress = no_progress,
    *,
    all_hours: bool = False,
) -> Timeline:
    """For each minute of opening, or with `all_hours` each from a day's first evidence to its last.

    If `live`, each rests on nothing later. Else the first days are read twice, to learn from them first.
    """
    minutes, span = minutes_to_show(record, plan, all_hours), record.span()
    if not len(minutes) or span is None:
        return Timeline(plan, [])
    if plan.people_per_beacon <= 1 and record.is_beacons_alone:
        return _exact(record, plan, minutes)
    first, last = min(minutes[0], span[0] - MARGIN_SECONDS) - MINUTE, minutes[-1]
    estimator = Estimator(plan)
    if not live and len(record.visits):
        beacons = replace(record, counts=Counts())
        for tracked, nothing in beacons.minutes(first, min(last, first + _FIRST_LESSONS_SECONDS)):
            estimator.step(tracked, nothing)
        estimator = Estimator(plan, estimator.habits)
    wanted, estimates, set_aside = set(minutes.tolist()), [], dict[date, list[SetAside]]()
    stretches = _stretches(first, minutes, skips=not record.counts.doors)
    for tracked, counts in chain.from_iterable(starmap(record.minutes, stretches)):
        estimate = estimator.step(tracked, counts)
        if tracked.time in wanted:
            estimates.append(estimate)
        if tracked.time % 3600 == 0:
            progress((tracked.time - first) / (last - first))
        if (found := estimator.admissions.set_aside) or set_aside:
            set_aside[plan.local(tracked.time - 1).date()] = found
    faults = [*estimator.counters.past_faults, *estimator.counters.faults.values()]
    # Counters have not failed just because the record ends.
    faults = [
        fault for fault in faults if fault.kind != "silent" or fault.since < record.counts.doors[-1].time
    ]
    wrong = [each for day in set_aside.values() for each in day]
    return Timeline(plan, estimates, sorted(faults, key=lambda fault: fault.since), wrong)


def _stretches(first: float, minutes: Floats, skips: bool) -> list[tuple[float, float]]:
    """The periods to step through. Of a long pause only the ends, unless a door counter's silence is news."""
    before = np.flatnonzero(np.diff(minutes) > _LONG_PAUSE_SECONDS) if skips else np.empty(0, np.intp)
    starts, ends = minutes[before + 1] - 2 * _DAY_SECONDS, minutes[before] + 2 * _DAY_SECONDS
    return list(zip([first, *starts.tolist()], [*ends.tolist(), float(minutes[-1])], strict=True))


def _exact(record: Record, plan: Plan, minutes: Floats) -> Timeline:
    """Where everybody carries a beacon and nothing else is known, the estimator would only count them."""
    beacons = occupancy(record.counted_visits, len(plan.rooms), minutes).astype(float)
    nobody = replace(Estimate.of_nobody(plan, 0.0), sources=("beacons",))
    rows = zip(minutes.tolist(), beacons, beacons * plan.people_per_beacon, strict=True)
    return Timeline(
        plan,
        [
            replace(nobody, time=time, people=people, beacons=seen, least=people)
            for time, seen, people in rows
        ],
    )
