"""Finding the patterns of a period, and saving them."""

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.patterns.saved import FORMAT, open_patterns
from galleria_analytics.patterns.space import Metric
from galleria_analytics.patterns.summary import Method, Patterns, PatternsAtCut, PatternSummary
from galleria_analytics.patterns.tree import Linkage
from galleria_collector.http.bodies import Period
from galleria_collector.jobs.task import Job, task
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

PATTERNS = "patterns"
MOST_SAVED_SETS = 100


class Clustered(Period):
    metric: Metric | None = Field(None, description="by default whichever is typical of the visits")
    linkage: Linkage = "centroid"
    alpha: float = Field(1.0, gt=0, le=1000)
    beta: float = Field(1.0, ge=0, le=1000)
    clusters: int | None = Field(None, ge=1, description="where to cut the tree; on a plateau by default")


class Compared(Clustered):
    against: str | None = Field(None, max_length=60, description="a saved set; the newest by default")


class Named(Clustered):
    name: str = Field(
        max_length=60, pattern=r"^[^/]*[^/.\s][^/]*$", description="replaces a set of that name"
    )


class PatternsWithCuts(PatternSummary):
    """`cuts` holds this cut and those near it. `against` names the saved set that `habits` compares with."""

    cuts: list[PatternsAtCut]
    against: str | None


class PatternsSaved(TypedDict):
    """`patterns` is how many the set holds."""

    name: str
    patterns: int


@task("patterns")
def patterns(job: Job, params: Compared) -> PatternsWithCuts:
    """What `galleria cluster --json` prints, and the patterns at other cuts."""
    if params.against is None:
        saved = next(
            iter(job.store.documents.list(PATTERNS, limit=1, version=FORMAT, newest_first=True)), None
        )
    elif (saved := job.store.documents.get(PATTERNS, params.against, FORMAT)) is None:
        raise GalleriaError(tr("No patterns are saved as {name!r}.", name=params.against))
    found = _cluster(job, params)
    against = open_patterns(saved.body, saved.name) if saved else None
    summary = found.summary(against, lambda share: job.progress(0.6 + 0.3 * share))
    return {**summary, "cuts": found.other_cuts(), "against": saved.name if saved else None}


@task("save_patterns", writes=True)
def save_patterns(job: Job, params: Named) -> PatternsSaved:
    """Keeps the patterns under a name, to compare later visits with."""
    if len(set(job.store.documents.names(PATTERNS)) - {params.name}) >= MOST_SAVED_SETS:
        raise GalleriaError(
            tr("There are {most} saved sets of patterns already. Delete one first.", most=MOST_SAVED_SETS)
        )
    saved = _cluster(job, params).saved()
    job.store.documents.put(PATTERNS, params.name, saved, job.who, job.now, saved["format"])
    return {"name": params.name, "patterns": len(saved["patterns"])}


def _cluster(job: Job, params: Clustered) -> Patterns:
    method = Method(params.metric, params.linkage, params.alpha, params.beta, params.clusters)
    visits = job.visits(*params.bounds(job.plan, job.now))
    return Patterns(visits, job.plan, method, lambda share: job.progress(0.6 * share))
