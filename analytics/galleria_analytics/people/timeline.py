"""The estimate at every minute of a record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Progress, no_progress
from galleria_analytics.people.admissions.checking import SetAside
from galleria_analytics.people.door_faults import CounterFault
from galleria_analytics.people.estimate import Estimate, band, capacities, chance_above
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE, Counts
from galleria_analytics.people.record import Record
from galleria_floorplans import Plan

_MARGIN_SECONDS = 3600.0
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

    def at(self, moment: float) -> Estimate | None:
        """That of the last whole minute up to `moment`, if it is here."""
        row = int(self.times.searchsorted(moment, "right")) - 1
        return self.estimates[row] if row >= 0 and moment - self.times[row] < MINUTE else None

    def _stacked(self, rows: Iterable[Floats | Bools]) -> Floats:
        return np.array(list(rows), dtype=float).reshape(-1, len(self.plan.rooms))


def estimate_people(
    record: Record, plan: Plan, live: bool = True, progress: Progress = no_progress
) -> Timeline:
    """For each minute of opening. If `live`, each rests on nothing later; else the first days are read twice."""
    periods = opening_periods(record, plan)
    if not periods or (span := record.span()) is None:
        return Timeline(plan, [])
    first, last = min(periods[0][0], span[0] - _MARGIN_SECONDS) - MINUTE, periods[-1][1]
    estimator = Estimator(plan)
    if not live and len(record.visits):
        for tracked, _ in replace(record, counts=Counts()).minutes(
            first, min(last, first + _FIRST_LESSONS_SECONDS)
        ):
            estimator.step(tracked, Counts())
        estimator = Estimator(plan, estimator.habits)
    edges = np.array(periods).ravel()
    wanted = {
        minute for start, end in edges.reshape(-1, 2) for minute in np.arange(start, end + 1, MINUTE).tolist()
    }
    estimates, set_aside = [], {}
    for tracked, counts in record.minutes(first, last):
        estimate = estimator.step(tracked, counts)
        if tracked.time in wanted:
            estimates.append(estimate)
        if tracked.time % 3600 == 0 or tracked.time == last:
            progress((tracked.time - first) / (last - first))
        if (found := estimator.admissions.set_aside) or set_aside:
            set_aside[plan.local(tracked.time - 1).date()] = found
    faults = [*estimator.corrections.past_faults, *estimator.corrections.faults.values()]
    wrong = [each for day in set_aside.values() for each in day]
    return Timeline(plan, estimates, sorted(faults, key=lambda fault: fault.since), wrong)


def opening_periods(record: Record, plan: Plan) -> list[tuple[float, float]]:
    """The first and last whole minute of each day that has evidence, by the plan's hours or else by that."""
    visits, counts = record.visits, record.counts
    rows = [row.time for part in (counts.gate, counts.doors, counts.guards) for row in part]
    starts = np.append(visits.entered, np.array(rows) - 1)
    ends = np.append(np.where(np.isinf(visits.left), visits.start[visits.offsets[1:] - 1], visits.left), rows)
    if not len(starts):
        return []
    periods = []
    day, last_day = (plan.opening_day(float(moment)) for moment in (starts.min(), starts.max()))
    while day <= last_day:
        midnight, end = plan.day_bounds(day)
        hours = plan.hours_on(day)
        today = (starts >= midnight) & (starts < max(end, hours[1] if hours else end))
        if today.any():
            first, last = hours or (
                starts[today].min() - _MARGIN_SECONDS,
                ends[today].max() + _MARGIN_SECONDS,
            )
            periods.append((float(np.floor(first / MINUTE) * MINUTE), float(np.ceil(last / MINUTE) * MINUTE)))
        day += timedelta(days=1)
    return periods
