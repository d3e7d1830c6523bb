"""Training on the calibration walks."""

import numpy as np

from galleria_analytics.records import Labels, Sightings
from galleria_analytics.rooms.training import TrainingReport, reworded, train_and_report
from galleria_collector.features.calibration import learned, models, walks
from galleria_collector.http.bodies import Body
from galleria_collector.jobs.task import Job, task
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import ENGLISH, in_language, tr

UNLABELLED_ROWS = 300_000


class Training(Body):
    """Training takes every label in the store, so it has no parameters."""


@task("train", writes=True)
def train(job: Job, params: Training) -> TrainingReport:
    """Leaves a candidate model, and returns the report on it. Tracking changes only once it is adopted."""
    store = job.store
    labels = walks.labels_for(store, job.plan, job.now)
    sightings = _sightings(job, labels)
    if not len(sightings):
        raise GalleriaError(tr("No beacon has been heard yet. Take one for a walk, then train."))
    current = learned.model_in_use(
        job.plan, models.model_for(store, job.plan), learned.stored_site(store, job.plan)
    )
    model, report = train_and_report(
        sightings, job.plan, labels if len(labels) else None, current=current, progress=job.progress
    )
    models.keep(store, models.CANDIDATE, model, job.who, job.now)
    with in_language(ENGLISH):
        store.documents.put(models.REPORT, models.CANDIDATE, reworded(report, job.plan), job.who, job.now)
    return report


def _sightings(job: Job, labels: Labels) -> Sightings:
    """The latest of everyone's, and the walkers' own from before those."""
    stored = job.store.sightings
    recent = stored.start_of_last(UNLABELLED_ROWS, job.store.plans.periods()[-1][0], job.now)
    parts = [stored.read(recent, job.now)]
    for beacon in sorted(set(labels.beacon)):
        done = -np.inf
        for row in np.flatnonzero([name == beacon for name in labels.beacon]):
            start, done = max(done, labels.start[row] - 60), max(done, min(labels.end[row] + 60, recent))
            if start < done:
                parts.append(stored.read(start, done, [beacon]))
                job.progress(0.0)
    return Sightings.from_rows(
        (time, part.beacons[beacon], part.receivers[receiver], rssi)
        for part in parts
        for time, beacon, receiver, rssi in zip(part.time, part.beacon, part.receiver, part.rssi, strict=True)
    )
