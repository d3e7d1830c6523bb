"""Archiving, as a job."""

from galleria_collector.features.storage.summary import Archived, summarise_moved
from galleria_collector.http.bodies import Body
from galleria_collector.jobs.task import Job, task
from galleria_collector.store.archive.moving import archive_finished_days
from galleria_collector.store.space import give_space_back


class FinishedDays(Body):
    """It takes all of them, so it has no parameters."""


@task("archive", writes=True, patience=900)
def archive(job: Job, params: FinishedDays) -> Archived:
    """Moves finished days of sightings to the archive, as the collector does each night."""
    moved = archive_finished_days(job.store, job.plan, job.now, job.progress)
    give_space_back(job.store, may_pause=False, report=lambda: job.progress(1.0))
    return summarise_moved(moved)
