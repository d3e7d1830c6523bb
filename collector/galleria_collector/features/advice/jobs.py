"""Jobs that advise on entrances and tickets."""

import math
import secrets
from datetime import date

from pydantic import Field

from galleria_collector.features.advice.scenarios import load_scenario, usable_scenarios
from galleria_collector.features.people.evidence import counts_of_visits
from galleria_collector.http.bodies import Period
from galleria_collector.jobs.task import Job, task
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.compare import ScenarioComparison, compare_scenarios
from galleria_sim.advice.explore import pack
from galleria_sim.advice.goal import Wishes
from galleria_sim.advice.schedule import ScheduleAdvice, Terms, advise_schedule
from galleria_sim.advice.split import SplitAdvice, advise_split, per_percent
from galleria_sim.twin import TwinKind, fit_twin

WARM = ("galleria_sim.advice.split", "galleria_sim.advice.schedule")
HISTORY_DAYS = 90


class Advice(Period):
    """The twin is fitted to the visits of the period; with none given, to those of the last 90 days."""

    twin: TwinKind = "auto"
    seed: int = Field(0, ge=0, lt=2**32)
    day: date | None = Field(None, description="whose tickets count as today's; today by default")
    room: str | None = Field(None, description="count this room alone")
    weights: dict[str, float] = Field(default_factory=dict)
    capacities: dict[str, int] = Field(default_factory=dict)
    entrance_bounds: dict[str, tuple[int, int]] = Field(
        default_factory=dict, description="least and most percent"
    )
    assume_capacities: bool = Field(False, description="with no capacities, use each room's usual peak")


class Split(Advice):
    visitors: int | None = Field(None, ge=1, le=1_000_000, description="a day; today's number by default")


class Schedule(Advice):
    every: int = Field(30, ge=10, le=720, description="minutes between entries")
    limit: int | None = Field(None, ge=10, le=720, description="minutes; today's by default")
    no_time_limit: bool = False
    max_minutes_over: float | None = Field(None, ge=0, description="find the most visitors within this")
    visitors: int | None = Field(None, ge=1, le=1_000_000, description="find the least crowding for these")
    rate: float | None = Field(None, gt=0, le=1_000_000, description="tickets an hour, for the steady state")


class Compare(Advice):
    names: list[str] | None = Field(None, max_length=40, description="saved scenarios; all by default")


class SplitResult(SplitAdvice):
    """`search` names this result in `POST /v1/advice/split`."""

    search: str
    _explorer: str


class ComparisonResult(ScenarioComparison):
    """`unusable` gives the reason for each saved scenario that does not fit the present plan."""

    unusable: dict[str, str]


@task("split", warm=WARM)
def split(job: Job, params: Split) -> SplitResult:
    """The best split between the entrances, as `galleria optimize split --json` prints it."""
    adviser = _adviser(job, params, params.visitors)
    arrays = pack(per_percent(adviser), adviser.today, adviser.goal, adviser.step, adviser.variation)
    return {**advise_split(adviser, job.progress), "search": secrets.token_hex(8), "_explorer": arrays}


@task("schedule", warm=WARM)
def schedule(job: Job, params: Schedule) -> ScheduleAdvice:
    """The best timetable, as `galleria optimize schedule --json` prints it."""
    limit = math.inf if params.no_time_limit else params.limit
    terms = Terms(params.every, limit, params.max_minutes_over, params.visitors, params.rate)
    return advise_schedule(_adviser(job, params), terms, job.progress)


@task("compare")
def compare(job: Job, params: Compare) -> ComparisonResult:
    """Saved scenarios beside today's scheme, as `galleria optimize compare --json` prints them."""
    unusable: dict[str, str] = {}
    if params.names is None:
        scenarios, unusable = usable_scenarios(job.store, job.plan)
    else:
        scenarios = {name: load_scenario(job.store, name) for name in params.names}
    return {**compare_scenarios(_adviser(job, params), scenarios, job.progress), "unusable": unusable}


def _adviser(job: Job, params: Advice, visitors: int | None = None) -> Adviser:
    given = params.start is not None or params.end is not None
    period = params.bounds(job.plan, job.now) if given else (job.now - HISTORY_DAYS * 86_400, math.inf)
    visits = job.visits(*period)
    twin = fit_twin(visits, job.plan, params.twin, lambda share: job.progress(0.1 * share))
    return Adviser(
        twin,
        visits,
        Wishes(
            params.room, params.weights, params.capacities, params.entrance_bounds, params.assume_capacities
        ),
        day=params.day,
        visitors=visitors,
        people_per_beacon=job.ratio.people_per_beacon,
        seed=params.seed,
        now=job.now,
        counts=counts_of_visits(job.store, job.plan, visits),
    )
