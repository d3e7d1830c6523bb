"""Noted changes. The job `compare_periods` tells whether one worked."""

import asyncio

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.features.advice.scenarios import load_scenario
from galleria_collector.features.statistics.changes import (
    KIND,
    NotedChange,
    change_day,
    note_change,
    noted_changes,
)
from galleria_collector.http.bodies import Body
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr
from galleria_sim.advice.promise import adopted


class NewChange(Body):
    name: str
    day: str = Field(max_length=10, description="the first day of the new arrangement, as 2026-06-01")
    scenario: str | None = Field(None, max_length=60, description="the saved scenario that was adopted")


class NotedChanges(TypedDict):
    """Latest first."""

    changes: list[NotedChange]


class DeletedChange(TypedDict):
    deleted: str


@route("GET", "/v1/changes", "List the noted changes")
async def list_changes(call: Call) -> NotedChanges:
    return {"changes": await asyncio.to_thread(noted_changes, call.collector.store)}


@route("POST", "/v1/changes", "Note a change, to compare the days around it")
async def add_change(call: Call, body: NewChange) -> NotedChange:
    """Replaces any change of that name."""
    store, plan, name = call.collector.store, call.collector.plan, body.scenario
    scenario = adopted(name, await asyncio.to_thread(load_scenario, store, name), plan) if name else None
    change: NotedChange = {"name": body.name, "day": change_day(body.day).isoformat(), "scenario": scenario}
    await asyncio.to_thread(note_change, store, change, call.who, call.collector.clock.now())
    return change


@route("DELETE", "/v1/changes/{name}", "Delete a noted change")
@safe_to_resend()
async def delete_change(call: Call) -> DeletedChange:
    """404 if there is no such change."""
    name = call.path["name"]
    if not await asyncio.to_thread(call.collector.store.documents.delete, KIND, name):
        raise ApiError(404, tr("No change is called {name!r}.", name=name[:200]))
    return {"deleted": name}
