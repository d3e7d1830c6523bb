"""From the past and the present to the next hour."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.people.evidence import Counts
from galleria_analytics.people.record import Record
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.forecast.ensemble import Forecast, agreed
from galleria_sim.forecast.estimates import Estimates
from galleria_sim.forecast.experience import Experience, learning_moment
from galleria_sim.forecast.hour import play_hour
from galleria_sim.forecast.present import HORIZON_MINUTES, Present
from galleria_sim.forecast.what_if import WhatIf
from galleria_sim.twin import TwinKind
from galleria_sim.twin.ways import find_ways

_MOST_RUNS = 300


class Forecaster:
    """Forecasts at any moments of one record, fitting the twin no more often than it must.

    `counts` holds any evidence beside the beacons: a gate's counts, hand-outs and door counts.
    """

    def __init__(
        self, visits: Visits, plan: Plan, bookings: Arrivals | None = None, counts: Counts | None = None
    ) -> None:
        counts = counts or Counts()
        self._visits, self._plan = visits, plan
        self._bookings = counts.bookings if bookings is None else bookings
        self._entered = np.sort(visits.unflagged().entered)
        self._experience: Experience | None = None
        self.estimates = Estimates(Record(visits, replace(counts, bookings=self._bookings)), plan)

    def experience(self, at: float) -> Experience:
        moment = learning_moment(self._plan, at, lambda before: int(np.searchsorted(self._entered, before)))
        if self._experience is None or self._experience.moment != moment:
            self._experience = Experience(self._visits, self._plan, moment)
        return self._experience

    def present(self, at: float) -> Present:
        past = self.estimates.leading_to(at, HORIZON_MINUTES)
        return Present.of(self._visits, self._plan, at, self.estimates.at(at), self._bookings, past)

    def at(
        self, at: float, kind: TwinKind = "auto", what_if: WhatIf | None = None, seed: int = 0
    ) -> Forecast:
        """Uses nothing that happened after `at`."""
        return forecast(self.experience(at), self.present(at), kind, what_if, seed)


def forecast(
    experience: Experience,
    present: Present,
    kind: TwinKind = "auto",
    what_if: WhatIf | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Forecast:
    what_if = what_if or WhatIf()
    twin = experience.twin(kind, lambda share: progress(0.3 * share))
    if what_if.closures:
        twin = replace(twin, ways=find_ways(present.plan, what_if.closures))
    hour = play_hour(
        experience, present, twin, what_if, seed, _MOST_RUNS, lambda share: progress(0.3 + 0.5 * share)
    )
    return agreed(hour, what_if, np.random.default_rng(seed))
