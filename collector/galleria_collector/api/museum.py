"""The plan, the caller and the clock."""

from pydantic import Field

from galleria_collector.bodies import Body, Json
from galleria_collector.clock import SimulatedClock
from galleria_collector.routing import ApiError, Call, route


class ClockChange(Body):
    paused: bool | None = None
    speed: float | None = Field(None, gt=0, le=3600, description="Seconds of museum time to a real second")


@route("GET", "/v1/plan", "The museum's plan")
async def plan(call: Call) -> Json:
    """{source}: the text of its TOML file."""
    return {"source": call.collector.plan.source}


@route("GET", "/v1/me", "Whom this token stands for")
async def me(call: Call) -> Json:
    """{name, role}, where the role is staff or read-only."""
    return {"name": call.who, "role": call.role}


@route("PUT", "/v1/clock", "Pause or speed up a demo or a replay")
async def set_clock(call: Call, body: ClockChange) -> Json:
    """{now, speed, paused}. A live collector answers 409."""
    collector = call.collector
    clock = collector.clock
    if collector.mode == "live" or not isinstance(clock, SimulatedClock):
        raise ApiError(409, "Only a demo or a replay can be paused or sped up.")
    clock.set(paused=body.paused, speed=body.speed)
    await collector.live.refresh()
    return {"now": collector.iso(clock.now()), "speed": clock.speed, "paused": clock.paused}
