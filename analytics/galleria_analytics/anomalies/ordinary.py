"""What ordinary visits are like, and how surprising a figure is beside them."""

import math
from dataclasses import dataclass

import numpy as np

from galleria_analytics.anomalies.traits import measure
from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.routes import usual_seconds
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.selection import Selection
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

FEWEST_VISITS = 10


@dataclass(frozen=True)
class Tail:
    """The upper tail of a figure: exponential through its 75th and 95th percentiles.

    Those are barely moved by the anomalies themselves, and the tail still ranks what lies beyond all data.
    """

    median: float
    upper_quartile: float
    spread: float

    @classmethod
    def of(cls, values: Floats | Ints, least_spread: float) -> "Tail":
        low, median, high, far = np.quantile(values, (0.25, 0.5, 0.75, 0.95)).tolist()
        # Among few visits the 95th percentile may be the anomaly itself, so the quartiles bound it.
        spread = min(far - high, 3 * (high - low)) if len(values) >= 40 else high - low
        return cls(median, high, max(spread, least_spread))

    def surprise(self, values: Floats | Ints) -> Floats:
        """-log10 of the chance of so much or more: 2 is one visit in 100, 3 is one in 1,000."""
        surprise: Floats = math.log10(4) + math.log10(5) * (values - self.upper_quartile) / self.spread
        return np.maximum(surprise, 0)


def time_tail(seconds: Floats, scale: float) -> Tail:
    """Over square roots, as times have longer tails than an exponential."""
    roots = np.sqrt(seconds)
    return Tail.of(roots, max(2 * math.sqrt(scale), 0.1 * float(np.median(roots))))


@dataclass(frozen=True, eq=False)
class Ordinary:
    """A room that few have entered has no tail of its own, and takes that of all rooms together."""

    visits: int
    pace: Floats
    scale: float
    rooms: tuple[Tail, ...]
    length: Tail
    turns: Tail
    rooms_missed: Tail
    with_wing_returns: Ints


def learn_ordinary(visits: Visits, plan: Plan) -> Ordinary | None:
    """From the finished, unflagged visits; None with fewer than FEWEST_VISITS."""
    visits = Selection.of(visits).finished
    if len(visits) < FEWEST_VISITS:
        return None
    pace, scale = usual_seconds(visits, len(plan.rooms)), time_scale(visits)
    traits = measure(visits, plan, pace, scale)
    stayed = traits.room_seconds[traits.room_seconds > 0]
    any_room = time_tail(stayed if len(stayed) else pace, scale)
    return Ordinary(
        visits=len(visits),
        pace=pace,
        scale=scale,
        rooms=tuple(
            time_tail(room[room > 0], scale) if np.count_nonzero(room) >= FEWEST_VISITS else any_room
            for room in traits.room_seconds.T
        ),
        length=time_tail(traits.seconds, scale),
        turns=Tail.of(traits.turns, 2.0),
        rooms_missed=Tail.of(len(plan.rooms) - traits.rooms_entered, max(1.0, 0.15 * len(plan.rooms))),
        # For 0, 1, 2… returns to a wing: the visits with at least so many.
        with_wing_returns=np.cumsum(np.bincount(traits.wing_returns)[::-1])[::-1],
    )
