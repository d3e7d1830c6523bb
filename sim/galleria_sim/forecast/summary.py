"""A forecast as JSON, the same for the command, the API and the console."""

from datetime import datetime

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Ints
from galleria_analytics.files import format_time
from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.estimate import Source
from galleria_floorplans import Plan
from galleria_floorplans.language import ENGLISH, current_language, to_tr, tr
from galleria_sim.forecast.coming import ArrivalsSource
from galleria_sim.forecast.crowding import warning_sentence
from galleria_sim.forecast.ensemble import Forecast
from galleria_sim.forecast.present import HORIZON_MINUTES
from galleria_sim.twin.model import TwinDescription

_SOURCES: dict[ArrivalsSource, str] = {
    "bookings": to_tr("the bookings"),
    "tickets": to_tr("the plan's tickets"),
    "usual": to_tr("the usual arrivals and how today is going"),
    "last hour": to_tr("the last hour's rate, for want of a like day"),
}


class ForecastPoint(TypedDict):
    """The true people expected so many `minutes` ahead, with a 90% band."""

    minutes: int
    mean: float
    low: float
    high: float


class RoomForecastPoint(ForecastPoint):
    """`over` is the chance of being over capacity at that minute."""

    over: float


class PastHour(TypedDict):
    """People at each of `minutes`, which run from -60 to 0, and the `beacons` in the museum."""

    minutes: list[int]
    rooms: dict[str, list[float]]
    museum: list[float]
    beacons: list[int]


class ForecastWarning(TypedDict):
    """The `chance` that a room is over capacity at some minute from `start` to `end`.

    `percent` is that chance as `text` gives it: to the nearest five, and at most 95. While the twin is
    `guessed`, `text` gives no figure.
    """

    room: str
    already_over: bool
    chance: float
    percent: int
    start: str
    end: str
    text: str


class ExpectedArrivals(TypedDict):
    source: ArrivalsSource
    people: int
    sentence: str


class MuseumForecast(TypedDict):
    """All of a forecast but each room's points. `what_if` is the change that was tried, in words.

    `starts_from` is the evidence for the people now.
    """

    at: str
    starts_from: list[Source]
    museum: list[ForecastPoint]
    past: PastHour
    warnings: list[ForecastWarning]
    what_if: str | None
    arrivals: ExpectedArrivals
    twin: TwinDescription
    runs: int
    people_per_beacon: float
    flagged: int


class ForecastSummary(MuseumForecast):
    rooms: dict[str, list[RoomForecastPoint]]


def summarise_forecast(forecast: Forecast, step_minutes: int = 5) -> ForecastSummary:
    """`rooms` and `museum` run from now to an hour ahead, and `past` from an hour ago to now."""
    return {**summarise_museum(forecast, step_minutes), "rooms": summarise_rooms(forecast, step_minutes)}


def summarise_rooms(forecast: Forecast, step_minutes: int) -> dict[str, list[RoomForecastPoint]]:
    minutes = _minutes(step_minutes)
    chances = forecast.over[minutes].T.round(2).tolist()
    return {
        room.id: [
            {**point, "over": chance}
            for point, chance in zip(_points(forecast, position, minutes), chances[position], strict=True)
        ]
        for position, room in enumerate(forecast.present.plan.rooms)
    }


def summarise_museum(forecast: Forecast, step_minutes: int) -> MuseumForecast:
    present, plan, minutes = forecast.present, forecast.present.plan, _minutes(step_minutes)
    past = present.past[minutes]
    beacons = occupancy(present.visits, len(plan.rooms), present.at + (minutes - HORIZON_MINUTES) * 60.0)
    ids, expected = [room.id for room in plan.rooms], round(forecast.expected_arrivals)
    return {
        "at": format_time(present.at, plan),
        "starts_from": list(
            dict.fromkeys(each for room in range(len(ids)) for each in present.estimate.rests_on(room))
        ),
        "museum": _points(forecast, len(plan.rooms), minutes),
        "past": {
            "minutes": (minutes - HORIZON_MINUTES).tolist(),
            "rooms": dict(zip(ids, past.T.round(1).tolist(), strict=True)),
            "museum": past.sum(axis=1).round(1).tolist(),
            "beacons": beacons.sum(axis=1).tolist(),
        },
        "warnings": summarise_warnings(forecast),
        "what_if": forecast.what_if.words(plan) or None,
        "arrivals": {
            "source": forecast.arrivals_source,
            "people": expected,
            "sentence": _arrivals_sentence(expected, forecast.arrivals_source),
        },
        "twin": forecast.twin.describe(),
        "runs": forecast.runs,
        "people_per_beacon": present.people_per_beacon,
        "flagged": present.flagged,
    }


def summarise_warnings(forecast: Forecast) -> list[ForecastWarning]:
    plan = forecast.present.plan
    return [
        {
            "room": plan.rooms[warning.room].id,
            "already_over": warning.already,
            "chance": round(warning.chance, 3),
            "percent": warning.percent,
            "start": format_time(warning.start, plan),
            "end": format_time(warning.end, plan),
            "text": warning.sentence(plan, forecast.guessed),
        }
        for warning in forecast.warnings
    ]


def reworded(warning: ForecastWarning, plan: Plan, guessed: bool) -> ForecastWarning:
    """One that was made in the background, in English, with its `text` in the current language."""
    if current_language() == ENGLISH:
        return warning
    start, end = (datetime.fromisoformat(each).timestamp() for each in (warning["start"], warning["end"]))
    room, chance = plan.index[warning["room"]], None if guessed else warning["percent"]
    return {**warning, "text": warning_sentence(plan, room, warning["already_over"], chance, start, end)}


def _arrivals_sentence(people: int, source: ArrivalsSource) -> str:
    basis = tr(_SOURCES[source])
    if people > 1:
        return tr(
            "About {people:,} more are due in the next hour, going by {basis}.", people=people, basis=basis
        )
    return tr("No more are due in the next hour, going by {basis}.", basis=basis)


def _minutes(step_minutes: int) -> Ints:
    return np.arange(0, HORIZON_MINUTES + 1, step_minutes)


def _points(forecast: Forecast, place: int, minutes: Ints) -> list[ForecastPoint]:
    columns = (
        figures[minutes, place].round(2).tolist() for figures in (forecast.mean, forecast.low, forecast.high)
    )
    return [
        {"minutes": ahead, "mean": mean, "low": low, "high": high}
        for ahead, mean, low, high in zip(minutes.tolist(), *columns, strict=True)
    ]
