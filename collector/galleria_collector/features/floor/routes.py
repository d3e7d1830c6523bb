"""All that a phone's token may call."""

import asyncio
from dataclasses import replace
from typing import cast

from aiohttp import web
from typing_extensions import TypedDict

from galleria_collector.encoding import to_json
from galleria_collector.features.actions import routes as actions
from galleria_collector.features.alerts import routes as alerts
from galleria_collector.features.clearing import routes as clearing
from galleria_collector.features.floor.layout import WingLayout, wing_layouts
from galleria_collector.features.floor.phones import LastSeen
from galleria_collector.features.floor.view import FloorView, Views, plan_digest
from galleria_collector.features.people import routes as people
from galleria_collector.http.routing import Call, Route, route


class NamedRoom(TypedDict):
    name: str
    capacity: int | None


class FloorPlan(TypedDict):
    """`who` holds the token."""

    name: str
    digest: str
    rooms: dict[str, NamedRoom]
    wings: list[WingLayout]
    who: str
    may_change: bool


class Ticked(TypedDict):
    room: str
    checked: bool


@route("GET", "/v1/floor", "Rooms, alerts, advice and ticks, for a phone", role="floor", reply=FloorView)
async def view(call: Call) -> web.Response:
    collector = call.collector
    collector.state(LastSeen).note(call)
    collector.live.ensure_current()
    shown = await collector.state(Views).now(cast(actions.ActionsNow, await actions.now.handler(call)))
    response = web.json_response(text=to_json(shown), headers={"Cache-Control": "no-store"})
    response.enable_compression()
    return response


@route("GET", "/v1/floor/plan", "The plan, laid out for a phone", role="floor")
async def floor_plan(call: Call) -> FloorPlan:
    plan = call.collector.plan
    return {
        "name": plan.name,
        "digest": plan_digest(plan),
        "rooms": {room.id: {"name": room.name, "capacity": room.capacity} for room in plan.rooms},
        "wings": await asyncio.to_thread(wing_layouts, plan),
        "who": call.who,
        "may_change": tick.admits(call.role),
    }


@route("PUT", "/v1/floor/clearing/{room}", "Tick a room off as checked", role="floor")
async def tick(call: Call) -> Ticked:
    # The desk's reply names beacons, so it is not passed on.
    await clearing.tick.handler(call)
    return {"room": call.path["room"], "checked": True}


@route("DELETE", "/v1/floor/clearing/{room}", "Take a room's tick off", role="floor")
async def untick(call: Call) -> Ticked:
    await clearing.untick.handler(call)
    return {"room": call.path["room"], "checked": False}


def _also_for_phones(of_the_desk: Route) -> Route:
    return replace(of_the_desk, path=of_the_desk.path.replace("/v1/", "/v1/floor/", 1), role="floor")


acknowledge = _also_for_phones(alerts.acknowledge_several)
count = _also_for_phones(people.post_room_count)
answer = _also_for_phones(actions.answer)
stop = _also_for_phones(actions.stop)
