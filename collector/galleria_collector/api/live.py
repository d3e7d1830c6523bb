"""Who is where now."""

import asyncio

import numpy as np
from aiohttp import web

from galleria_analytics.occupancy import occupancy
from galleria_collector.bodies import Json
from galleria_collector.routing import ApiError, Call, route

_OCCUPANCY_KEYS = ("now", "data_age_seconds", "rooms", "inside", "out")


@route("GET", "/v1/live", "The live snapshot")
async def live(call: Call) -> web.Response:
    """{now, mode, clock, data_age_seconds, rooms, inside, out, slot, next_slot, receivers, ...}"""
    return web.json_response(text=call.collector.live.feed.text)


@route("GET", "/v1/occupancy", "Beacons and people in each room")
async def current_occupancy(call: Call) -> Json:
    """{now, data_age_seconds, rooms: {ID: {beacons, people, ...}}, inside, out}"""
    return {key: call.collector.live.snapshot[key] for key in _OCCUPANCY_KEYS}


@route("GET", "/v1/rooms/{id}", "A room's last hour, and who is in it")
async def room(call: Call) -> Json:
    """{id, name, capacity, history: {times, people, beacons}, present: [{beacon, since}]}"""
    collector = call.collector
    plan, reading = collector.plan, collector.live.reading
    position = plan.index.get(call.path["id"])
    if position is None:
        raise ApiError(404, f"The plan has no room {call.path['id'][:40]!r}.")
    times = reading.now - np.arange(3600.0, -1.0, -60.0)
    visits = await collector.live.visits(times[0], times[-1] + 1, overlapping=True, room=position)
    beacons = (await asyncio.to_thread(occupancy, visits, len(plan.rooms), times))[:, position]
    beacons[-1] = reading.beacons[position]
    people = beacons * collector.live.estimate.people_per_beacon
    return {
        "id": plan.rooms[position].id,
        "name": plan.rooms[position].name,
        "capacity": plan.rooms[position].capacity,
        "history": {
            "times": list(map(collector.iso, times.tolist())),
            "people": people.round(1),
            "beacons": beacons,
        },
        "present": [
            {"beacon": name, "since": collector.iso(since)} for since, name in reading.present(position)
        ],
    }
