"""The paper's distance between rooms, and between trajectories."""

import math
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import shortest_path

from galleria_analytics.arrays import Floats, Ints
from galleria_floorplans import GalleriaError, Plan

# A change of wing adds this to a door's length, so one search gives both counts. It is exact in binary.
_WING_STEP = 2.0**-16


def room_distances(plan: Plan, alpha: float = 1.0, beta: float = 1.0) -> Floats:
    """D[from, to] = α (doors - 1/2) + β (changes of wing), and 0 from a room to itself.

    The last row and column are Out, a wing of its own that adjoins the entrances, so OUT indexes them.
    One-way doors make D asymmetric.
    """
    if not (math.isfinite(alpha) and math.isfinite(beta) and alpha > 0 and beta >= 0):
        raise GalleriaError(
            f"Alpha must be above 0 and beta at least 0; they are {alpha:g} and {beta:g}."  # untranslated
        )
    doors, wings = doors_and_wings(plan)
    return np.where(doors > 0, alpha * (doors - 0.5) + beta * wings, 0.0)


@lru_cache(maxsize=4)
def doors_and_wings(plan: Plan) -> tuple[Floats, Floats]:
    """The fewest doors between any two rooms or Out, and the changes of wing on that way.

    A way between two rooms goes through Out only where the doors offer none.
    """
    out = len(plan.rooms)
    graph = np.zeros((out + 1, out + 1))
    for origin, targets in enumerate(plan.neighbours):
        for target in targets:
            graph[origin, target] = 1 + _WING_STEP * (plan.rooms[origin].wing != plan.rooms[target].wing)
    indoors = shortest_path(graph)
    graph[out, list(plan.entrances)] = graph[list(plan.exits), out] = 1 + _WING_STEP
    length = np.where(np.isfinite(indoors), indoors, shortest_path(graph))
    length[np.isinf(length)] = length[np.isfinite(length)].max() + 1
    doors = np.floor(length)
    return doors, np.round((length - doors) / _WING_STEP)


def both_ways(distances: Floats) -> Floats:
    """The mean of the two directions: a tree needs one distance for a pair."""
    return (distances + distances.T) / 2


def trajectory_distances(first: Ints, second: Ints, distances: Floats) -> Floats:
    """W[i, j] = Σ_t D[first[i, t], second[j, t]].

    People seldom change room, so this keeps a running sum from every room to each second trajectory, and
    reads it only when a first trajectory moves. The cost grows with moves, not with bins.
    """
    # Single precision halves the work, and is exact for sums of quarters that stay this small.
    exact = not (distances % 0.25).any() and distances.max() * first.shape[1] < 2**21
    distances = distances.astype(np.float32 if exact else np.float64)
    total = np.zeros((len(first), len(second)), dtype=distances.dtype)
    first, second = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
    step = distances[:, second[0]].copy(order="C")
    running = step.copy()
    for now in range(1, len(first)):
        moved = np.flatnonzero(first[now] != first[now - 1])
        total[moved] += running[first[now - 1, moved]] - running[first[now, moved]]
        moved = np.flatnonzero(second[now] != second[now - 1])
        step[:, moved] = distances[:, second[now, moved]]
        running += step
    total += running[first[-1]]
    # Weights such as 0.1 leave rounding dust where the answer is 0.
    return total.astype(np.float64) if exact else np.maximum(total.round(6), 0)


def most_and_least_common(distances: Floats) -> tuple[int, int]:
    """The trajectory with most others within μ - σ, and that with fewest within μ + σ.

    μ and σ are over all pairs. Ties go by the total distance to the others.
    """
    pairs = distances[~np.eye(len(distances), dtype=bool)]
    mean, spread, total = pairs.mean(), pairs.std(), distances.sum(axis=1)
    close = (distances <= max(mean - spread, 0)).sum(axis=1)
    within_reach = (distances <= mean + spread).sum(axis=1)
    return int(np.lexsort((total, -close))[0]), int(np.lexsort((-total, within_reach))[0])
