"""All that a forecast may know of today."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

HORIZON_MINUTES = 60
HORIZON_SECONDS = HORIZON_MINUTES * 60.0
_FORGOTTEN_SECONDS = 12 * 3600


@dataclass(frozen=True, eq=False)
class Present:
    plan: Plan
    at: float
    visits: Visits
    """Those of today and of the last hour, as they stood at `at`."""
    flagged: int
    bookings: Arrivals | None
    people_per_beacon: float
    people_error: float
    """The standard error of `people_per_beacon`, as a share of it."""

    @classmethod
    def of(
        cls,
        visits: Visits,
        plan: Plan,
        at: float,
        bookings: Arrivals | None = None,
        people_per_beacon: float | None = None,
        people_error: float = 0.0,
    ) -> "Present":
        """Drops everything after `at`, flagged visits, and visits left open half a day ago."""
        known = visits.select((visits.entered <= at) & (visits.left > relevant_since(plan, at))).as_of(at)
        forgotten = np.isinf(known.left) & (known.start[known.offsets[1:] - 1] < at - _FORGOTTEN_SECONDS)
        usable = known.select(~forgotten).unflagged()
        scale = people_per_beacon or plan.people_per_beacon
        return cls(plan, at, usable, sum(map(bool, known.flags)), bookings, scale, people_error)

    @property
    def midnight(self) -> float:
        return self.plan.moment(self.plan.local(self.at).date())

    @property
    def inside(self) -> Visits:
        return self.visits.select(np.isinf(self.visits.left))

    @property
    def entered_today(self) -> Floats:
        return np.sort(self.visits.entered[self.visits.entered >= self.midnight])

    def people(self, times: Floats) -> Floats:
        """[time, room], at moments of the last hour."""
        return occupancy(self.visits, len(self.plan.rooms), times) * float(self.people_per_beacon)


def relevant_since(plan: Plan, at: float) -> float:
    """Visits that ended before this are history, not the present."""
    return min(plan.moment(plan.local(at).date()), at - HORIZON_SECONDS) - 1
