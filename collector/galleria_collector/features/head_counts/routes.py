"""Real numbers of people, from a booking system, a gate or the desk."""

import asyncio
from datetime import date

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import parse_time
from galleria_analytics.files.readers import MOST_PEOPLE
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.records import Arrivals
from galleria_collector.collector import Collector
from galleria_collector.features.head_counts import records
from galleria_collector.features.head_counts.service import HeadCounts
from galleria_collector.features.head_counts.summary import HeadCountSummary
from galleria_collector.features.people.service import People
from galleria_collector.http.bodies import MOST_ROWS, Body, each_row
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr


class Entry(Body):
    time: str = Field(max_length=64, description="ISO 8601")
    entrance: str = Field("", max_length=200)
    visitors: int = Field(ge=0, le=MOST_PEOPLE)


class Entries(Body):
    rows: list[Entry] = Field(min_length=1, max_length=MOST_ROWS)


class Admitted(Body):
    visitors: int = Field(ge=1, le=MOST_PEOPLE)
    since: str | None = Field(None, max_length=64, description="ISO 8601; the start of today by default")


class WhichTotal(Body):
    id: str | None = Field(None, max_length=64, description="From `typed`; the last one by default")


class BookingsStored(TypedDict):
    days: list[str]


class BookingsDropped(TypedDict):
    day: str


class GateCountsStored(TypedDict):
    rows: int


@route("GET", "/v1/head-counts", "People per beacon, and today's head counts")
async def head_counts(call: Call) -> HeadCountSummary:
    return await call.collector.state(HeadCounts).report()


@route("POST", "/v1/bookings", "Replace the bookings of the days that these cover")
async def post_bookings(call: Call, body: Entries) -> BookingsStored:
    """`entrance` is a room, and may be left out where there is only one way in."""
    plan = call.collector.plan

    def save() -> list[date]:
        times = each_row(body.rows, lambda row: parse_time(row.time, plan))
        entrances = each_row(body.rows, lambda row: _entrance(row.entrance, plan))
        booked = Arrivals(np.array(times), np.array(entrances), np.array([row.visitors for row in body.rows]))
        return records.save_bookings(call.collector.store, plan, booked, call.who)

    days = await asyncio.to_thread(save)
    await _revise(call.collector)
    return {"days": [day.isoformat() for day in days]}


@route("DELETE", "/v1/bookings/{day}", "Drop a day's bookings, so that the plan's tickets apply again")
@safe_to_resend()
async def delete_bookings(call: Call) -> BookingsDropped:
    try:
        day = date.fromisoformat(call.path["day"])
    except ValueError:
        raise GalleriaError(tr("Give the day like 2026-06-02.")) from None
    if not await asyncio.to_thread(records.forget_bookings, call.collector.store, day):
        raise ApiError(404, tr("There are no bookings for {day}.", day=day))
    await _revise(call.collector)
    return {"day": day.isoformat()}


@route("POST", "/v1/counts", "Add gate counts")
async def post_counts(call: Call, body: Entries) -> GateCountsStored:
    """Each row is the people admitted since the row before, up to its time. It replaces any stored for the
    same time and entrance, so a retry is safe. They take effect within 15 seconds."""
    plan = call.collector.plan

    def save() -> None:
        counts = each_row(
            body.rows, lambda row: GateCount(parse_time(row.time, plan), row.entrance, row.visitors)
        )
        records.save_gate_counts(call.collector.store, counts, call.who)

    await asyncio.to_thread(save)
    return {"rows": len(body.rows)}


@route("POST", "/v1/admitted", "Say how many people have been admitted up to now")
async def post_admitted(call: Call, body: Admitted) -> HeadCountSummary:
    """It outranks the counts that it overlaps."""
    collector, now = call.collector, call.collector.clock.now()
    midnight = _midnight(collector)
    since = midnight if body.since is None else parse_time(body.since, collector.plan)
    if not midnight <= since < now:
        raise GalleriaError(tr("since: give a moment earlier today, or leave it out for the whole day."))
    await asyncio.to_thread(records.save_typed, collector.store, since, now, body.visitors, call.who)
    return await _revised(collector)


def _typed_today(call: Call) -> list[str]:
    collector = call.collector
    return records.typed_ids(collector.store, _midnight(collector), collector.clock.now())


@route("DELETE", "/v1/admitted", "Take back the total last typed today")
@safe_to_resend(lambda call: " ".join(_typed_today(call)))
async def delete_admitted(call: Call, query: WhichTotal) -> HeadCountSummary:
    """With `id` it takes back that total of today's, and one that is gone already is no error."""
    typed = await asyncio.to_thread(_typed_today, call)
    if query.id is None and not typed:
        raise ApiError(404, tr("No total has been typed today."))
    if (chosen := typed[-1] if query.id is None else query.id) in typed:
        await asyncio.to_thread(records.forget_typed, call.collector.store, chosen)
    return await _revised(call.collector)


async def _revise(collector: Collector) -> None:
    await collector.state(HeadCounts).revise()
    await collector.state(People).supply()


async def _revised(collector: Collector) -> HeadCountSummary:
    await _revise(collector)
    await collector.live.refresh()
    return await collector.state(HeadCounts).report()


def _midnight(collector: Collector) -> float:
    return collector.plan.moment(collector.plan.local(collector.clock.now()).date())


def _entrance(name: str, plan: Plan) -> int:
    room = plan.entrances[0] if not name and len(plan.entrances) == 1 else plan.find_room(name)
    if room is None or room not in plan.entrances:
        known = ", ".join(plan.rooms[entrance].id for entrance in plan.entrances[:10])
        raise GalleriaError(f"{name!r} is not an entrance. Give one of {known}.")
    return room
