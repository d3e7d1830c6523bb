"""A period as a table: a row for each day, or for each slot of each day."""

from dataclasses import dataclass, fields
from datetime import date

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints, Progress, no_progress
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import estimate_people
from galleria_analytics.stats.people import in_separate_slots
from galleria_analytics.stats.permanence import slot_bounds, time_of_permanence, visit_seconds
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

WHOLE_DAY = -1


@dataclass(frozen=True, eq=False)
class Days:
    """`day` is a date's ordinal, and `slot` the minute of the day at which the row's slot begins.

    The tables have a column for each room, and the museum last. `people` is the mean from the row's first
    entry to its last exit. `seconds` were spent there in all, by so many `entering` visits.
    """

    day: Ints
    slot: Ints
    visitors: Floats
    minutes_over: Floats
    people: Floats
    seconds: Floats
    entering: Floats

    @property
    def count(self) -> int:
        return len(np.unique(self.day))

    @property
    def weekday(self) -> Ints:
        return (self.day - 1) % 7

    @property
    def dates(self) -> list[date]:
        return [date.fromordinal(day) for day in np.unique(self.day).tolist()]

    def take(self, rows: Bools | Ints) -> "Days":
        return Days(*(getattr(self, field.name)[rows] for field in fields(self)))


def slot_times(visits: Visits, plan: Plan) -> Ints:
    """For each visit, the minute of the day at which its slot begins; WHOLE_DAY if it has none of its own."""
    start, end = slot_bounds(visits, plan)
    if not len(visits) or not in_separate_slots(start, end):
        return np.full(len(visits), WHOLE_DAY)
    # One who came between slots goes with the next visitor who has one.
    slotted = np.flatnonzero(np.isfinite(start))
    own = slotted[np.minimum(np.searchsorted(slotted, np.arange(len(visits))), len(slotted) - 1)]
    clocks = map(plan.local, start[own].tolist())
    return np.array([60 * clock.hour + clock.minute for clock in clocks])


def measure_days(record: Record, plan: Plan, by_slot: bool, progress: Progress = no_progress) -> Days:
    """For a record with a finished, unflagged visit. A minute belongs to the row that began last."""
    visits = record.visits.unflagged().finished()
    quarters, quarter = np.unique(visits.entered // 900, return_inverse=True)
    day = np.array([plan.opening_day(900 * each).toordinal() for each in quarters.tolist()])[quarter]
    slot = slot_times(visits, plan) if by_slot else np.full(len(visits), WHOLE_DAY)
    keys, row = np.unique(np.column_stack([day, slot]), axis=0, return_inverse=True)
    row = row.ravel()

    def by_row(values: Floats, rows: Ints) -> Floats:
        totals = np.zeros((len(keys), *values.shape[1:]))
        np.add.at(totals, rows, values)
        return totals

    def with_museum(table: Floats) -> Floats:
        return np.column_stack([table, table.sum(axis=1)])

    first, last = np.full(len(keys), np.inf), np.full(len(keys), -np.inf)
    np.minimum.at(first, row, visits.entered)
    np.maximum.at(last, row, visits.left)
    timeline, order = estimate_people(record, plan, False, progress, all_hours=True), np.argsort(first)
    owner = order[np.maximum(np.searchsorted(first[order], timeline.times, "right") - 1, 0)]
    inside = (timeline.times >= first[owner]) & (timeline.times < last[owner])
    minutes = np.maximum(np.bincount(owner[inside], minlength=len(keys)), 1)
    ratios = [timeline.at(moment) for moment in last.tolist()]
    per_beacon = np.array([each.crowd.per_beacon if each else plan.people_per_beacon for each in ratios])
    seconds = np.column_stack([time_of_permanence(visits, len(plan.rooms)), visit_seconds(visits)])
    entering = by_row(np.column_stack([seconds[:, :-1] > 0, np.ones(len(visits))]), row)
    return Days(
        day=keys[:, 0],
        slot=keys[:, 1],
        visitors=entering[:, -1] * per_beacon,
        minutes_over=with_museum(by_row(timeline.over[inside], owner[inside])),
        people=with_museum(by_row(timeline.people[inside], owner[inside])) / minutes[:, None],
        seconds=by_row(seconds, row),
        entering=entering,
    )
