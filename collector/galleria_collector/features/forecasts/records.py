"""The forecasts that are kept, and their scores."""

from math import inf

from galleria_analytics.files import format_time
from galleria_collector.store import Store
from galleria_floorplans import Plan
from galleria_sim.forecast.scoring import (
    SCORED_MINUTES,
    ForecastScore,
    ScoreFigures,
    ScoreSummary,
    summarise_scores,
)

CLAIMS = "forecast"
CLAIMS_FORMAT = 2
"""A claim of format 1 is of beacons times its `people_per_beacon`, and one of format 2 of true people."""
SCORES = "forecast score"  # untranslated
CLAIMS_KEPT_SECONDS = 14 * 86_400
"""A claim holds figures for every room, so it goes after a while. Its scores are small, and stay."""
_MOST_RECENT = 60


class RecentScore(ScoreFigures):
    """`moment` is that of the outcome."""

    moment: str


class TrackRecord(ScoreSummary):
    """As `galleria backtest --json` prints it. `recent` adds the latest scores of each horizon."""

    recent: list[RecentScore]


def track_record(store: Store, plan: Plan, start: float = -inf, end: float = inf) -> TrackRecord:
    """For the forecasts made in the period."""
    scores: list[ForecastScore] = [document.body for document in store.documents.list(SCORES, start, end)]
    recent: list[RecentScore] = [
        {**score, "moment": format_time(round(score["moment"]), plan)}
        for minutes in SCORED_MINUTES
        for score in [each for each in scores if each["minutes"] == minutes][-_MOST_RECENT:]
    ]
    return {**summarise_scores(scores), "recent": recent}
