"""Which minutes of a record get an estimate."""

from datetime import timedelta

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.record import Record
from galleria_floorplans import Plan

MARGIN_SECONDS = 3600.0


def minutes_to_show(record: Record, plan: Plan, all_hours: bool) -> Floats:
    """On each day that has evidence: the plan's hours, or else from an hour before it to an hour after.

    With `all_hours`, from its first evidence to its last, whatever the plan says.
    """
    visits, counts = record.counted_visits, record.counts
    rows = np.array([row.time for part in (counts.gate, counts.doors, counts.guards) for row in part])
    starts, ends = np.append(visits.entered, rows - 1), np.append(visits.left, rows)
    if not len(starts):
        return np.empty(0)
    periods = [np.empty(0)]
    margin = 0.0 if all_hours else MARGIN_SECONDS
    day, last_day = plan.opening_day(float(starts.min())), plan.local(float(starts.max())).date()
    while day <= last_day:
        (midnight, end), hours = plan.day_bounds(day), None if all_hours else plan.hours_on(day)
        today = (starts >= midnight) & (starts < max(end, hours[1] if hours else end))
        if today.any():
            first, last = hours or (starts[today].min() - margin, ends[today].max() + margin + MINUTE)
            periods.append(np.arange(first // MINUTE * MINUTE, last, MINUTE))
        day += timedelta(days=1)
    return np.unique(np.concatenate(periods))
