"""How unlike all the others a finished visit is, by the paper's metric."""

import numpy as np

from galleria_analytics.anomalies.behaviour import WORTH_SAYING, Sign
from galleria_analytics.anomalies.ordinary import Tail
from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.patterns.clustering import SAMPLE_SIZE, draw_sample, nearest
from galleria_analytics.patterns.metric import both_ways, room_distances, trajectory_distances
from galleria_analytics.patterns.tree import grow_tree
from galleria_analytics.stats.permanence import visit_seconds
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.trajectories import Grid, trajectories
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

NEIGHBOUR = 5
_TREE_SIZE = 1000
_SUSPECTS_IN_TREE = 200
_BINS = 360


class Likeness:
    """Visits are aligned on their own entry here, since coming late is not odd."""

    def __init__(self, visits: Visits, plan: Plan, seed: int = 0) -> None:
        grid = Grid.covering(visit_seconds(visits), plan.bin_seconds * time_scale(visits), _BINS)
        self.trajectories = trajectories(visits, visits.entered, grid)
        self.rooms, self.seed = both_ways(room_distances(plan)), seed

    def far_from_others(self, progress: Progress = no_progress) -> Sign:
        """By the distance to the fifth-nearest visit, which a few companions cannot hide."""
        sample = draw_sample(len(self.trajectories), SAMPLE_SIZE, self.seed)
        among = self.trajectories[sample]
        # A visit in the sample is its own nearest.
        _, distance = nearest(self.trajectories, among, self.rooms, NEIGHBOUR + 1, progress)
        tail = Tail.of(distance, max(0.2 * float(np.median(distance)), 0.05 * self.trajectories.shape[1]))
        return Sign(tail.surprise(distance), lambda visit: {"kind": "unlike others"}, vague=True)

    def isolation(self, score: Floats, progress: Progress = no_progress) -> Ints:
        """The fewest clusters among which each visit stands alone in the centroid tree; 0 if not in the tree.

        A tree of many visits is made of the highest scoring and a sample of the rest.
        """
        suspects = np.argsort(-score, kind="stable")[:_SUSPECTS_IN_TREE]
        chosen = np.union1d(suspects, draw_sample(len(score), _TREE_SIZE, self.seed))
        rows = self.trajectories[chosen]
        tree = grow_tree(rows, trajectory_distances(rows, rows, self.rooms), self.rooms, "centroid", progress)
        alone = np.zeros(len(score), dtype=np.intp)
        alone[chosen] = tree.alone_until()
        return alone


def isolated(alone: Ints) -> Sign:
    """The paper's sign: still alone in the last hundredth of the tree's layers."""
    last_layers = max(2, int(np.count_nonzero(alone)) // 100)
    return Sign(
        np.where((alone > 0) & (alone <= last_layers), WORTH_SAYING, 0.0),
        lambda visit: {"kind": "in no group"},
        vague=True,
    )
