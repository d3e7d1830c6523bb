"""Advice on the timetable: how many enter, where and when."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr
from galleria_sim.advice import cautions
from galleria_sim.advice.adviser import AdviceSummary, Adviser, ConfirmedScheme, part
from galleria_sim.advice.conditions import about_the_conditions
from galleria_sim.advice.crowding import MEAN
from galleria_sim.advice.outcome import EstimatedScheme
from galleria_sim.advice.queue import admission_rates
from galleria_sim.advice.schedule_search import CRUSH, ScheduleSearch
from galleria_sim.advice.steady import SteadyState, steady_state
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.today import papers_timetable

TRADE_OFF = (0.005, 0.02, 0.06, 0.12, 0.25, 0.4, 0.65, 1.0, 1.4)
"""The curve's minutes over capacity, as shares of today's or the best scheme's, or of TRADE_OFF_MINUTES."""
TRADE_OFF_MINUTES = 200


@dataclass(frozen=True)
class Terms:
    """`limit` is in minutes: None keeps today's, and infinity removes it.

    With `max_minutes_over` the aim is the most visitors; otherwise it is the least crowding for `visitors`,
    by default today's number. `rate` is the tickets an hour for the steady state, by default the best's.
    """

    every: int = 30
    limit: float | None = None
    max_minutes_over: float | None = None
    visitors: int | None = None
    rate: float | None = None


class SimplicityCosts(TypedDict):
    """How many fewer visitors and more minutes over capacity the simple timetable has than the best."""

    visitors: int
    minutes_over: float


class ScheduleAdvice(AdviceSummary):
    """`simple` admits the same round numbers all day; it is None if no such timetable fits the terms.

    `paper` is the published study's scheme. `trade_off` is the most visitors for a range of minutes over
    capacity. `warning` is the one of the `cautions` that goes before the advice itself.
    """

    best: ConfirmedScheme
    simple: ConfirmedScheme | None
    paper: ConfirmedScheme
    simplicity_costs: SimplicityCosts | None
    trade_off: list[EstimatedScheme]
    steady_state: SteadyState
    every: int
    limit_minutes: int | None
    max_minutes_over: float | None
    warning: str | None
    reproduces_today: bool | None


def advise_schedule(adviser: Adviser, terms: Terms, progress: Progress = no_progress) -> ScheduleAdvice:
    """The best and the simple timetable beside today's and the paper's, with the trade-off curve."""
    if terms.max_minutes_over is not None and terms.visitors is not None:
        raise GalleriaError(
            tr("Ask for a number of visitors or for a limit on minutes over capacity, not both.")
        )
    progress(0.1)
    today, last = adviser.today, last_entry(adviser)
    limit = float(today.limit.max() if terms.limit is None else terms.limit)
    frame = today.on_the_same_hours(terms.every, last, limit, adviser.today_percent)
    minute = frame.minute
    door = np.floor(admission_rates(adviser.plan) * terms.every)
    search = ScheduleSearch(adviser.day(frame), len(minute), adviser.step, adviser.goal, door)
    search.beat = partial(progress, 0.2)
    best = _best(search, terms, frame, today)
    timetables = {"current": today, "best": frame.admitting(best)}
    if (simple := search.simple(best, terms.max_minutes_over)) is not None:
        timetables["simple"] = frame.admitting(simple)
    timetables["paper"] = papers_timetable(adviser.plan, today, last)
    schemes = cautions.checked(adviser, adviser.confirmed(timetables, part(progress, 0.25, 0.75)))
    reach = max(TRADE_OFF_MINUTES, schemes["current"]["minutes_over"], schemes["best"]["minutes_over"])
    curve = _trade_off(search, best, reach, part(progress, 0.75, 1))
    rate = best.sum() / len(minute) * 60 / terms.every if terms.rate is None else terms.rate
    return {
        "simple": schemes.get("simple"),
        "current": schemes["current"],
        "best": schemes["best"],
        "paper": schemes["paper"],
        "simplicity_costs": _simplicity_costs(schemes),
        "trade_off": [adviser.outcome(frame.admitting(visitors)) for visitors in curve],
        "steady_state": steady_state(adviser, float(rate), timetables["best"].percent, limit),
        "every": terms.every,
        "limit_minutes": int(limit) if math.isfinite(limit) else None,
        "max_minutes_over": terms.max_minutes_over,
        "warning": cautions.warning(adviser, schemes["current"], timetables["best"]),
        "reproduces_today": cautions.reproduces_today(adviser, schemes["current"]),
        "cautions": _cautions(adviser, terms, search, timetables["best"], schemes),
        **adviser.context(),
    }


def last_entry(adviser: Adviser) -> int:
    """The last slot; under open admission, the last time that leaves room for an average visit."""
    today = adviser.today
    if not today.walk_in:
        return int(today.minute[~today.late].max())
    stay = adviser.kernels.presence((math.inf, False, True)).sum(axis=(1, 2)) @ adviser.today_percent / 100
    return max(today.opens, today.closes - max(15, math.ceil(stay * adviser.step)))


def _best(search: ScheduleSearch, terms: Terms, frame: Timetable, today: Timetable) -> Floats:
    if terms.max_minutes_over is not None:
        most = search.most_visitors(terms.max_minutes_over, frame.visitors)
        best = search.in_whole_people(most, terms.max_minutes_over)
        if not best.any():
            raise GalleriaError(
                tr(
                    "No timetable stays within {minutes:g} minutes over capacity, as one party "
                    "can overfill a room. Allow more minutes, or check the capacities.",
                    minutes=terms.max_minutes_over,
                )
            )
        return best
    visitors = terms.visitors or max(1, round(today.total))
    if visitors > search.ceiling:
        raise GalleriaError(
            tr(
                "The entrances can admit at most {most:,.0f} visitors at these entry times, not "
                "{visitors:,}. Ask for fewer, widen the bounds, or check admit_per_minute in the plan.",
                most=search.ceiling,
                visitors=visitors,
            )
        )
    return search.in_whole_people(search.least_crowded(visitors, frame.visitors, steps=400))


def _trade_off(search: ScheduleSearch, best: Floats, reach: float, progress: Progress) -> list[Floats]:
    """The most visitors for each of a range of minutes over capacity, and `best` among them."""
    points = {int(best.sum()): best}
    for done, share in enumerate(TRADE_OFF):
        search.beat = partial(progress, done / len(TRADE_OFF))
        search.beat()
        most = search.most_visitors(share * reach, best, rounds=2, steps=50)
        whole = search.in_whole_people(most, share * reach)
        if whole.any() and all(abs(whole.sum() - other) > 0.005 * other for other in points):
            points[int(whole.sum())] = whole
    return [points[visitors] for visitors in sorted(points)]


def _simplicity_costs(schemes: dict[str, ConfirmedScheme]) -> SimplicityCosts | None:
    if "simple" not in schemes:
        return None
    best, simple = schemes["best"], schemes["simple"]
    return {
        "visitors": best["visitors"] - simple["visitors"],
        "minutes_over": round(simple["minutes_over"] - best["minutes_over"], 1),
    }


def _cautions(
    adviser: Adviser,
    terms: Terms,
    search: ScheduleSearch,
    timetable: Timetable,
    schemes: dict[str, ConfirmedScheme],
) -> list[str]:
    best, current = schemes["best"], schemes["current"]
    found = [] if terms.max_minutes_over is not None else cautions.about_the_gain(best["gain"])
    if best["visitors"] <= current["visitors"] and best["minutes_over"] > current["minutes_over"] + 0.5:
        found.append(tr("Today's scheme does better than any timetable found on these terms."))
    if terms.max_minutes_over is not None:
        fullest = (adviser.cumulants(timetable)[:, MEAN] / adviser.goal.capacity).max()
        if timetable.total >= search.ceiling - 1:
            found.append(tr("The doors, not the rooms, limit this timetable: they cannot admit more."))
        elif fullest > 0.98 * CRUSH:
            found.append(
                tr("A room would hold twice its capacity. No timetable is offered that goes further.")
            )
    if best["queue"] is None:
        found.append(tr("The queue is unknown. Give each entrance admit_per_minute in the plan."))
    return [
        *cautions.about_the_count(adviser, current),
        *found,
        *cautions.about_the_check(best),
        *about_the_conditions(adviser, timetable, best, current),
        *cautions.about_the_evidence(adviser, timetable),
    ]
