"""What a scheme does to the rooms, as JSON."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_floorplans import Plan
from galleria_sim.advice.crowding import MEAN, VARIANCE, chances
from galleria_sim.advice.queue import admission_rates, door_queue
from galleria_sim.advice.scenario import describe
from galleria_sim.advice.timetable import Timetable, clock

Json = dict[str, Any]
CURVE_MINUTES = 5


def admissions(timetable: Timetable, plan: Plan) -> Json:
    queue = door_queue(timetable, admission_rates(plan))
    return {
        "visitors": round(timetable.total),
        "queue": queue and {name: round(figure, 1) for name, figure in asdict(queue).items()},
        **describe(timetable, plan),
    }


def crowding(cumulants: Floats, ids: list[str], capacity: Floats, weights: Floats, step: int) -> Json:
    """Time over capacity, and the swing: Σ rooms' standard deviation over the day / Σ their means."""
    chance = chances(cumulants, capacity)
    minutes, mean = chance.sum(axis=0) * step, cumulants[:, MEAN]
    columns = zip(ids, minutes.round(1), mean.max(axis=0).round(1), chance.max(axis=0).round(3), strict=True)
    return {
        "minutes_over": round(float(minutes[weights > 0].sum()), 1),
        "weighted_minutes_over": round(float(minutes @ weights), 1),
        "swing_percent": round(100 * float(mean.std(axis=0).sum() / max(mean.mean(axis=0).sum(), 1e-9)), 1),
        "peak": round(float(mean.sum(axis=1).max()), 1),
        "rooms": {
            room: {"minutes_over": float(over), "peak": float(peak), "chance_over": float(likeliest)}
            for room, over, peak, likeliest in columns
        },
    }


def curves(cumulants: Floats, ids: list[str], rooms: Iterable[int], opens: int, step: int) -> Json:
    """People every five minutes: the mean, and the level passed on one day in twenty."""
    rows = np.arange(0, len(cumulants), CURVE_MINUTES // step)
    mean = cumulants[rows, MEAN]
    high = mean + 1.645 * np.sqrt(cumulants[rows, VARIANCE].clip(0))
    return {
        "times": [clock(opens + row * step) for row in rows.tolist()],
        "museum": mean.sum(axis=1).round(1).tolist(),
        "rooms": {
            ids[room]: {"mean": mean[:, room].round(1).tolist(), "high": high[:, room].round(1).tolist()}
            for room in rooms
        },
    }
