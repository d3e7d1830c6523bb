"""Declaring a kind of job, and what a job is given to work with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Generic, Literal, TypeVar, get_type_hints

from pydantic import BaseModel

from galleria_analytics.arrays import Progress
from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.visits import Visits
from galleria_collector.store import Store
from galleria_collector.store.periods import visits_of
from galleria_floorplans import Plan

Lane = Literal["quick", "long"]
Params = TypeVar("Params", bound=BaseModel)
Result = TypeVar("Result", bound=Mapping[str, object])


@dataclass(frozen=True)
class Job:
    """The museum as it was when the job started. `progress` raises once cancelled."""

    plan: Plan
    now: float
    who: str
    mode: str
    store: Store
    open_visits: Visits
    ratio: Ratio
    people: Estimate
    last_hour: Mapping[float, Estimate]
    """What the desk had at each whole minute."""
    receivers_down: list[str]
    progress: Progress

    def visits(self, start: float, end: float, overlapping: bool = False) -> Visits:
        """Stored and under way, with their flags."""
        return visits_of(self.store, self.plan, self.open_visits, start, end, overlapping)


@dataclass(frozen=True)
class Task(Generic[Params, Result]):
    kind: str
    function: Callable[[Job, Params], Result]
    params: type[Params]
    result: type[Result]
    lane: Lane
    writes: bool
    warm: tuple[str, ...]
    patience: float


AnyTask = Task[Any, Any]


def task(
    kind: str,
    lane: Lane = "long",
    writes: bool = False,
    warm: tuple[str, ...] = (),
    patience: float | None = None,
) -> Callable[[Callable[[Job, Params], Result]], Task[Params, Result]]:
    """Declares `function(job, params)`, whose `params` are checked against their annotation.

    A job that `writes` is for staff only. `warm` names modules that an idle worker imports in advance.
    A job that reports no progress for `patience` seconds is taken to hang. Keys of the result that begin
    with an underscore stay in the collector.
    """

    def declare(function: Callable[[Job, Params], Result]) -> Task[Params, Result]:
        hints = get_type_hints(function)
        seconds = patience or (60.0 if lane == "quick" else 300.0)
        return Task(kind, function, hints["params"], hints["return"], lane, writes, warm, seconds)

    return declare


def tasks_in(module: ModuleType) -> list[AnyTask]:
    return [each for each in vars(module).values() if isinstance(each, Task)]
