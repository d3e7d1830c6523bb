"""The scheme in force, and the paper's, which all advice is set against."""

import math
from dataclasses import replace
from datetime import date, time
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan, Tickets
from galleria_floorplans.language import tr, tr_n
from galleria_floorplans.tickets import Timetable as DayRules
from galleria_sim.advice.timetable import WALK_IN_MINUTES, Timetable, clock
from galleria_sim.advice.variation import STEADY, Variation, measure_variation
from galleria_sim.twin.simulation import ASSUMED_VISITORS

ASSUMED_HOURS = (9 * 60, 17 * 60)

Periods = tuple[tuple[int, int], ...]


def todays_timetable(
    plan: Plan, visits: Visits | None, percent: Floats, day: date | None, people_per_beacon: float
) -> tuple[Timetable, str, Variation]:
    """The plan's tickets, or else the average measured day; with where it came from and how days vary."""
    if day is not None and plan.is_closed(day):
        raise GalleriaError(
            tr("{museum} is closed on {day}. Choose a day on which it is open.", museum=plan.name, day=day)
        )
    rules = _rules(plan, visits, day)
    if rules.tickets:
        return _ticketed(rules.tickets, percent), tr("the plan's tickets"), STEADY
    if visits is not None and len(visits):
        return _measured(plan, visits, percent, people_per_beacon, rules.open_periods)
    periods = rules.open_periods or (ASSUMED_HOURS,)
    minute = np.concatenate([np.arange(a, max(b - 60, a + 1), WALK_IN_MINUTES) for a, b in periods])
    source = tr(
        "an assumed even stream from {time}, as there are neither tickets nor visits", time=clock(minute[0])
    )
    return (
        _walk_in(minute, np.full(len(minute), ASSUMED_VISITORS / len(minute)), percent, periods),
        source,
        STEADY,
    )


def days_like(visits: Visits, plan: Plan, day: date | None) -> Visits:
    """The visits of days with today's hours or tickets, or all of them if there are none."""
    rules = replace(_rules(plan, visits, day), days=())
    quarters, quarter = np.unique(visits.entered // 900, return_inverse=True)
    found = (plan.timetable_on(plan.opening_day(900 * each)) for each in quarters.tolist())
    alike = np.array([each is None or replace(each, days=()) == rules for each in found], dtype=bool)[quarter]
    return visits.select(alike) if alike.any() else visits


def _rules(plan: Plan, visits: Visits | None, day: date | None) -> DayRules:
    """Those of the day; with none named, of the season in which the visits end, or else the usual ones."""
    if day is not None:
        return plan.timetable_on(day) or plan.usual_timetable
    last = plan.opening_day(float(visits.entered.max())) if visits is not None and len(visits) else None
    return (plan.season_on(last) if last else None) or plan.usual_timetable


def papers_timetable(plan: Plan, today: Timetable, last_entry: int) -> Timetable:
    """100 visitors every 30 minutes with no limit, by the entrances on the floor of the busiest one."""
    wings = np.array([plan.rooms[room].wing for room in plan.entrances])
    share = np.where(wings == wings[today.percent.argmax()], today.percent + 1e-9, 0)
    return today.on_the_same_hours(30, last_entry, math.inf, 100 * share / share.sum())


def _minute(moment: time) -> int:
    return moment.hour * 60 + moment.minute


def _ticketed(tickets: Tickets, percent: Floats) -> Timetable:
    starts = [later * 24 * 60 + _minute(slot) for later, slot in tickets.starts]
    rows = [(start, tickets.minutes, False, tickets.visitors) for start in starts]
    if tickets.late_visitors:
        after = tickets.late_after_minutes
        rows += [(start + after, tickets.minutes - after, True, tickets.late_visitors) for start in starts]
    minute, limit, late, visitors = (np.array(column) for column in zip(*sorted(rows), strict=True))
    closes = max(starts) + tickets.minutes
    return Timetable(minute, limit.astype(float), late, np.outer(visitors, percent / 100), closes)


def _measured(
    plan: Plan, visits: Visits, percent: Floats, people_per_beacon: float, periods: Periods
) -> tuple[Timetable, str, Variation]:
    moments = [plan.local(moment) for moment in visits.entered]
    entered = np.array([_minute(moment.time()) for moment in moments])
    dates, day = np.unique([moment.toordinal() for moment in moments], return_inverse=True)
    days = len(dates)
    if not periods:
        # The outermost half percent are left out, so that one beacon at midnight does not stretch the day.
        left = entered + np.nan_to_num((visits.left - visits.entered) / 60, posinf=0).clip(0, 12 * 60)
        first, last = (
            np.quantile(entered, 0.005) // WALK_IN_MINUTES,
            np.quantile(left, 0.995) // WALK_IN_MINUTES,
        )
        periods = ((int(first) * WALK_IN_MINUTES, (int(last) + 1) * WALK_IN_MINUTES),)
    minute = np.concatenate([np.arange(opens, closes, WALK_IN_MINUTES) for opens, closes in periods])
    row = (np.searchsorted(minute, entered, "right") - 1).clip(0)
    people = np.zeros((days, len(minute)))
    np.add.at(people, (day, row), people_per_beacon)
    source = tr_n("the one measured day", "the average of {n} measured days", days)
    variation = _variation(plan, visits, people, people_per_beacon)
    return _walk_in(minute, people.mean(axis=0), percent, periods), source, variation


def _variation(plan: Plan, visits: Visits, people: Floats, people_per_beacon: float) -> Variation:
    lengths = (visits.left - visits.entered)[np.isfinite(visits.left)] / 60
    rows = round(float(lengths.mean()) / WALK_IN_MINUTES) if len(lengths) else 1
    sizes = np.arange(1.0, len(plan.party_sizes) + 1)
    party = float(np.average(sizes, weights=sizes * np.asarray(plan.party_sizes)))
    return measure_variation(people, max(1, rows), max(party, people_per_beacon))


def _walk_in(minute: Ints, people: Floats, percent: Floats, periods: Periods) -> Timetable:
    unlimited, booked = np.full(len(minute), math.inf), np.zeros(len(minute), dtype=bool)
    breaks = tuple((before[1], after[0]) for before, after in pairwise(periods))
    return Timetable(minute, unlimited, booked, np.outer(people, percent / 100), periods[-1][1], True, breaks)
