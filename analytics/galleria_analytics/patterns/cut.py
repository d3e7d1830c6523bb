"""Where to cut the tree: on a plateau in the number of p-significant clusters."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.tree import Tree

_COVERED = 0.8
_MOST_PATTERNS = 20


@dataclass(frozen=True)
class Plateau:
    """From `clusters` upwards, for so many layers, the number of significant clusters holds still."""

    clusters: int
    layers: int
    significant: int
    covered: float


def significant_size(visits: int) -> int:
    """The default p, √N / 2: at the paper's size it is the paper's 15."""
    return max(1, round(math.sqrt(visits) / 2))


def significance_curve(tree: Tree, p: int) -> tuple[Ints, Floats]:
    """With 1, 2, 3… clusters left: how many have over p members, and the share of visits in those.

    It stops where a further cut would part identical trajectories.
    """
    sizes = tree.sizes()
    counted = np.where(sizes > p, sizes, 0)
    layers = 1 + len(np.trim_zeros(tree.heights, "f"))

    def from_the_root(weight: Ints) -> Ints:
        gained = weight[tree.leaves :] - weight[tree.pairs].sum(axis=1)
        return np.cumsum(np.r_[weight[: tree.leaves].sum(), gained])[::-1][:layers]

    return from_the_root(np.sign(counted)), from_the_root(counted) / tree.leaves


def plateaus(significant: Ints, covered: Floats) -> list[Plateau]:
    """From the root outwards. Each is cut at its root end, where its clusters hold the most visits."""
    edges = np.r_[0, np.flatnonzero(np.diff(significant)) + 1, len(significant)].tolist()
    return [
        Plateau(first + 1, after - first, int(significant[first]), float(covered[first]))
        for first, after in pairwise(edges)
    ]


def best_plateau(candidates: list[Plateau]) -> Plateau:
    """The largest in layers × significant clusters, of those whose clusters hold four visits in five.

    Nobody reads more than twenty patterns, and a single one is chosen only when no other will do.
    """
    telling = [one for one in candidates if one.covered >= _COVERED and 1 < one.significant <= _MOST_PATTERNS]
    return max(telling or candidates[:1], key=lambda each: each.layers * each.significant)
