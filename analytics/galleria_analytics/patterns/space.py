"""The space in which visits are compared: what becomes a trajectory, and how far apart rooms are."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.metric import both_ways, room_distances
from galleria_analytics.patterns.routes import at_usual_pace, routes_of, usual_seconds
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.trajectories import Grid, origins, trajectories
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan

Metric = Literal["route", "timed", "rooms"]
METRICS = get_args(Metric)
_ROUTE_BINS = 360


@dataclass(frozen=True, eq=False)
class Space:
    """`timed` compares visits as they were walked; `route` first replays each at the usual `pace`."""

    metric: Metric
    alpha: float
    beta: float
    grid: Grid
    pace: Floats

    def trajectories(self, visits: Visits, plan: Plan) -> Ints:
        if self.metric == "timed":
            return trajectories(visits, origins(visits, plan), self.grid)
        return trajectories(at_usual_pace(routes_of(visits), self.pace), np.zeros(len(visits)), self.grid)

    def room_distances(self, plan: Plan) -> Floats:
        return both_ways(room_distances(plan, self.alpha, self.beta))


def fit_space(
    visits: Visits, plan: Plan, metric: Metric | None = None, alpha: float = 1.0, beta: float = 1.0
) -> Space:
    """With no metric named it is `route`, but for a single room, where visits differ only in time."""
    metric = metric or ("route" if len(plan.rooms) > 1 else "timed")
    if metric not in METRICS:
        raise GalleriaError(
            f"There is no metric {metric!r}. Choose one of {', '.join(METRICS)}."  # untranslated
        )
    pace, scale = usual_seconds(visits, len(plan.rooms)), time_scale(visits)
    if metric == "timed":
        grid = Grid.covering(visits.left - origins(visits, plan), plan.bin_seconds * scale)
    else:
        grid = Grid.covering(at_usual_pace(routes_of(visits), pace).left, scale, _ROUTE_BINS)
    return Space(metric, alpha, beta, grid, pace)
