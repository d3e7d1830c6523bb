"""All that a forecast may know of today."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.forecast.estimates import FORGOTTEN_SECONDS

HORIZON_MINUTES = 60
HORIZON_SECONDS = HORIZON_MINUTES * 60.0


@dataclass(frozen=True, eq=False)
class Present:
    plan: Plan
    at: float
    visits: Visits
    """Those of today and of the last hour, as they stood at `at`."""
    flagged: int
    bookings: Arrivals | None
    estimate: Estimate
    past: Floats
    """People[minute, room], from an hour ago to now."""

    @classmethod
    def of(
        cls,
        visits: Visits,
        plan: Plan,
        at: float,
        estimate: Estimate,
        bookings: Arrivals | None = None,
        past: Floats | None = None,
    ) -> "Present":
        """Drops everything after `at`, flagged visits, and visits left open half a day ago."""
        known = visits.select((visits.entered <= at) & (visits.left > relevant_since(plan, at))).as_of(at)
        forgotten = np.isinf(known.left) & (known.start[known.offsets[1:] - 1] < at - FORGOTTEN_SECONDS)
        usable = known.select(~forgotten).unflagged()
        earlier = np.zeros((HORIZON_MINUTES, len(plan.rooms))) if past is None else past[:-1]
        flagged = sum(map(bool, known.flags))
        return cls(plan, at, usable, flagged, bookings, estimate, np.vstack([earlier, estimate.people]))

    @property
    def people_per_beacon(self) -> float:
        return self.estimate.crowd.per_beacon

    @property
    def untracked_share(self) -> float:
        """Of the people, those who carry no beacon themselves."""
        return max(1 - 1 / self.people_per_beacon, 0.0)

    @property
    def midnight(self) -> float:
        return self.plan.moment(self.plan.local(self.at).date())

    @property
    def inside(self) -> Visits:
        return self.visits.select(np.isinf(self.visits.left))

    @property
    def entered_today(self) -> Floats:
        return np.sort(self.visits.entered[self.visits.entered >= self.midnight])

    @property
    def minutes_ahead(self) -> Floats:
        return self.at + np.arange(HORIZON_MINUTES + 1) * 60.0


def relevant_since(plan: Plan, at: float) -> float:
    """Visits that ended before this are history, not the present."""
    return min(plan.moment(plan.local(at).date()), at - HORIZON_SECONDS) - 1
