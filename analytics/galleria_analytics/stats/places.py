"""The statistics of each room and of the whole museum: how long people stay, and whether they return."""

from typing import NotRequired

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Bools, Floats, Progress
from galleria_analytics.stats import sentences
from galleria_analytics.stats.distributions import (
    DwellHistogram,
    Family,
    QuantilePairs,
    SurvivalCurve,
    aic_by_family,
    histogram,
    quantile_pairs,
    survival_curve,
)
from galleria_analytics.stats.movement import FAST_RETURN_SECONDS, Passes
from galleria_analytics.stats.permanence import censored_lengths, visit_seconds
from galleria_analytics.stats.weibull import WeibullFit, fit_weibull
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan


class DwellFigures(TypedDict):
    """Over the visits that `entered`. A figure is null where they are too few to give it."""

    entered: int
    mean_seconds: float | None
    quartiles_seconds: list[float] | None
    weibull: WeibullFit | None
    aic: dict[Family, float] | None
    histogram: DwellHistogram | None
    qq: QuantilePairs | None


class ReturnFigures(TypedDict):
    """Null where nobody passed through, or nobody came back."""

    passes: float | None
    first_return_seconds: float | None
    fast_return_share: float | None


class PlaceStatistics(DwellFigures, ReturnFigures):
    """`headline` is the start of `sentence`: how long people stay."""

    name: str
    headline: str
    sentence: str


class RoomStatistics(PlaceStatistics):
    attraction: float
    holding_power: float | None


class SlotEndFigures(TypedDict):
    """The other keys are there only if `cut_short_share` is above zero."""

    cut_short_share: float
    weibull_censored: NotRequired[WeibullFit | None]
    uncut_mean_seconds: NotRequired[float | None]
    kaplan_meier: NotRequired[SurvivalCurve]


class MuseumStatistics(PlaceStatistics, SlotEndFigures):
    rooms_skipped: float
    skip_a_room_share: float


def room_statistics(
    seconds: Floats, passes: Passes, plan: Plan, progress: Progress
) -> dict[str, RoomStatistics]:
    """By room id. `seconds` has a row a visit and a column a room."""
    rooms: dict[str, RoomStatistics] = {}
    for position, room in enumerate(plan.rooms):
        progress(position / len(plan.rooms))
        dwell = _dwell(seconds[:, position])
        attraction, headline = (
            dwell["entered"] / len(seconds),
            sentences.half_stay(dwell["quartiles_seconds"]),
        )
        rooms[room.id] = {
            "name": room.name,
            "headline": headline,
            "sentence": sentences.room_sentence(dwell["quartiles_seconds"], attraction),
            "attraction": attraction,
            **dwell,
            **_returns(passes, passes.room == position),
            "holding_power": None,
        }
    means = {key: mean for key, figures in rooms.items() if (mean := figures["mean_seconds"]) is not None}
    for key, mean in means.items():
        rooms[key]["holding_power"] = mean / float(np.median(list(means.values())))
    return rooms


def museum_statistics(visits: Visits, plan: Plan, seconds: Floats, passes: Passes) -> MuseumStatistics:
    skipped = (seconds == 0).sum(axis=1)
    dwell = _dwell(visit_seconds(visits))
    headline, slot_end = sentences.half_stay(dwell["quartiles_seconds"]), _slot_end(visits, plan)
    return {
        "name": plan.name,
        "headline": headline,
        "sentence": sentences.museum_sentence(dwell["quartiles_seconds"], slot_end["cut_short_share"]),
        **dwell,
        **_returns(passes, np.ones(len(passes.room), dtype=bool)),
        "rooms_skipped": float(skipped.mean()),
        "skip_a_room_share": float((skipped > 0).mean()),
        **slot_end,
    }


def _slot_end(visits: Visits, plan: Plan) -> SlotEndFigures:
    lengths, cut_short = censored_lengths(visits, plan)
    if not cut_short.any():
        return {"cut_short_share": 0.0}
    fit = fit_weibull(lengths, cut_short)
    return {
        "cut_short_share": float(cut_short.mean()),
        "weibull_censored": fit.parameters() if fit else None,
        "uncut_mean_seconds": fit.mean if fit else None,
        "kaplan_meier": survival_curve(lengths, cut_short, fit),
    }


def _dwell(seconds: Floats) -> DwellFigures:
    seconds = seconds[seconds > 0]
    fit = fit_weibull(seconds)
    return {
        "entered": len(seconds),
        "mean_seconds": float(seconds.mean()) if len(seconds) else None,
        "quartiles_seconds": np.quantile(seconds, (0.25, 0.5, 0.75)).tolist() if len(seconds) else None,
        "weibull": fit.parameters() if fit else None,
        "aic": aic_by_family(seconds, fit) if fit else None,
        "histogram": histogram(seconds, fit) if len(seconds) else None,
        "qq": quantile_pairs(seconds, fit) if fit else None,
    }


def _returns(passes: Passes, here: Bools) -> ReturnFigures:
    nth, away = passes.nth[here], passes.away[here]
    returned = (nth > 1).any()
    return {
        "passes": len(nth) / int((nth == 1).sum()) if len(nth) else None,
        "first_return_seconds": float(np.median(away[nth == 2])) if returned else None,
        "fast_return_share": float(np.mean(away[nth > 1] < FAST_RETURN_SECONDS)) if returned else None,
    }
