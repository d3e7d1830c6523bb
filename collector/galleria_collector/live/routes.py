"""Who is where now."""

from aiohttp import web

from galleria_collector.http.routing import Call, route
from galleria_collector.live.replies import LiveReply, Occupancy
from galleria_collector.live.snapshot import occupancy_reply


@route("GET", "/v1/live", "The live snapshot", reply=LiveReply)
async def live(call: Call) -> web.Response:
    call.collector.live.ensure_current()
    return web.json_response(text=call.collector.live.feed.text)


@route("GET", "/v1/occupancy", "Beacons and people in each room")
async def current_occupancy(call: Call) -> Occupancy:
    call.collector.live.ensure_current()
    return occupancy_reply(call.collector.live.picture, call.collector.plan)
