"""The queue of visits to review, ready for JSON."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.anomalies.behaviour import reasons_for
from galleria_analytics.anomalies.live import ALERT_SCORE, receivers_down_near
from galleria_analytics.anomalies.ordinary import FEWEST_VISITS, learn_ordinary
from galleria_analytics.anomalies.reasons import Reason
from galleria_analytics.anomalies.scores import Scores, score_visits
from galleria_analytics.anomalies.sentences import Explanation, explain
from galleria_analytics.anomalies.verdicts import GivenVerdict, Verdict, match_verdicts
from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.files import format_time
from galleria_analytics.patterns.notes import RELIABLE_VISITS
from galleria_analytics.patterns.portraits import room_strip, stays_from_entry
from galleria_analytics.patterns.records import PatternPortrait, RoomStrip
from galleria_analytics.patterns.summary import Method, Patterns
from galleria_analytics.stats.selection import Selection, last_moment
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

QUEUE_LENGTH = 20


class Anomaly(Explanation):
    """`room` is the visit's last. `nearest` is the ordinary pattern that is most like it.

    `alone_among` is the fewest clusters among which it stands alone, or null if it was not clustered.
    """

    visit: str
    beacon: str
    score: float
    strength: Literal["clear", "slight"]
    kind: Literal["equipment", "behaviour"]
    under_way: bool
    room: str
    start: str
    end: str | None
    alone_among: int | None
    strip: RoomStrip
    nearest: PatternPortrait
    verdict: GivenVerdict | None


class FlaggedVisits(TypedDict):
    flagged: int


class AnomalyQueue(TypedDict):
    """`anomalies` come strangest first. `not_listed` counts the slighter ones that did not fit."""

    visits: int
    under_way: int
    compared_with: int
    left_out: FlaggedVisits
    not_listed: int
    notes: list[str]
    reliable: bool
    anomalies: list[Anomaly]


def summarise_anomalies(
    visits: Visits,
    plan: Plan,
    *,
    top: int = QUEUE_LENGTH,
    now: float | None = None,
    since: float = -np.inf,
    verdicts: Iterable[Verdict] = (),
    outages: Sequence[tuple[str, float, float]] = (),
    seed: int = 0,
    progress: Progress = no_progress,
) -> AnomalyQueue:
    """The `top` strangest visits with no verdict, and all those with one, strangest first.

    Visits that began before `since` only show what is ordinary. Those under way are scored up to `now`.
    `outages` are the (receiver, start, end) on record.
    """
    selection = Selection.of(visits)
    selection.require(FEWEST_VISITS, tr("Telling odd visits from ordinary ones needs"), RELIABLE_VISITS)
    ordinary = learn_ordinary(visits, plan)
    assert ordinary is not None
    verdicts = list(verdicts)
    # A visit marked as a fault is flagged for it, yet must stay in the queue for the mark to be undone.
    kept = np.array([not flag for flag in visits.flags])
    kept[list(match_verdicts(visits, verdicts))] = True
    visits = visits.select(kept)
    judged, in_period = match_verdicts(visits, verdicts), (visits.entered >= since) | np.isinf(visits.left)
    scores = score_visits(visits, plan, ordinary, last_moment(visits) if now is None else now, seed, progress)
    ranked = [visit for visit in np.argsort(-scores.total, kind="stable").tolist() if in_period[visit]]
    waiting = [visit for visit in ranked if visit not in judged and scores.stands_out(visit)]
    # Only those under way can still be acted on, so they never fall off the end.
    listed = {*waiting[:top], *[visit for visit in waiting if scores.under_way[visit]][:top], *judged}
    nearest = _NearestPattern(selection.finished, plan, seed)
    entries = [
        _entry(visit, scores, plan, outages, nearest, judged.get(visit))
        for visit in ranked
        if visit in listed
    ]
    notes = replace(selection, under_way=visits.select(np.zeros(len(visits), dtype=bool))).notes()
    if ordinary.visits < RELIABLE_VISITS:
        notes.append(
            tr(
                "Only {count} finished visits: it takes {needed} to be reliable.",
                count=ordinary.visits,
                needed=RELIABLE_VISITS,
            )
        )
    return {
        "visits": int(in_period.sum()),
        "under_way": int(scores.under_way.sum()),
        "compared_with": ordinary.visits,
        "left_out": {"flagged": selection.flagged},
        "not_listed": len(set(waiting) - listed),
        "notes": notes,
        "reliable": ordinary.visits >= RELIABLE_VISITS,
        "anomalies": entries,
    }


def _entry(
    visit: int,
    scores: Scores,
    plan: Plan,
    outages: Sequence[tuple[str, float, float]],
    nearest: "_NearestPattern",
    verdict: Verdict | None,
) -> Anomaly:
    visits, under_way, score = scores.visits, bool(scores.under_way[visit]), float(scores.total[visit])
    stays = stays_from_entry(visits, visit)
    blind = _blind_spots(visits, visit, plan, outages)
    return {
        "visit": visits.ids[visit],
        "beacon": visits.beacons[visit],
        "score": round(score, 2),
        "strength": "clear" if score >= ALERT_SCORE else "slight",
        "kind": "equipment" if scores.faulty[visit] or blind else "behaviour",
        **explain(reasons_for(visit, scores.signs) + blind, plan),
        "under_way": under_way,
        "room": plan.rooms[stays[-1][0]].id,
        "start": format_time(float(visits.entered[visit]), plan),
        "end": None if under_way else format_time(float(visits.left[visit]), plan),
        "alone_among": int(scores.alone[visit]) or None,
        "strip": room_strip(stays, plan),
        "nearest": nearest.to(visits, visit, under_way),
        "verdict": verdict.as_json(plan) if verdict else None,
    }


def _blind_spots(
    visits: Visits, visit: int, plan: Plan, outages: Sequence[tuple[str, float, float]]
) -> list[Reason]:
    """Receivers nearby that were down for most of the visit's longest wait between two moves."""
    rows = visits.stays_of(visit)
    start, end = visits.start[rows], np.r_[visits.start[rows][1:], visits.left[visit]]
    stay = (end - start).argmax()
    first, last = start[stay], end[stay]
    down = {
        name for name, began, ended in outages if 2 * (min(ended, last) - max(began, first)) > last - first
    }
    return receivers_down_near(int(visits.room[rows][stay]), plan, down)


class _NearestPattern:
    def __init__(self, finished: Visits, plan: Plan, seed: int) -> None:
        self.patterns = Patterns(finished, plan, Method(sample_size=1000, seed=seed))
        self.clusters = self.patterns.significant()
        self.portraits = self.patterns.portraits.of_patterns(self.clusters)

    def to(self, visits: Visits, visit: int, under_way: bool) -> PatternPortrait:
        one = visits.select(np.arange(len(visits)) == visit)
        return self.portraits[self.patterns.nearest(one, self.clusters, under_way)]
