"""Made-up days in a museum of one room, for comparing periods."""

from datetime import date, time, timedelta

import numpy as np

from galleria_analytics.visits import Visits
from galleria_floorplans import parse_plan

HALL = parse_plan('name = "Hall"\ntimezone = "Europe/Rome"\nrooms.hall = { capacity = 10, entrance = 1 }')
MAY, JUNE = date(2026, 5, 4), date(2026, 6, 1)
"""Both are Mondays."""


def open_days(first, people, minutes, hour=10):
    """So many `people` on each day enter within two hours, and stay so many minutes."""
    rng, stays = np.random.default_rng([first.toordinal(), hour]), []
    for later, count in enumerate(people):
        day = first + timedelta(days=later)
        starts = HALL.moment(day, time(hour)) + rng.integers(7200, size=count)
        stays += [(f"{day} {hour} {n}", 0, start, start + 60 * minutes) for n, start in enumerate(starts)]
    return Visits.from_stays(stays)
