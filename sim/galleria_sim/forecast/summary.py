"""A forecast as JSON, the same for the command, the API and the console."""

from typing import Any

import numpy as np

from galleria_analytics.files import format_time
from galleria_sim.forecast.ensemble import Forecast
from galleria_sim.forecast.present import HORIZON_MINUTES

Json = dict[str, Any]

_SOURCES = {
    "bookings": "the bookings",
    "tickets": "the plan's tickets",
    "usual": "the usual arrivals and how today is going",
    "last hour": "the last hour's rate, for want of a like day",
}


def summarise_forecast(forecast: Forecast, step_minutes: int = 5) -> Json:
    """`rooms` and `museum` run from now to an hour ahead, and `past` from an hour ago to now."""
    present, plan = forecast.present, forecast.present.plan
    minutes = np.arange(0, HORIZON_MINUTES + 1, step_minutes)
    figures = np.stack([forecast.mean, forecast.low, forecast.high], axis=2)[minutes].round(2)
    *rooms, museum = (
        [
            {"minutes": ahead, "mean": mean, "low": low, "high": high}
            for ahead, (mean, low, high) in zip(minutes.tolist(), place, strict=True)
        ]
        for place in figures.transpose(1, 0, 2).tolist()
    )
    for points, chances in zip(rooms, forecast.over[minutes].T.round(2).tolist(), strict=True):
        for point, chance in zip(points, chances, strict=True):
            point["over"] = chance
    past = present.people(present.at + (minutes - HORIZON_MINUTES) * 60.0)
    ids, expected = [room.id for room in plan.rooms], round(forecast.expected_arrivals)
    due = f"About {expected:,} more are due" if expected > 1 else "No more are due"
    return {
        "at": format_time(present.at, plan),
        "rooms": dict(zip(ids, rooms, strict=True)),
        "museum": museum,
        "past": {
            "minutes": (minutes - HORIZON_MINUTES).tolist(),
            "rooms": dict(zip(ids, past.T.round(1).tolist(), strict=True)),
            "museum": past.sum(axis=1).round(1).tolist(),
        },
        "warnings": summarise_warnings(forecast),
        "what_if": forecast.what_if.words(plan) or None,
        "arrivals": {
            "source": forecast.arrivals_source,
            "people": expected,
            "sentence": f"{due} in the next hour, going by {_SOURCES[forecast.arrivals_source]}.",
        },
        "twin": forecast.twin.describe(),
        "runs": forecast.runs,
        "people_per_beacon": present.people_per_beacon,
        "flagged": present.flagged,
    }


def summarise_warnings(forecast: Forecast) -> list[Json]:
    plan = forecast.present.plan
    return [
        {
            "room": plan.rooms[warning.room].id,
            "chance": round(warning.chance, 3),
            "percent": warning.percent,
            "start": format_time(warning.start, plan),
            "end": format_time(warning.end, plan),
            "text": warning.sentence(plan),
        }
        for warning in forecast.warnings
    ]
