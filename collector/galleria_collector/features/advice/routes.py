"""Trying a split, and keeping and exporting scenarios."""

import asyncio
import io
from datetime import date, timedelta
from functools import lru_cache

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import write_arrivals
from galleria_collector.features.advice import scenarios
from galleria_collector.features.advice.jobs import split
from galleria_collector.http.bodies import Body
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.advice.explore import Explorer
from galleria_sim.advice.outcome import EstimatedScheme
from galleria_sim.advice.scenario import Scenario, as_arrivals, timetable_of


class Attempt(Body):
    search: str = Field(max_length=64, description="`search` in the result of a recent `split` job")
    split: dict[str, float] = Field(description="percent by entrance")
    room: str | None = Field(None, description="the room whose curves to give")


class Scheme(Body):
    entries: list[dict[str, object]] = Field(
        description="time, entrance, visitors; optionally limit_minutes and late"
    )
    closes: str = Field(description="HH:MM")
    walk_in: bool = False
    confirmed: dict[str, bool | float] | None = Field(
        None, description="as in the advice; kept as the promise"
    )
    gain: dict[str, bool | float] | None = Field(None, description="as in the advice; kept as the promise")


class NamedScheme(Scheme):
    name: str


class Export(Scheme):
    first_day: date
    days: int = Field(1, ge=1, le=366)


class ArrivalsFile(TypedDict):
    """`csv` holds the entries on each open day of the range."""

    csv: str


class SavedScenarios(TypedDict):
    """Newest first."""

    scenarios: list[scenarios.SavedScenario]


class DeletedScenario(TypedDict):
    deleted: str


@route("POST", "/v1/advice/split", "Score one split at once", role="read-only")
async def score_split(call: Call, body: Attempt) -> EstimatedScheme:
    jobs, plan = call.collector.jobs, call.collector.plan
    for job, result in jobs.results(split).items():
        if result["search"] == body.search:
            # Asking for the job marks it as in use, so that it is the last to be forgotten.
            jobs.get(job)
            packed = result["_explorer"]
            break
    else:
        raise ApiError(404, tr("The collector no longer has that search for a split. Run it again."))
    return await asyncio.to_thread(lambda: _explorer(packed, plan).score(body.split, body.room))


@lru_cache(maxsize=2)
def _explorer(packed: str, plan: Plan) -> Explorer:
    return Explorer(packed, plan)


@route("POST", "/v1/advice/arrivals", "Turn a scheme into an arrivals file", role="read-only")
async def export_arrivals(call: Call, body: Export) -> ArrivalsFile:
    """Nothing is stored."""
    plan = call.collector.plan

    def written() -> str:
        days = (body.first_day + timedelta(days=offset) for offset in range(body.days))
        stream = io.StringIO()
        write_arrivals(as_arrivals(timetable_of("export", body.model_dump(), plan), plan, days), plan, stream)
        return stream.getvalue()

    return {"csv": await asyncio.to_thread(written)}


@route("GET", "/v1/scenarios", "List the saved scenarios")
async def list_scenarios(call: Call) -> SavedScenarios:
    collector = call.collector
    return {"scenarios": await asyncio.to_thread(scenarios.list_scenarios, collector.store, collector.plan)}


@route("POST", "/v1/scenarios", "Save a scheme under a name")
async def save_scenario(call: Call, body: NamedScheme) -> Scenario:
    """Replaces any scenario of that name. The reply is the scenario as kept."""
    collector = call.collector
    who_and_when = (call.who, collector.clock.now())
    return await asyncio.to_thread(
        scenarios.save_scenario, collector.store, collector.plan, body.name, body.model_dump(), *who_and_when
    )


@route("GET", "/v1/scenarios/{name}", "Read a saved scenario")
async def get_scenario(call: Call) -> Scenario:
    try:
        return await asyncio.to_thread(scenarios.load_scenario, call.collector.store, call.path["name"])
    except scenarios.NoSuchScenario as error:
        raise ApiError(404, str(error)) from None


@route("DELETE", "/v1/scenarios/{name}", "Delete a saved scenario")
@safe_to_resend()
async def delete_scenario(call: Call) -> DeletedScenario:
    """404 if there is no such scenario."""
    name = call.path["name"]
    if not await asyncio.to_thread(call.collector.store.documents.delete, scenarios.KIND, name):
        raise ApiError(404, tr("No scenario is called {name!r}.", name=name))
    return {"deleted": name}
