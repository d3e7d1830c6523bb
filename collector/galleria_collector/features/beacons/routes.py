"""Finding a beacon."""

import asyncio
from collections import Counter
from math import isfinite

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_analytics.rooms.positions import State
from galleria_analytics.visits import Visits
from galleria_collector.collector import Collector
from galleria_collector.features.beacons.whereabouts import (
    NOT_RETURNED,
    REMEMBERED_SECONDS,
    BeaconWhereabouts,
    Register,
    Whereabouts,
)
from galleria_collector.http.bodies import Body
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class Search(Body):
    q: str = Field(
        "", max_length=200, description="Part of a name, in any case. Empty for those not returned"
    )
    limit: int = Field(200, ge=1, le=20_000)


class BeaconSearch(TypedDict):
    """`total` and `states` count all that were found, also beyond the limit."""

    total: int
    states: dict[State, int]
    beacons: list[BeaconWhereabouts]


class BeaconStay(TypedDict):
    room: str
    start: str
    end: str | None


class BeaconVisit(TypedDict):
    id: str
    stays: list[BeaconStay]


class BeaconWithVisit(BeaconWhereabouts):
    visit: BeaconVisit | None


@route("GET", "/v1/beacons", "Beacons of the last week by name, or those not returned")
async def search(call: Call, query: Search) -> BeaconSearch:
    known, wanted = (await call.collector.state(Register).beacons()).values(), query.q.strip().casefold()

    def by_name(beacon: Whereabouts) -> tuple[bool, int, str]:
        return not beacon.beacon.casefold().endswith(wanted), len(beacon.beacon), beacon.beacon

    if wanted:
        found = sorted((beacon for beacon in known if wanted in beacon.beacon.casefold()), key=by_name)
    else:
        away = (beacon for beacon in known if beacon.state in NOT_RETURNED)
        found = sorted(
            away, key=lambda each: (NOT_RETURNED.index(each.state), each.entered or 0, each.beacon)
        )
    return {
        "total": len(found),
        "states": Counter(beacon.state for beacon in found),
        "beacons": [beacon.described(call.collector) for beacon in found[: query.limit]],
    }


@route("GET", "/v1/beacons/{beacon}", "Where a beacon is, and its latest visit")
async def beacon(call: Call) -> BeaconWithVisit:
    collector, name = call.collector, call.path["beacon"]
    found = (await collector.state(Register).beacons()).get(name)
    if found is None:
        raise ApiError(
            404, tr("No visitor's beacon {name!r} has been heard in the last week.", name=name[:60])
        )
    tracked = await collector.live.with_tracker(lambda tracker: tracker.latest_visit(name))
    visits = await asyncio.to_thread(_visits_of, collector, name, tracked)
    return {**found.described(collector), "visit": _latest(collector, visits) if len(visits) else None}


def _visits_of(collector: Collector, beacon: str, tracked: Visits) -> Visits:
    stored = collector.store.visits
    if len(tracked):
        # Which also drops a visit that was erased on request.
        return stored.with_faults(tracked)
    return stored.read(collector.plan, collector.clock.now() - REMEMBERED_SECONDS - 86_400, beacon=beacon)


def _latest(collector: Collector, visits: Visits) -> BeaconVisit:
    latest = int(visits.entered.argmax())
    rows = visits.stays_of(latest)
    stays = zip(
        visits.room[rows].tolist(), visits.start[rows].tolist(), visits.end[rows].tolist(), strict=True
    )
    return {
        "id": visits.ids[latest],
        "stays": [
            {
                "room": collector.plan.rooms[room].id,
                "start": format_time(start, collector.plan),
                "end": collector.iso(end) if isfinite(end) else None,
            }
            for room, start, end in stays
        ],
    }
