"""Clearing the museum, at the end of a slot or in an evacuation."""

from galleria_collector.features.clearing.service import Clearing, ClearingList
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


@route("GET", "/v1/clearing", "Who is still inside, and which rooms are checked")
async def clearing(call: Call) -> ClearingList:
    return await call.collector.state(Clearing).rooms()


@route("DELETE", "/v1/clearing", "Take every tick off, to clear the museum again")
async def start_afresh(call: Call) -> ClearingList:
    call.collector.state(Clearing).start_afresh()
    return await call.collector.state(Clearing).rooms()


@route("PUT", "/v1/clearing/{room}", "Tick a room off as checked")
async def tick(call: Call) -> ClearingList:
    call.collector.state(Clearing).tick(_room(call), call.who)
    return await call.collector.state(Clearing).rooms()


@route("DELETE", "/v1/clearing/{room}", "Take a room's tick off")
async def untick(call: Call) -> ClearingList:
    call.collector.state(Clearing).untick(_room(call))
    return await call.collector.state(Clearing).rooms()


def _room(call: Call) -> str:
    if call.path["room"] not in call.collector.plan.index:
        raise ApiError(404, tr("The plan has no room {room!r}.", room=call.path["room"][:40]))
    return call.path["room"]
