"""What a job knows of the past and the present, for the twin to go on from."""

import numpy as np

from galleria_analytics.people.evidence import MINUTE
from galleria_collector.features.head_counts.records import stored_bookings
from galleria_collector.jobs.task import Job
from galleria_sim.forecast import Experience, Present
from galleria_sim.forecast.experience import learning_moment
from galleria_sim.forecast.present import HORIZON_MINUTES, HORIZON_SECONDS, relevant_since

_DAY = 86_400
_HISTORY_DAYS = (84, 56, 28, 14, 7, 3, 1)
_MOST_HISTORY_VISITS = 20_000
_BOOKING_DAYS = 14

_learnt: dict[object, Experience] = {}


def experience_of(job: Job) -> Experience:
    """Kept in the worker, with its fitted twins, until the history that it rests on changes."""
    count = job.store.visits.count
    moment = learning_moment(
        job.plan, job.now, lambda before: count(before - _HISTORY_DAYS[0] * _DAY, before)
    )
    starts = [moment - days * _DAY for days in _HISTORY_DAYS]
    start = next((start for start in starts if count(start, moment) <= _MOST_HISTORY_VISITS), starts[-1])
    # Today's visits are left out of the count: they are stored one by one as they end.
    midnight = job.plan.moment(job.plan.local(moment).date())
    key = (job.store.folder, job.plan, moment, count(start, midnight))
    if key not in _learnt:
        _learnt.clear()
        _learnt[key] = Experience(job.visits(start, moment), job.plan, moment)
    return _learnt[key]


def present_of(job: Job) -> Present:
    minutes = (job.now // MINUTE - np.arange(HORIZON_MINUTES, -1, -1)) * MINUTE
    nobody = np.zeros(len(job.plan.rooms))
    return Present.of(
        job.visits(relevant_since(job.plan, job.now), job.now + 1, overlapping=True),
        job.plan,
        job.now,
        job.people,
        stored_bookings(job.store, job.plan, job.now - _BOOKING_DAYS * _DAY, job.now + HORIZON_SECONDS),
        np.array([each.people if (each := job.last_hour.get(at)) else nobody for at in minutes.tolist()]),
    )
