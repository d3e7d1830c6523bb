"""The plan, the caller and the clock."""

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.clock import SimulatedClock
from galleria_collector.http.bodies import Body
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.live.replies import LiveClock
from galleria_floorplans.language import tr


class ClockChange(Body):
    paused: bool | None = None
    speed: float | None = Field(None, gt=0, le=3600, description="Seconds of museum time to a real second")


class PlanText(TypedDict):
    """`source` is the text of its TOML file."""

    source: str


class Caller(TypedDict):
    """`role` is staff or read-only."""

    name: str
    role: str


class ClockSetting(LiveClock):
    now: str


@route("GET", "/v1/plan", "The museum's plan")
async def plan(call: Call) -> PlanText:
    return {"source": call.collector.plan.source}


@route("GET", "/v1/me", "Whom this token stands for")
async def me(call: Call) -> Caller:
    return {"name": call.who, "role": call.role}


@route("PUT", "/v1/clock", "Pause or speed up a demo or a replay")
async def set_clock(call: Call, body: ClockChange) -> ClockSetting:
    """A live collector answers 409."""
    collector = call.collector
    clock = collector.clock
    if collector.mode == "live" or not isinstance(clock, SimulatedClock):
        raise ApiError(409, tr("Only a demo or a replay can be paused or sped up."))
    clock.set(paused=body.paused, speed=body.speed)
    collector.live.publish()
    return {"now": collector.iso(clock.now()), "speed": clock.speed, "paused": clock.paused}
