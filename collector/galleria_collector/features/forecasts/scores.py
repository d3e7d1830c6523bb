"""Scoring the kept forecasts as they fall due."""

import numpy as np

from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.evidence import MINUTE
from galleria_collector.features.forecasts.records import CLAIMS, CLAIMS_FORMAT, SCORES
from galleria_collector.jobs.task import Job
from galleria_sim.forecast.estimates import exactly
from galleria_sim.forecast.scoring import score_claim

# The tracker revises its latest decisions, so an outcome is read a little after its moment.
_SETTLING_SECONDS = 60
_SCORED_WITHIN_SECONDS = 3 * 3600


def score_due(job: Job, heard_since: float) -> None:
    """Against what the desk had at the nearest whole minute."""
    documents, since = job.store.documents, job.now - _SCORED_WITHIN_SECONDS
    scored = {document.name for document in documents.list(SCORES, since)}
    due = [
        (claim, int(minutes), moment, name)
        for claim in documents.list(CLAIMS, since, version=CLAIMS_FORMAT)
        for minutes in claim.body["ahead"]
        if heard_since <= (moment := claim.when + int(minutes) * 60) <= job.now - _SETTLING_SECONDS
        and (name := f"{claim.name}+{minutes}") not in scored
    ]
    for claim, minutes, moment, name in due:
        outcome = job.last_hour.get(round(moment / MINUTE) * MINUTE)
        if claim.version == 1:
            outcome = _by_ratio(job, moment, claim.body["people_per_beacon"])
        if outcome and (score := score_claim(claim.body, minutes, outcome, job.plan)):
            documents.put(SCORES, name, score, when=claim.when)


def _by_ratio(job: Job, moment: float, people_per_beacon: float) -> Estimate:
    """What a claim of format 1 was about."""
    visits = job.visits(moment, job.now, overlapping=True).unflagged()
    beacons = occupancy(visits, len(job.plan.rooms), np.array([moment]))[0]
    return exactly(beacons * float(people_per_beacon), moment)
