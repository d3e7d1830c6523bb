"""The statistics of a period, and the comparison of two."""

from pydantic import Field

from galleria_analytics.stats.summary import Statistics, summarise_stats
from galleria_collector.features.statistics import changes
from galleria_collector.http.bodies import Body, Period
from galleria_collector.jobs.task import Job, task
from galleria_floorplans import GalleriaError


class TwoPeriods(Body):
    """A `change`, or `before` and `after`. With none of them, the latest noted change."""

    change: str | None = Field(None, max_length=60, description="a noted change's name, or any day")
    before: Period | None = None
    after: Period | None = None


@task("compare_periods")
def compare_periods(job: Job, params: TwoPeriods) -> changes.ChangeComparison:
    """What `galleria compare --json` prints."""
    if params.before and params.after and params.change is None:
        periods = params.before.bounds(job.plan, job.now), params.after.bounds(job.plan, job.now)
        sides = changes.stored_sides(job.store, job.plan, periods, job.now)
        return changes.compare_sides(sides, job.plan, None, progress=job.progress)
    if params.before or params.after:
        raise GalleriaError("Give both before and after, or else a change.")
    change = changes.find_change(job.store, params.change)
    return changes.compare_around(job.store, job.plan, change, job.now, job.progress)


@task("stats")
def stats(job: Job, params: Period) -> Statistics:
    """What `galleria stats --json` prints."""
    visits, scale = job.visits(*params.bounds(job.plan, job.now)), job.ratio.people_per_beacon
    return summarise_stats(visits, job.plan, people_per_beacon=scale, now=job.now, progress=job.progress)
