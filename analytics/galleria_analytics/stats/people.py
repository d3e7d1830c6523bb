"""People per room over an average slot, or an average day under open admission or where slots overlap."""

import math
from datetime import time
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.occupancy import occupancy
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_STEPS = 60
_HALF_DAY = 12 * 3600


class PeopleCurve(TypedDict):
    """Four slots or days in five lie between `low` and `high`."""

    mean: list[float]
    low: list[float]
    high: list[float]


class PeoplePerRoom(TypedDict):
    """Averaged over so many `periods`. `seconds` count from the slot's start, or from midnight."""

    over: Literal["slot", "day"]
    periods: int
    people_per_beacon: float
    seconds: list[float]
    rooms: dict[str, PeopleCurve]
    museum: PeopleCurve


def people_per_room(
    visits: Visits, plan: Plan, people_per_beacon: float, now: float = math.inf
) -> PeoplePerRoom:
    """PpR, over the slots or days with tracked visits. Moments after `now` are left out."""
    over, starts, seconds = _timetable(visits, plan, now)
    moments = starts[:, None] + seconds
    seen = moments <= now
    counts = occupancy(visits, len(plan.rooms), moments.ravel()).reshape(*moments.shape, -1)
    counts = np.concatenate([counts, counts.sum(axis=2, keepdims=True)], axis=2)
    steps = np.flatnonzero(seen.any(axis=0))
    curves = np.zeros((3, len(steps), counts.shape[2]))
    for place, step in enumerate(steps):
        people = counts[seen[:, step], step] * people_per_beacon
        curves[:, place] = people.mean(axis=0), *np.quantile(people, (0.1, 0.9), axis=0)
    *rooms, museum = (
        PeopleCurve(mean=mean, low=low, high=high)
        for mean, low, high in curves.round(1).transpose(2, 0, 1).tolist()
    )
    return {
        "over": over,
        "periods": len(starts),
        "people_per_beacon": people_per_beacon,
        "seconds": seconds[steps].tolist(),
        "rooms": {room.id: curve for room, curve in zip(plan.rooms, rooms, strict=True)},
        "museum": museum,
    }


def midnights(visits: Visits, plan: Plan) -> Floats:
    """Of each visit's day. Counted back from noon, so that clock times line up when the clocks change."""
    days = (plan.local(moment).date() for moment in visits.entered.tolist())
    return np.array([plan.moment(day, time(12)) - _HALF_DAY for day in days])


def in_separate_slots(start: Floats, end: Floats) -> bool:
    """Whether most visits have a slot, and no slots overlap. Only then can one slot stand for the museum."""
    slotted = np.isfinite(start)
    starts, first = np.unique(start[slotted], return_index=True)
    return bool(slotted.mean() >= 0.5 and (starts[1:] >= end[slotted][first][:-1]).all())


def _timetable(visits: Visits, plan: Plan, now: float) -> tuple[Literal["slot", "day"], Floats, Floats]:
    start, end = slot_bounds(visits, plan)
    if in_separate_slots(start, end):
        return "slot", np.unique(start[np.isfinite(start)]), _steps(0, float(np.nanmax(end - start)))
    midnight = midnights(visits, plan)
    last = min(float((np.minimum(visits.left, now) - midnight).max()), 3 * _HALF_DAY)
    return "day", np.unique(midnight), _steps(float((visits.entered - midnight).min()), last)


def _steps(first: float, last: float) -> Floats:
    step = 60.0 * max(1, math.ceil((last - first) / _STEPS / 60))
    return np.arange(first // step, max(math.ceil(last / step), first // step + 1) + 1) * step
