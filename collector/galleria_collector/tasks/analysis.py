"""Statistics, patterns and the anomaly queue of a period."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from galleria_collector.bodies import Json, Period
from galleria_collector.jobs.task import Job, task
from galleria_collector.outages import read_outages
from galleria_collector.verdicts import read_verdicts
from galleria_floorplans import GalleriaError

if TYPE_CHECKING:
    from galleria_analytics.patterns.summary import Patterns

PATTERNS = "patterns"
MOST_SAVED_SETS = 100
_ENOUGH_TO_COMPARE_WITH = 300
_LOOK_BACK_DAYS = (0, 1, 7, 30)


class Clustered(Period):
    metric: Literal["route", "timed"] | None = Field(None, description="route, unless there is one room")
    linkage: Literal["centroid", "complete", "single"] = "centroid"
    alpha: float = Field(1.0, gt=0, le=1000)
    beta: float = Field(1.0, ge=0, le=1000)
    clusters: int | None = Field(None, ge=1, description="where to cut the tree; on a plateau by default")


class Compared(Clustered):
    against: str | None = Field(None, max_length=60, description="a saved set; the newest by default")


class Named(Clustered):
    name: str = Field(
        max_length=60, pattern=r"^[^/]*[^/.\s][^/]*$", description="replaces a set of that name"
    )


class Queue(Period):
    top: int = Field(20, ge=1, le=200, description="how many visits without a verdict to list")


@task("stats", warm=("galleria_analytics.stats.summary",))
def stats(job: Job, params: Period) -> Json:
    """What `galleria stats --json` prints."""
    from galleria_analytics.stats.summary import summarise_stats

    visits, scale = job.visits(*params.bounds(job.plan, job.now)), job.live["people_per_beacon"]
    return summarise_stats(visits, job.plan, people_per_beacon=scale, now=job.now, progress=job.progress)


@task("patterns", warm=("galleria_analytics.patterns.summary",))
def patterns(job: Job, params: Compared) -> Json:
    """What `galleria cluster --json` prints, plus other `cuts` and the name of the set compared `against`."""
    from galleria_analytics.patterns.saved import open_patterns

    if params.against is None:
        saved = next(iter(job.store.documents.list(PATTERNS, limit=1, newest_first=True)), None)
    elif (saved := job.store.documents.get(PATTERNS, params.against)) is None:
        raise GalleriaError(f"No patterns are saved as {params.against!r}.")
    found = _cluster(job, params)
    against = open_patterns(saved.body, saved.name) if saved else None
    summary = found.summary(against, lambda share: job.progress(0.6 + 0.3 * share))
    return summary | {"cuts": found.other_cuts(), "against": saved.name if saved else None}


@task("save_patterns", writes=True)
def save_patterns(job: Job, params: Named) -> Json:
    """{name, patterns}: how many were saved."""
    if len(set(job.store.documents.names(PATTERNS)) - {params.name}) >= MOST_SAVED_SETS:
        raise GalleriaError(f"There are {MOST_SAVED_SETS} saved sets of patterns already. Delete one first.")
    saved = _cluster(job, params).saved()
    job.store.documents.put(PATTERNS, params.name, saved, job.who, job.now, saved["format"])
    return {"name": params.name, "patterns": len(saved["patterns"])}


@task("anomalies", warm=("galleria_analytics.anomalies.summary",))
def anomalies(job: Job, params: Queue) -> Json:
    """What `galleria anomalies --json` prints. A short period is judged against the days before it too."""
    from galleria_analytics.anomalies.summary import summarise_anomalies

    start, end = params.bounds(job.plan, job.now)
    starts = [start - days * 86400 for days in _LOOK_BACK_DAYS]
    first = next(
        (at for at in starts if job.store.visits.count(at, end) >= _ENOUGH_TO_COMPARE_WITH), starts[-1]
    )
    outages = [outage for outage in read_outages(job.store, start, end) if not outage.filled]
    return summarise_anomalies(
        job.visits(first, end),
        job.plan,
        top=params.top,
        now=job.now,
        since=start,
        verdicts=read_verdicts(job.store, start),
        outages=[(outage.receiver, outage.start, outage.end) for outage in outages],
        progress=job.progress,
    )


def _cluster(job: Job, params: Clustered) -> Patterns:
    from galleria_analytics.patterns.summary import Method, Patterns

    method = Method(params.metric, params.linkage, params.alpha, params.beta, params.clusters)
    visits = job.visits(*params.bounds(job.plan, job.now))
    return Patterns(visits, job.plan, method, lambda share: job.progress(0.6 * share))
