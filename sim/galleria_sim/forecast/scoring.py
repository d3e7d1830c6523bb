"""Forecasts against what happened, beside "no change" and "the usual for this hour".

Claims and scores are plain JSON, because the collector keeps them.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from galleria_analytics.occupancy import occupancy
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.forecast.ensemble import Forecast
from galleria_sim.forecast.experience import Experience

Json = dict[str, Any]

SCORED_MINUTES = (15, 30, 60)


def claim_of(forecast: Forecast, experience: Experience) -> Json:
    """What the forecast and its two rivals say of every room, at each horizon that is scored."""
    present = forecast.present
    ahead = {}
    for minutes in SCORED_MINUTES:
        usual = experience.usual(present.at + minutes * 60)
        ahead[str(minutes)] = {
            "mean": forecast.mean[minutes, :-1].round(2).tolist(),
            "low": forecast.low[minutes, :-1].round(2).tolist(),
            "high": forecast.high[minutes, :-1].round(2).tolist(),
            "usual": None if usual is None else (usual * present.people_per_beacon).round(2).tolist(),
        }
    return {
        "at": present.at,
        "rooms": [room.id for room in present.plan.rooms],
        "people_per_beacon": present.people_per_beacon,
        "now": forecast.mean[0, :-1].round(2).tolist(),
        "ahead": ahead,
    }


def score_claim(claim: Json, minutes: int, visits: Visits, plan: Plan) -> Json | None:
    """Means over the rooms, in people, against unflagged `visits`. None if the rooms have changed since."""
    if claim["rooms"] != [room.id for room in plan.rooms]:
        return None
    said, moment = claim["ahead"][str(minutes)], claim["at"] + minutes * 60
    actual = (occupancy(visits, len(plan.rooms), np.array([moment]))[0] * claim["people_per_beacon"]).round(2)

    def error(figures: list[float] | None) -> float | None:
        return None if figures is None else round(float(np.abs(actual - figures).mean()), 3)

    return {
        "minutes": minutes,
        "moment": moment,
        "error": error(said["mean"]),
        "no_change": error(claim["now"]),
        "usual": error(said["usual"]),
        "held": round(float(((actual >= said["low"]) & (actual <= said["high"])).mean()), 4),
        "width": round(float(np.mean(said["high"]) - np.mean(said["low"])), 3),
        "expected": round(sum(said["mean"]), 1),
        "actual": round(float(actual.sum()), 1),
    }


def summarise_scores(scores: Iterable[Json]) -> Json:
    """The track record: for each horizon the mean errors in people a room, and the share the band held."""
    by_minutes: dict[int, list[Json]] = {}
    for score in scores:
        by_minutes.setdefault(score["minutes"], []).append(score)
    horizons = [_horizon(minutes, by_minutes[minutes]) for minutes in sorted(by_minutes)]
    return {
        "forecasts": max((horizon["forecasts"] for horizon in horizons), default=0),
        "horizons": horizons,
        "sentence": _sentence(horizons),
    }


def _horizon(minutes: int, scores: list[Json]) -> Json:
    def mean(key: str, among: list[Json] = scores) -> float | None:
        return round(sum(score[key] for score in among) / len(among), 3) if among else None

    def ratio(key: str, among: list[Json]) -> float | None:
        theirs = sum(score[key] for score in among)
        return round(sum(score["error"] for score in among) / theirs, 3) if theirs else None

    with_usual = [score for score in scores if score["usual"] is not None]
    return {
        "minutes": minutes,
        "forecasts": len(scores),
        "error": mean("error"),
        "no_change": mean("no_change"),
        "usual": mean("usual", with_usual),
        "against_no_change": ratio("no_change", scores),
        "against_usual": ratio("usual", with_usual),
        "held": mean("held"),
        "width": mean("width"),
    }


def _sentence(horizons: list[Json]) -> str:
    if not horizons:
        return "No forecast has been scored yet."
    told = min(horizons, key=lambda horizon: abs(horizon["minutes"] - 30))
    usual = "" if told["usual"] is None else f", the usual by {told['usual']:.1f}"
    return (
        f"{told['minutes']} minutes ahead, forecasts were off by {told['error']:.1f} people a room "
        f'("no change" by {told["no_change"]:.1f}{usual}), and the band held {told["held"]:.0%} of the time.'
    )
