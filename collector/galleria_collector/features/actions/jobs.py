"""Working out what to do now."""

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.features.forecasts.knowledge import experience_of, present_of
from galleria_collector.http.bodies import Body
from galleria_collector.jobs.task import Job, task
from galleria_sim.actions.choice import what_to_do
from galleria_sim.actions.summary import AdviceRecord, summarise_advice


class Seeded(Body):
    seed: int = Field(default=0, ge=0)


class AdviceFound(TypedDict):
    """`advice` is null while no room is likely to pass its capacity soon."""

    advice: AdviceRecord | None


@task("what_to_do")
def find_advice(job: Job, params: Seeded) -> AdviceFound:
    """The best of the actions that staff have. The collector runs it by itself, for /v1/actions/now."""
    advice = what_to_do(experience_of(job), present_of(job), params.seed, job.progress)
    return {"advice": summarise_advice(advice) if advice else None}
