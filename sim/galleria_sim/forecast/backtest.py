"""Forecasts made at past moments from what was known then, and scored against what followed."""

import numpy as np

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.files import format_time
from galleria_analytics.people.evidence import Counts
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan
from galleria_sim.forecast.forecaster import Forecaster
from galleria_sim.forecast.hour import NEEDS_BEACONS
from galleria_sim.forecast.present import HORIZON_SECONDS
from galleria_sim.forecast.scoring import (
    SCORED_MINUTES,
    ScoreSummary,
    claim_of,
    score_claim,
    summarise_scores,
)
from galleria_sim.twin import TwinKind
from galleria_sim.twin.habits import local_seconds

LEARNING_SHARE = 0.25


class BacktestSummary(ScoreSummary):
    """`first` and `last` are when the first and the last forecast were made."""

    twin: TwinKind
    first: str
    last: str
    flagged: int


def backtest(
    visits: Visits,
    plan: Plan,
    kind: TwinKind = "auto",
    bookings: Arrivals | None = None,
    every_minutes: int = 15,
    start: float | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
    counts: Counts | None = None,
) -> BacktestSummary:
    """The track record from `start`, by default once a quarter of the visits have begun."""
    usable = visits.unflagged()
    moments = _moments(usable.finished(), plan, every_minutes * 60, start)
    if not len(visits) and counts and counts.doors:
        raise GalleriaError(NEEDS_BEACONS)
    if not len(moments):
        raise GalleriaError(
            "A back-test needs finished visits to learn from, and over an hour of later ones to score. "
            "Give a longer record or an earlier --start."  # untranslated
        )
    forecaster = Forecaster(visits, plan, bookings, counts)
    scores = []
    for done, at in enumerate(moments.tolist()):
        progress(done / len(moments))
        claim = claim_of(forecaster.at(at, kind, seed=seed), forecaster.experience(at))
        for minutes in SCORED_MINUTES:
            scores.append(score_claim(claim, minutes, forecaster.estimates.at(at + minutes * 60), plan))
    return {
        **summarise_scores(filter(None, scores)),
        "twin": kind,
        "first": format_time(moments[0], plan),
        "last": format_time(moments[-1], plan),
        "flagged": len(visits) - len(usable),
    }


def _moments(visits: Visits, plan: Plan, every: float, start: float | None) -> Floats:
    """Round times between each day's first entry and last exit; empty nights would flatter everyone."""
    if not len(visits):
        return np.zeros(0)
    day = local_seconds(visits.entered, plan) // 86_400
    spans = [(visits.entered[day == each].min(), visits.left[day == each].max()) for each in np.unique(day)]
    moments = np.unique(np.concatenate([np.arange(np.ceil(a / every), b / every) for a, b in spans])) * every
    first = np.quantile(visits.entered, LEARNING_SHARE) if start is None else start
    scorable: Floats = moments[(moments >= first) & (moments + HORIZON_SECONDS <= visits.left.max())]
    return scorable
