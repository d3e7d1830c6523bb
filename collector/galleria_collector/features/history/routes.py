"""The rooms as they were."""

import asyncio

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.estimate import Estimate, Source
from galleria_analytics.people.timeline import Timeline
from galleria_collector.collector import Collector
from galleria_collector.features.head_counts.estimate import day_summary
from galleria_collector.features.people.evidence import stored_unheard
from galleria_collector.features.people.service import People
from galleria_collector.http.bodies import Period
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.live.picture import Level, level
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

MOST_STEPS = 360


class Steps(Period):
    step_seconds: float = Field(60, ge=1, le=86_400)


class RoomHistory(TypedDict):
    """`low` and `high` are the ends of a 90% band, and `over` is the chance of being over capacity."""

    beacons: list[int]
    people: list[float]
    low: list[float]
    high: list[float]
    over: list[float]
    levels: list[Level]
    uncertain: list[bool]


class OccupancyHistory(TypedDict):
    """Each list of a room has one entry for each of the `times`."""

    times: list[str]
    people_per_beacon: float
    rooms: dict[str, RoomHistory]


class RoomHour(TypedDict):
    """An entry a minute, the last being now."""

    times: list[str]
    people: list[float]
    low: list[float]
    high: list[float]
    beacons: list[int]


class BeaconInRoom(TypedDict):
    beacon: str
    since: str


class RoomDetail(TypedDict):
    """`rests_on` lists the evidence in the room's figure. `counted_at` is when a guard last counted it."""

    id: str
    name: str
    capacity: int | None
    rests_on: list[Source]
    counted_at: str | None
    history: RoomHour
    present: list[BeaconInRoom]


@route("GET", "/v1/history", "People in each room at past moments")
async def history(call: Call, query: Steps) -> OccupancyHistory:
    """At most 360 steps, none later than now. People are those of the last whole minute."""
    collector = call.collector
    plan, now = collector.plan, collector.clock.now()
    start, end = query.bounds(plan, now)
    if (min(end, now) - start) / query.step_seconds > MOST_STEPS:
        raise GalleriaError(
            tr(
                "That is over {most_steps} steps. Ask for a shorter period or a longer step_seconds.",
                most_steps=MOST_STEPS,
            )
        )
    times = np.arange(start, min(end, now + 0.001), query.step_seconds)
    visits = await collector.live.visits(start, end, overlapping=True)
    beacons = await asyncio.to_thread(occupancy, visits, len(plan.rooms), times)
    past = await _timeline(collector, times)
    ratio = collector.live.ratio.people_per_beacon
    if (day := plan.local(start).date()) != plan.local(now).date():
        ratio = (await asyncio.to_thread(day_summary, collector.store, plan, day))["people_per_beacon"]
    people, low, high = (column.T.round(1).tolist() for column in (past.people, *past.band))
    # An outage is dated from the last packet, before the live view could know of it.
    doubtful = past.doubtful.copy()
    for gap in await asyncio.to_thread(stored_unheard, collector.store, plan, start, end):
        doubtful[(times >= gap.start) & (times < gap.end), gap.room] = True
    over, uncertain = past.over.T.round(3).tolist(), doubtful.T.tolist()
    return {
        "times": [collector.iso(at) for at in times.tolist()],
        "people_per_beacon": ratio,
        "rooms": {
            room.id: {
                "beacons": beacons[:, at].tolist(),
                "people": people[at],
                "low": low[at],
                "high": high[at],
                "over": over[at],
                "levels": [
                    level(each, room.capacity, unsure)
                    for each, unsure in zip(people[at], uncertain[at], strict=True)
                ],
                "uncertain": uncertain[at],
            }
            for at, room in enumerate(plan.rooms)
        },
    }


@route("GET", "/v1/rooms/{id}", "A room's last hour, who is in it, and what its figure rests on")
async def room(call: Call) -> RoomDetail:
    collector = call.collector
    plan, reading = collector.plan, collector.live.reading
    position = plan.index.get(call.path["id"])
    if position is None:
        raise ApiError(404, tr("The plan has no room {id!r}.", id=call.path["id"][:40]))
    times = reading.now - np.arange(3600.0, -1.0, -60.0)
    visits = await collector.live.visits(times[0], times[-1] + 1, overlapping=True, room=position)
    beacons = (await asyncio.to_thread(occupancy, visits, len(plan.rooms), times))[:, position]
    beacons[-1] = reading.beacons[position]
    hour = Timeline(plan, [*(await _timeline(collector, times[:-1])).estimates, reading.people])
    people, low, high = (column[:, position].round(1).tolist() for column in (hour.people, *hour.band))
    return {
        "id": plan.rooms[position].id,
        "name": plan.rooms[position].name,
        "capacity": plan.rooms[position].capacity,
        "rests_on": reading.people.rests_on(position),
        "counted_at": collector.iso(reading.people.guard_time.get(position)),
        "history": {
            "times": [collector.iso(at) for at in times.tolist()],
            "people": people,
            "low": low,
            "high": high,
            "beacons": beacons.tolist(),
        },
        "present": [
            {"beacon": name, "since": collector.iso(since)} for since, name in reading.present(position)
        ],
    }


async def _timeline(collector: Collector, times: Floats) -> Timeline:
    plan, found = collector.plan, await collector.state(People).estimates(times.tolist())
    return Timeline(
        plan, [each or Estimate.of_nobody(plan, at) for each, at in zip(found, times.tolist(), strict=True)]
    )
