"""Answers from the estimates and the forecast that are in memory: it starts no job."""

from datetime import datetime

from typing_extensions import TypedDict

from galleria_collector.features.half_hours.curves import Curves, LatestCurves
from galleria_collector.features.people.service import People
from galleria_collector.http.routing import Call, route

MINUTES = 30
_NO_CURVES: Curves = {"mean": [], "low": [], "high": []}


class RoomHalfHours(Curves):
    """A value a minute. `past` ends at `at`, and is null where the room was uncertain or nothing is known.

    The forecast starts at `at`, and is empty if there is none.
    """

    past: list[float | None]


class HalfHoursReply(TypedDict):
    """`at` is the last whole minute. The forecast is `guessed` with no visits to learn from."""

    at: str
    forecast_at: str | None
    guessed: bool
    rooms: dict[str, RoomHalfHours]


@route("GET", "/v1/half-hours", "People in each room over the last half hour, and as forecast for the next")
async def half_hours(call: Call) -> HalfHoursReply:
    collector = call.collector
    plan, minute = collector.plan, collector.live.picture.now // 60 * 60
    estimates = await collector.state(People).estimates([minute + 60 * n for n in range(-MINUTES, 1)])
    # A collector that was off also finds the museum empty, so that counts as not known.
    past = [
        [None] * len(plan.rooms)
        if each is None or each.inside < 0.5
        else [
            None if doubtful else people
            for people, doubtful in zip(each.people.round(1).tolist(), each.doubtful.tolist(), strict=True)
        ]
        for each in estimates
    ]
    forecast = collector.live.forecast
    curves = collector.state(LatestCurves).rooms if forecast else {}
    age = minute - datetime.fromisoformat(forecast["at"]).timestamp() if forecast else 0
    first = max(0, round(age / 60))
    ahead = slice(first, first + MINUTES + 1)
    rooms: dict[str, RoomHalfHours] = {}
    for position, room in enumerate(plan.rooms):
        own = curves.get(room.id, _NO_CURVES)
        rooms[room.id] = {
            "past": [row[position] for row in past],
            "mean": own["mean"][ahead],
            "low": own["low"][ahead],
            "high": own["high"][ahead],
        }
    return {
        "at": collector.iso(minute),
        "forecast_at": forecast["at"] if forecast else None,
        "guessed": bool(forecast and forecast["guessed"]),
        "rooms": rooms,
    }
