"""Calibration walks, staff beacons and models."""

import asyncio
from typing import Literal

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.rooms.model import state_names
from galleria_collector.features.calibration import models, staff, walks
from galleria_collector.features.calibration.service import Calibration, CalibrationSummary
from galleria_collector.http.bodies import Body
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class Beacon(Body):
    beacon: str = Field(min_length=1, max_length=200)


class Press(Beacon):
    room: str | None = Field(description='A room id, "out", or null to pause the walk')


class Staff(Beacon):
    staff: bool


class WhichModel(Body):
    id: str | None = Field(None, max_length=64, description="From `model_ids`: the model that is meant")


class Adoption(WhichModel):
    model: Literal["candidate", "previous"] = "candidate"


class KnownBeacons(TypedDict):
    beacons: list[str]


@route("GET", "/v1/calibration", "The state of calibration")
async def calibration(call: Call) -> CalibrationSummary:
    return await _summary(call)


@route("GET", "/v1/calibration/beacons", "The beacons that could be taken for a walk")
async def known_beacons(call: Call) -> KnownBeacons:
    """The names of those heard lately, the latest first, and of the staff's."""
    live = call.collector.live
    latest_first = sorted(live.positions, key=lambda position: -position.last_heard)
    return {"beacons": list(dict.fromkeys([*(each.beacon for each in latest_first), *sorted(live.ignored)]))}


@route("POST", "/v1/calibration/labels", "Say which room a walking beacon is in from now")
async def press_room(call: Call, body: Press) -> CalibrationSummary:
    """A label ends at the next, or after ten minutes."""
    collector = call.collector
    if body.room is not None and body.room not in state_names(collector.plan):
        raise ApiError(
            400, tr('The plan has no room {room!r}. Give the id of a room, or "out".', room=body.room)
        )
    now = collector.clock.now()
    await asyncio.to_thread(walks.press, collector.store, body.beacon, body.room, call.who, now)
    return await _summary(call)


@route("POST", "/v1/calibration/undo", "Drop a beacon's latest label")
async def undo_label(call: Call, body: Beacon) -> CalibrationSummary:
    if not await asyncio.to_thread(walks.undo, call.collector.store, body.beacon):
        raise ApiError(404, tr("Beacon {beacon} has no labels.", beacon=body.beacon))
    return await _summary(call)


@route("PUT", "/v1/calibration/staff", "Mark a beacon as staff, or as a visitor's again")
async def mark_staff(call: Call, body: Staff) -> CalibrationSummary:
    """Visits already stored change only with a rebuild."""
    collector = call.collector
    if body.staff:
        await asyncio.to_thread(staff.mark, collector.store, body.beacon, call.who, collector.clock.now())
    else:
        await asyncio.to_thread(staff.unmark, collector.store, body.beacon)
    await collector.state(Calibration).follow_staff()
    return await _summary(call)


@route("PUT", "/v1/calibration/model", "Adopt the candidate model, or go back to the previous one")
@safe_to_resend(lambda call: str(models.model_ids(call.collector.store)))
async def adopt_model(call: Call, body: Adoption) -> CalibrationSummary:
    """Takes effect at once. With `id`, a repeat changes nothing, and 409 means that the model changed."""
    await call.collector.state(Calibration).adopt(body.model, call.who, body.id)
    return await _summary(call)


@route("DELETE", "/v1/calibration/candidate", "Discard the candidate model")
async def discard_candidate(call: Call, query: WhichModel) -> CalibrationSummary:
    await call.collector.state(Calibration).discard(query.id)
    return await _summary(call)


@route("DELETE", "/v1/calibration/learned", "Forget what was learned with no labels")
async def forget_learned(call: Call) -> CalibrationSummary:
    """Learning starts afresh from what is heard from now on. An adopted model stays."""
    await call.collector.state(Calibration).forget(call.who)
    return await _summary(call)


async def _summary(call: Call) -> CalibrationSummary:
    return await asyncio.to_thread(call.collector.state(Calibration).summary)
