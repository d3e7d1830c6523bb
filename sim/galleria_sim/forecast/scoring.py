"""Forecasts against what happened, beside "no change" and "the usual for this hour".

Nobody knows the true people, so the outcome is the later estimate, with its error. A score is what it would
be on average against a truth drawn from that estimate. Taking the estimate for the truth would flatter the
forecast, since both are smoother than the truth is.

Claims and scores are plain JSON, because the collector keeps them.
"""

from collections.abc import Iterable
from typing import NotRequired

import numpy as np
from scipy.special import gammainc
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.people.estimate import Estimate
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.forecast.ensemble import Forecast
from galleria_sim.forecast.experience import Experience

SCORED_MINUTES = (15, 30, 60)
_EXACT = 1e-3


class HorizonClaim(TypedDict):
    """People by room. `usual` is None with no earlier day to go by."""

    mean: list[float]
    low: list[float]
    high: list[float]
    usual: list[float] | None


class ForecastClaim(TypedDict):
    """`at` is in Unix seconds, and `ahead` is by minutes."""

    at: float
    rooms: list[str]
    people_per_beacon: float
    now: list[float]
    ahead: dict[str, HorizonClaim]


class ScoreFigures(TypedDict):
    """Errors and `width` are in people a room. `expected` and `actual` are people in the whole museum.

    A score is `estimated` if its outcome was not an exact count.
    """

    minutes: int
    error: float
    no_change: float
    usual: float | None
    held: float
    width: float
    expected: float
    actual: float
    estimated: NotRequired[bool]


class ForecastScore(ScoreFigures):
    """`moment` is that of the outcome, in Unix seconds."""

    moment: float


class HorizonRecord(TypedDict):
    """Mean errors in people a room: the forecast's, and those of "no change" and of "the usual".

    `against_…` is the forecast's error as a share of the rival's. `held` is the share of outcomes that
    fell inside the band.
    """

    minutes: int
    forecasts: int
    error: float
    no_change: float
    usual: float | None
    against_no_change: float | None
    against_usual: float | None
    held: float
    width: float


class ScoreSummary(TypedDict):
    """`estimated` says that outcomes were later estimates, whose own error the figures allow for."""

    forecasts: int
    estimated: bool
    horizons: list[HorizonRecord]
    sentence: str


def claim_of(forecast: Forecast, experience: Experience) -> ForecastClaim:
    """What the forecast and its two rivals say of every room, at each horizon that is scored."""
    present = forecast.present
    ahead: dict[str, HorizonClaim] = {}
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


def score_claim(claim: ForecastClaim, minutes: int, outcome: Estimate, plan: Plan) -> ForecastScore | None:
    """Means over the rooms that are not in doubt. None if all are, or if the rooms have changed since."""
    if claim["rooms"] != [room.id for room in plan.rooms] or outcome.doubtful.all():
        return None
    said, known = claim["ahead"][str(minutes)], ~outcome.doubtful
    actual, spread = outcome.people.round(2)[known], np.sqrt(outcome.variance[known])
    low, high = (np.array(edge)[known] for edge in (said["low"], said["high"]))

    def error(figures: list[float]) -> float:
        return round(float(_expected_error(np.array(figures)[known], actual, spread).mean()), 3)

    return {
        "minutes": minutes,
        "moment": claim["at"] + minutes * 60,
        "error": error(said["mean"]),
        "no_change": error(claim["now"]),
        "usual": None if said["usual"] is None else error(said["usual"]),
        "held": round(float(_chance_within(low, high, actual, spread).mean()), 4),
        "width": round(float(high.mean() - low.mean()), 3),
        "expected": round(sum(said["mean"]), 1),
        "actual": round(float(outcome.people.round(2).sum()), 1),
        "estimated": bool((spread > _EXACT).any()),
    }


def _chance_below(line: Floats, mean: Floats, spread: Floats, more_shape: int = 0) -> Floats:
    """For a gamma distribution, which suits a count of people that may be near 0."""
    scale = np.maximum(spread, _EXACT) ** 2 / np.maximum(mean, _EXACT)
    chance: Floats = gammainc(np.maximum(mean, _EXACT) / scale + more_shape, np.maximum(line, 0) / scale)
    return chance


def _expected_error(figure: Floats, mean: Floats, spread: Floats) -> Floats:
    """E |c − X| = m − c + 2 (c P(X < c) − E[X; X < c])."""
    short = figure * _chance_below(figure, mean, spread) - mean * _chance_below(figure, mean, spread, 1)
    return np.where(spread > _EXACT, mean - figure + 2 * short, np.abs(mean - figure))


def _chance_within(low: Floats, high: Floats, mean: Floats, spread: Floats) -> Floats:
    """That the whole number of people lies from `low` to `high`."""
    below, up_to = (_chance_below(edge, mean, spread) for edge in (np.ceil(low) - 0.5, np.floor(high) + 0.5))
    return np.where(spread > _EXACT, up_to - below, (low <= mean) & (mean <= high))


def summarise_scores(scores: Iterable[ForecastScore]) -> ScoreSummary:
    """The track record: for each horizon the mean errors in people a room, and the share the band held."""
    by_minutes: dict[int, list[ForecastScore]] = {}
    for score in scores:
        by_minutes.setdefault(score["minutes"], []).append(score)
    horizons = [_horizon(minutes, by_minutes[minutes]) for minutes in sorted(by_minutes)]
    estimated = any(score.get("estimated") for each in by_minutes.values() for score in each)
    return {
        "estimated": estimated,
        "forecasts": max((horizon["forecasts"] for horizon in horizons), default=0),
        "horizons": horizons,
        "sentence": _sentence(horizons),
    }


def _horizon(minutes: int, scores: list[ForecastScore]) -> HorizonRecord:
    errors, no_change = [score["error"] for score in scores], [score["no_change"] for score in scores]
    usual = [score["usual"] for score in scores if score["usual"] is not None]
    errors_beside_usual = [score["error"] for score in scores if score["usual"] is not None]
    return {
        "minutes": minutes,
        "forecasts": len(scores),
        "error": _mean(errors),
        "no_change": _mean(no_change),
        "usual": _mean(usual) if usual else None,
        "against_no_change": _ratio(errors, no_change),
        "against_usual": _ratio(errors_beside_usual, usual),
        "held": _mean([score["held"] for score in scores]),
        "width": _mean([score["width"] for score in scores]),
    }


def _mean(figures: list[float]) -> float:
    return round(sum(figures) / len(figures), 3)


def _ratio(ours: list[float], theirs: list[float]) -> float | None:
    return round(sum(ours) / sum(theirs), 3) if sum(theirs) else None


def _sentence(horizons: list[HorizonRecord]) -> str:
    if not horizons:
        return tr("No forecast has been scored yet.")
    told = min(horizons, key=lambda horizon: abs(horizon["minutes"] - 30))
    rivals = (
        tr('"no change" by {no_change:.1f}', **told)
        if told["usual"] is None
        else tr('"no change" by {no_change:.1f}, the usual by {usual:.1f}', **told)
    )
    return tr(
        "{minutes} minutes ahead, forecasts were off by {error:.1f} people a room ({rivals}), and the "
        "band held {held:.0%} of the time.",
        rivals=rivals,
        **told,
    )
