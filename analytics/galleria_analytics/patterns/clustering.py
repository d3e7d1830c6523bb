"""Clusters a set of visits: all of them, or a sample to which the rest are assigned."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.patterns.cut import (
    Plateau,
    best_plateau,
    plateaus,
    significance_curve,
    significant_size,
)
from galleria_analytics.patterns.metric import trajectory_distances
from galleria_analytics.patterns.space import Space
from galleria_analytics.patterns.tree import Linkage, Tree, grow_tree, mode_of
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

SAMPLE_SIZE = 2000
_VISITS_AT_ONCE = 6000


@dataclass(frozen=True, eq=False)
class Clustering:
    """The tree and `between` cover the visits in `sample`; `leaf` gives each visit's place among those.

    A visit outside the sample takes the place of the nearest one in it.
    """

    space: Space
    trajectories: Ints
    sample: Ints
    leaf: Ints
    between: Floats
    tree: Tree
    p: int

    @property
    def plateaus(self) -> list[Plateau]:
        return plateaus(*significance_curve(self.tree, self.p))

    @property
    def best_cut(self) -> int:
        return best_plateau(self.plateaus).clusters

    @property
    def finest_cut(self) -> int:
        return self.tree.leaves

    @property
    def cuts(self) -> list[int]:
        return [plateau.clusters for plateau in self.plateaus]

    @property
    def pattern_counts(self) -> list[int]:
        counts: list[int] = significance_curve(self.tree, self.p)[0].tolist()
        return counts

    def members(self, clusters: int) -> list[Ints]:
        """The visits of each cluster, largest cluster first."""
        return largest_first(self.tree.labels(min(clusters, self.tree.leaves))[self.leaf])

    def is_significant(self, members: Ints) -> bool:
        return int(np.isin(members, self.sample).sum()) > self.p

    def centroid(self, members: Ints) -> Ints:
        return mode_of(self.trajectories[members], len(self.space.pace))


def cluster_visits(
    visits: Visits,
    plan: Plan,
    space: Space,
    linkage: Linkage = "centroid",
    *,
    p: int | None = None,
    sample_size: int = SAMPLE_SIZE,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Clustering:
    """For two or more finished visits. A cluster with over p members in the sample is significant."""
    trajectories, rooms = space.trajectories(visits, plan), space.room_distances(plan)
    sample = draw_sample(len(visits), sample_size, seed)
    sampled = trajectories[sample]
    between = trajectory_distances(sampled, sampled, rooms)
    tree = grow_tree(sampled, between, rooms, linkage, lambda share: progress(0.1 + 0.5 * share))
    leaf = np.empty(len(visits), dtype=np.intp)
    leaf[sample] = np.arange(len(sample))
    rest = np.setdiff1d(np.arange(len(visits)), sample)
    leaf[rest] = nearest(trajectories[rest], sampled, rooms, 1, lambda share: progress(0.6 + 0.4 * share))[0]
    return Clustering(space, trajectories, sample, leaf, between, tree, p or significant_size(len(sample)))


def largest_first(labels: Ints) -> list[Ints]:
    """The positions that share each label."""
    order = np.argsort(labels, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def draw_sample(count: int, size: int, seed: int) -> Ints:
    return np.sort(np.random.default_rng(seed).permutation(count)[:size])


def nearest(
    trajectories: Ints, among: Ints, rooms: Floats, rank: int = 1, progress: Progress = no_progress
) -> tuple[Ints, Floats]:
    """For each trajectory, which of `among` is the rank-th nearest and how far it is, in bounded memory."""
    which, distance = np.empty(len(trajectories), dtype=np.intp), np.empty(len(trajectories))
    for begin in range(0, len(trajectories), _VISITS_AT_ONCE):
        progress(begin / len(trajectories))
        part = slice(begin, begin + _VISITS_AT_ONCE)
        between = trajectory_distances(trajectories[part], among, rooms)
        which[part] = between.argmin(axis=1) if rank == 1 else between.argpartition(rank - 1)[:, rank - 1]
        distance[part] = between[np.arange(len(between)), which[part]]
    return which, distance
