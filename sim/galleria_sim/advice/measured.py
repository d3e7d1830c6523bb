"""What the visits themselves say of today, to hold the twin's figure against."""

from datetime import date

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan


def whole_days(visits: Visits, plan: Plan, today: date) -> Visits:
    """Leaves out a day that is not over, which would make the usual day look quieter than it is."""
    start, end = plan.day_bounds(today)
    others = visits.select((visits.entered < start) | (visits.entered >= end))
    return others if len(others) else visits


def measured_minutes(visits: Visits, plan: Plan, capacity: Floats, people_per_beacon: float) -> Floats:
    """Minutes over capacity by room on the mean day, counting finished visits once a minute."""
    days = {plan.local(moment).date() for moment in visits.entered.tolist()}
    minutes = np.zeros(len(capacity))
    for day in days:
        start, end = plan.day_bounds(day)
        begun = visits.select((visits.entered >= start) & (visits.entered < end))
        times = np.arange(begun.entered.min() // 60 * 60 + 30, min(begun.left.max(), end + 43_200) + 30, 60)
        minutes += (occupancy(begun, len(capacity), times) * people_per_beacon > capacity).sum(axis=0)
    return minutes / len(days)
