"""Agglomerative clustering with complete, single or mode-centroid linkage."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from galleria_analytics.arrays import OUT, Floats, Ints, Progress, no_progress
from galleria_floorplans import GalleriaError

Linkage = Literal["centroid", "complete", "single"]
LINKAGES = get_args(Linkage)


@dataclass(frozen=True, eq=False)
class Tree:
    """Merge m joins the nodes pairs[m] at heights[m] into node n + m; nodes below n are trajectories."""

    pairs: Ints
    heights: Floats

    @property
    def leaves(self) -> int:
        return len(self.heights) + 1

    def labels(self, clusters: int) -> Ints:
        """For each trajectory, its node once only so many clusters remain."""
        top = np.arange(2 * self.leaves - 1)
        for merge in reversed(range(self.leaves - clusters)):
            top[self.pairs[merge]] = top[self.leaves + merge]
        return top[: self.leaves]

    def sizes(self) -> Ints:
        sizes = np.ones(2 * self.leaves - 1, dtype=np.intp)
        for merge, (first, second) in enumerate(self.pairs.tolist()):
            sizes[self.leaves + merge] = sizes[first] + sizes[second]
        return sizes

    def alone_until(self) -> Ints:
        """For each trajectory, the fewest clusters among which it still stands alone."""
        remaining = np.ones(2 * self.leaves - 1, dtype=np.intp)
        remaining[self.pairs] = (self.leaves - np.arange(self.leaves - 1))[:, None]
        return remaining[: self.leaves]


def mode_of(trajectories: Ints, room_count: int) -> Ints:
    """The commonest room in each bin. Ties go to the room that comes first in the plan, and Out is last."""
    bins, states = trajectories.shape[1], room_count + 1
    cells = trajectories % states + np.arange(bins) * states
    mode = np.bincount(cells.ravel(), minlength=bins * states).reshape(bins, states).argmax(axis=1)
    return np.where(mode == room_count, OUT, mode)


def grow_tree(
    trajectories: Ints, between: Floats, rooms: Floats, linkage: Linkage, progress: Progress = no_progress
) -> Tree:
    """`between` holds the distances between the trajectories and `rooms` those between rooms, both ways."""
    if linkage not in LINKAGES:
        raise GalleriaError(
            f"There is no linkage {linkage!r}. Choose one of {', '.join(LINKAGES)}."  # untranslated
        )
    if linkage == "centroid":
        return _Centroids(trajectories, between, rooms).merge_all(progress)
    merges = hierarchy.linkage(squareform(between, checks=False), linkage)
    return Tree(merges[:, :2].astype(np.intp), merges[:, 2])


class _Centroids:
    """Clusters that stand for their members by the mode in each bin. Each lives in its first member's row."""

    def __init__(self, trajectories: Ints, between: Floats, rooms: Floats) -> None:
        self.trajectories, self.rooms = trajectories, rooms
        self.centroids = trajectories.T.astype(np.intp, order="C")
        self.members = [[row] for row in range(len(trajectories))]
        self.active = np.ones(len(trajectories), dtype=bool)
        self.between = between.copy()
        np.fill_diagonal(self.between, np.inf)
        self.nearest = self.between.argmin(axis=1)
        self.gap = self.between.min(axis=1)

    def merge_all(self, progress: Progress) -> Tree:
        count = len(self.members)
        node = list(range(count))
        pairs, heights = [], []
        for merge in range(count - 1):
            if merge % 64 == 0:
                progress(merge / count)
            kept = int(self.gap.argmin())
            gone = int(self.nearest[kept])
            pairs.append((node[kept], node[gone]))
            heights.append(self.gap[kept])
            node[kept] = count + merge
            self._note_distances(kept, gone, self._join(kept, gone))
        return Tree(np.array(pairs, dtype=np.intp).reshape(-1, 2), np.array(heights))

    def _join(self, kept: int, gone: int) -> Floats:
        """Returns the new cluster's distances, as a correction to those of its larger half."""
        larger = max(kept, gone, key=lambda row: len(self.members[row]))
        self.members[kept] += self.members[gone]
        self.active[kept] = self.active[gone] = False
        others = np.flatnonzero(self.active)
        self.active[kept] = True
        # Where both halves have the same mode, so has the whole.
        disputed = np.flatnonzero(self.centroids[:, kept] != self.centroids[:, gone])
        old = self.centroids[disputed, larger]
        new = mode_of(self.trajectories[np.array(self.members[kept])[:, None], disputed], len(self.rooms) - 1)
        self.centroids[disputed, kept] = new
        changed = new != old
        correction = self.rooms[new[changed]] - self.rooms[old[changed]]
        theirs = self.centroids[disputed[changed]][:, others]
        row = np.full(len(self.active), np.inf)
        row[others] = self.between[larger, others] + np.take_along_axis(correction, theirs, 1).sum(axis=0)
        return row

    def _note_distances(self, kept: int, gone: int, row: Floats) -> None:
        self.between[gone] = self.between[:, gone] = self.gap[gone] = np.inf
        self.between[kept] = self.between[:, kept] = row
        pointed_here = (self.nearest == kept) | (self.nearest == gone)
        closer = (row < self.gap) | ((row == self.gap) & (kept <= self.nearest))
        stale = np.flatnonzero(self.active & pointed_here & ~closer)
        self.nearest[closer], self.gap[closer] = kept, row[closer]
        self.nearest[stale] = self.between[stale].argmin(axis=1)
        self.gap[stale] = self.between[stale, self.nearest[stale]]
