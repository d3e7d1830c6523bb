"""The estimate of people at any moment of a record, from nothing later than that moment."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from math import floor, inf

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.estimate import Crowd, Estimate
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE, Counts, Tracked
from galleria_analytics.people.record import Record
from galleria_floorplans import Plan

FORGOTTEN_SECONDS = 12 * 3600
"""A stay that has been open for so long is a beacon that was never seen to leave."""
_LEARNING_SECONDS = 14 * 86_400
_LEAD_SECONDS = 3600 + MINUTE
_KEPT_MINUTES = 24 * 60


class Estimates:
    """Runs the estimator only as far as it is asked, so moments are best asked for in order of time.

    Of a long record it reads the two to four weeks before the moment.
    """

    def __init__(self, record: Record, plan: Plan) -> None:
        self._record, self._plan = record, plan
        visits, counts = record.visits.unflagged(), record.counts
        self._visits = replace(visits, end=np.minimum(visits.end, visits.start + FORGOTTEN_SECONDS))
        self._first_evidence = (record.span() or (inf,))[0]
        more = counts.gate or counts.typed or counts.handouts or counts.doors or counts.guards
        self.exact = plan.people_per_beacon == 1 and not (more or record.unheard or visits.doubt)
        """Whether the beacons are the people, so that there is nothing to estimate."""
        self._start = inf
        self._made: deque[Estimate] = deque(maxlen=_KEPT_MINUTES)
        self._estimator = Estimator(plan)
        self._minutes: Iterator[tuple[Tracked, Counts]] = iter(())

    def at(self, moment: float) -> Estimate:
        if self.exact:
            return exactly(self._beacons(np.array([moment]))[0], moment)
        return self._moved_on(self._last_minutes(moment, 1)[0], moment)

    def leading_to(self, moment: float, minutes: int) -> Floats:
        """People[minute, room] over so many minutes before `moment`, and at it."""
        if self.exact:
            return self._beacons(moment + np.arange(-minutes, 1) * MINUTE)
        people = np.zeros((minutes + 1, len(self._plan.rooms)))
        known = self._last_minutes(moment, minutes + 1)
        people[-len(known) :] = [each.people for each in known]
        return people

    def _beacons(self, times: Floats) -> Floats:
        return occupancy(self._visits, len(self._plan.rooms), times).astype(float)

    def _moved_on(self, estimate: Estimate, moment: float) -> Estimate:
        """Since the last whole minute, each beacon that has moved took its party with it."""
        if moment == estimate.time:
            return estimate
        then, now = self._beacons(np.array([estimate.time, moment]))
        people = np.maximum(estimate.people + estimate.crowd.party * (now - then), 0)
        least = np.clip(estimate.least + now - then, 0, people)
        return replace(estimate, time=moment, people=people, least=least, beacons=now)

    def _last_minutes(self, moment: float, count: int) -> list[Estimate]:
        minute = floor(moment / MINUTE) * MINUTE
        weeks_ago = (minute // _LEARNING_SECONDS - 1) * _LEARNING_SECONDS
        start = max(min(self._first_evidence, minute) - _LEAD_SECONDS, weeks_ago)
        made = self._made
        forgotten = len(made) == _KEPT_MINUTES and made[0].time > minute - (count - 1) * MINUTE
        if start != self._start or forgotten:
            self._start, self._estimator = start, Estimator(self._plan)
            self._minutes = self._record.minutes(start, 1e12)
            made.clear()
        while not made or made[-1].time < minute:
            made.append(self._estimator.step(*next(self._minutes)))
        end = round((minute - made[0].time) / MINUTE) + 1
        return [made[row] for row in range(max(end - count, 0), end)]


def exactly(people: Floats, moment: float) -> Estimate:
    """A count about which there is no doubt."""
    sure = np.zeros(len(people))
    return Estimate(moment, people, sure, 0.0, people, people, sure > 0, Crowd(1.0), ("beacons",))
