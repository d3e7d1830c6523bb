"""What the visits themselves say of today, to hold the twin's figure against."""

import pickle
from datetime import date

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.estimate import chance_above
from galleria_analytics.people.evidence import Counts
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import Timeline, estimate_people
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_MOST_ESTIMATED_DAYS = 10
_latest: dict[object, Timeline] = {}
"""Kept, since one piece of advice follows another on the same days."""


def whole_days(visits: Visits, plan: Plan, today: date) -> Visits:
    """Leaves out a day that is not over, which would make the usual day look quieter than it is."""
    start, end = plan.day_bounds(today)
    others = visits.select((visits.entered < start) | (visits.entered >= end))
    return others if len(others) else visits


def gate_turnout(visits: Visits, counts: Counts, plan: Plan) -> float | None:
    """The share of the tickets that was used in the latest days' tracked slots.

    None unless the gate counted in all of them: few beacons alone may only mean that few were handed out.
    """
    starts = set(slot_bounds(visits, plan)[0].tolist())
    days = sorted({plan.opening_day(start) for start in starts if np.isfinite(start)})
    slots = [s for day in days[-_MOST_ESTIMATED_DAYS:] for s in plan.slots_on(day) if s.start in starts]
    times = np.array([count.time for count in counts.gate])
    during = np.array([(slot.start < times) & (times <= slot.end) for slot in slots])
    tickets = sum(slot.tickets.visitors + slot.tickets.late_visitors for slot in slots)
    if not tickets or not during.any(axis=1).all():
        return None
    return float(np.array([count.visitors for count in counts.gate])[during.any(axis=0)].sum() / tickets)


def measured_minutes(visits: Visits, counts: Counts, plan: Plan, capacity: Floats) -> Floats:
    """Minutes over capacity by room on the mean day: the sum of each minute's chance, as the desk has it.

    Unless everybody carries a beacon, that is slow, and only the latest days are taken.
    """
    days = sorted({plan.local(moment).date() for moment in visits.entered.tolist()})
    if plan.people_per_beacon > 1 or not Record(visits, counts).is_beacons_alone:
        days = days[-_MOST_ESTIMATED_DAYS:]
    start, end = plan.moment(days[0]), plan.day_bounds(days[-1])[1]
    record = Record(
        visits.select(visits.entered >= start), counts.between(start, max(end, visits.left.max()))
    )
    # Pickled only to compare every field, so that no correction is missed.
    key = (plan, pickle.dumps(record))
    if key not in _latest:
        _latest.clear()
        _latest[key] = estimate_people(record, plan, all_hours=True)
    timeline = _latest[key]
    tracked = np.array([plan.local(time).date() in days for time in timeline.times.tolist()], dtype=bool)
    tracked |= np.array([each.beacons.any() for each in timeline.estimates], dtype=bool)
    minutes: Floats = chance_above(timeline.people, timeline.variance, capacity)[tracked].sum(axis=0)
    return minutes / len(days)
