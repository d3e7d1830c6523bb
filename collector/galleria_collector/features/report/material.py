"""What a report is written from: visits alone, or all that a collector has kept."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.files import count_simulated
from galleria_analytics.people.record import Record
from galleria_analytics.stats.selection import last_moment
from galleria_analytics.visits import Visits
from galleria_collector.features.alerts.records import alerts_between
from galleria_collector.features.alerts.replies import AlertDetail
from galleria_collector.features.forecasts.records import TrackRecord, track_record
from galleria_collector.features.head_counts.estimate import DayHeadCount, day_summary
from galleria_collector.features.people.evidence import door_span, learning_start, stored_record
from galleria_collector.features.receivers.records import Outage, read_outages
from galleria_collector.features.report.change import ChangeNotJudged, latest_change
from galleria_collector.features.statistics.changes import ChangeComparison
from galleria_collector.store import Store
from galleria_collector.store.periods import visits_of
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

_LEARNING_DAYS = 3
HISTORY_DAYS = 30
"""As on the Optimise screen, so that both give the same advice."""


class AssumedHeadCount(TypedDict):
    """Without a collector nobody is counted: people are the plan's figure for each beacon, with no band."""

    beacons: int
    people: int
    people_per_beacon: float
    source: str


@dataclass(frozen=True, eq=False)
class Material:
    """`visits` began in the period; `history` is what the advice learns from. Nothing is known after `now`.

    The log, the outages and the forecasts are None without a collector, and empty when it saw none.
    """

    plan: Plan
    source: str
    start: float
    end: float
    now: float
    visits: Visits
    history: Visits
    head_counts: dict[date, DayHeadCount | AssumedHeadCount]
    record: Record
    """The evidence of people, which may begin some days early so that the estimator learns."""
    alerts: list[AlertDetail] | None = None
    outages: list[Outage] | None = None
    forecasts: TrackRecord | None = None
    mode: str = "live"
    change: ChangeComparison | ChangeNotJudged | None = None

    @property
    def simulated(self) -> int:
        return count_simulated(self.visits)

    def people_per_beacon(self, day: date | None = None) -> float:
        """On a day, or over the whole period."""
        counts = [self.head_counts[day]] if day in self.head_counts else list(self.head_counts.values())
        if not any(count["beacons"] for count in counts):
            return self.plan.people_per_beacon
        ratios = [count["people_per_beacon"] for count in counts]
        return float(np.average(ratios, weights=[count["beacons"] for count in counts]))


def from_visits(visits: Visits, plan: Plan, source: str, start: float, end: float, now: float) -> Material:
    """`start` and `end` may be infinite, which means the visits' own first and last day."""
    start, end = _whole_days(visits, plan, start, end, now)
    beacons = visits_by_day(visits, plan)
    head_counts: dict[date, DayHeadCount | AssumedHeadCount] = {
        day: {
            "beacons": count,
            "people": round(count * plan.people_per_beacon),
            "people_per_beacon": plan.people_per_beacon,
            "source": "plan",
        }
        for day, count in beacons.items()
    }
    known_until = last_moment(visits) if np.isinf(visits.left).any() else math.inf
    return Material(
        plan, source, start, end, known_until, visits, visits, head_counts, Record(visits.unflagged())
    )


def from_store(
    store: Store,
    plan: Plan,
    start: float,
    end: float,
    now: float,
    under_way: Visits | None = None,
    mode: str = "live",
) -> Material:
    under_way = Visits.from_stays([]) if under_way is None else under_way
    visits = visits_of(store, plan, under_way, start, end)
    start, end = _whole_days(visits, plan, start, end, now, door_span(store, start, end))
    record = stored_record(
        store, plan, learning_start(store, plan, start, _LEARNING_DAYS), min(end, now), under_way
    )
    counted_days = {
        plan.local(row.time - 1).date() for row in record.counts.between(start, end).doors if row.people
    }
    days = dict.fromkeys(counted_days, 0) | visits_by_day(visits, plan)
    first_day = plan.local(min(end - 1, now)).date() - timedelta(days=HISTORY_DAYS - 1)
    return Material(
        plan=plan,
        source=tr("the collector's records"),
        start=start,
        end=end,
        now=now,
        visits=visits,
        history=visits_of(store, plan, under_way, min(start, plan.moment(first_day)), end),
        head_counts={
            day: _part_of(day_summary(store, plan, day, under_way, now), beacons)
            for day, beacons in sorted(days.items())
        },
        record=replace(record, visits=record.visits.unflagged()),
        alerts=alerts_between(store, plan, start, end),
        outages=read_outages(store, start, end),
        forecasts=track_record(store, plan, start, end),
        mode=mode,
        change=latest_change(store, plan, start, min(end, now)),
    )


def _part_of(day: DayHeadCount, beacons: int) -> DayHeadCount:
    """A day's head count, cut down to the share of its tracked visits that began in the period."""
    if beacons >= day["beacons"] or not beacons:
        return day
    share = beacons / day["beacons"]
    people = day["people"] * share
    # Which of the day's people carried the beacons is a further doubt, as in any sample.
    sampling = 1.645 * people * math.sqrt((1 - share) * max(0, 1 - beacons / max(people, 1)) / beacons)
    margin = math.hypot((day["high"] - day["people"]) * share, sampling)
    low, high = max(people - margin, min(beacons, people)), people + margin
    return {**day, "beacons": beacons, "people": round(people), "low": round(low), "high": round(high)}


def visits_by_day(visits: Visits, plan: Plan) -> dict[date, int]:
    days = Counter(plan.local(moment).date() for moment in visits.entered.tolist())
    return dict(sorted(days.items()))


def _whole_days(
    visits: Visits, plan: Plan, start: float, end: float, now: float, counted: Sequence[float] = ()
) -> tuple[float, float]:
    """Closes a period's open ends, at the first and last of its visits and of the `counted` moments."""
    moments = np.append(visits.entered, counted)
    fallback = start if math.isfinite(start) else min(now, end - 1)
    first, last = (moments.min(), moments.max()) if len(moments) else (fallback, fallback)
    return (
        start if math.isfinite(start) else plan.day_bounds(plan.local(first).date())[0],
        end if math.isfinite(end) else plan.day_bounds(plan.local(last).date())[1],
    )
