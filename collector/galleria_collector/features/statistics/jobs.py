"""The statistics of a period."""

from galleria_analytics.stats.summary import Statistics, summarise_stats
from galleria_collector.http.bodies import Period
from galleria_collector.jobs.task import Job, task


@task("stats")
def stats(job: Job, params: Period) -> Statistics:
    """What `galleria stats --json` prints."""
    visits, scale = job.visits(*params.bounds(job.plan, job.now)), job.ratio.people_per_beacon
    return summarise_stats(visits, job.plan, people_per_beacon=scale, now=job.now, progress=job.progress)
