"""Patterns around real visits, for sites where people do not follow a few fixed routes.

The medoids are chosen one by one: each is the visit that most raises the likeness of all to their nearest.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.clustering import draw_sample, largest_first
from galleria_analytics.patterns.itineraries import Itineraries

TYPICAL_ENOUGH = 0.8
COVERED = 0.75
LEAST_LIKENESS = 0.35
"""A visit that is less like a medoid than this is never put in its pattern."""

_SMALLEST_SHARE = 0.02
_MOST_PATTERNS = 30
_MOST_MEDOIDS = 120
_NEARLY_AS_GOOD = 0.01
_TYPICAL_IN_ORDER = 0.7


@dataclass(frozen=True, eq=False)
class Medoids:
    """`likeness` is [visit, medoid]. A pattern has over `p` of all the visits."""

    routes: Itineraries
    ordered: bool
    sample: Ints
    likeness: Floats
    p: int

    @property
    def finest_cut(self) -> int:
        return len(self.routes)

    @property
    def cuts(self) -> list[int]:
        return list(range(1, min(self.finest_cut, _MOST_PATTERNS) + 1))

    @property
    def pattern_counts(self) -> list[int]:
        return [round(count) for count in self._scores[0].tolist()]

    @cached_property
    def best_cut(self) -> int:
        """The fewest medoids whose patterns hold three visits in four and are typical enough, or nearly
        as typical as any that hold so many."""
        _, covered, likeness = self._scores
        likeness = np.where(covered >= min(COVERED, covered.max()), likeness, -1)
        return 1 + int(np.argmax(likeness >= min(TYPICAL_ENOUGH, likeness.max() - _NEARLY_AS_GOOD)))

    @property
    def is_typical_in_order(self) -> bool:
        _, covered, likeness = self._scores[:, self.best_cut - 1]
        return bool(covered >= COVERED and likeness >= _TYPICAL_IN_ORDER)

    def members(self, clusters: int) -> list[Ints]:
        """Largest first. Visits unlike these medoids form small clusters around later ones."""
        return largest_first(self._labels(clusters))

    def is_significant(self, members: Ints) -> bool:
        return len(members) > self.p

    def medoid_of(self, members: Ints) -> int:
        return int(self.likeness[members].sum(axis=0).argmax())

    def _labels(self, clusters: int) -> Ints:
        near = self.likeness[:, :clusters]
        fits = near.max(axis=1) >= LEAST_LIKENESS
        labels: Ints = np.where(fits, near.argmax(axis=1), self.likeness.argmax(axis=1))
        return labels

    @cached_property
    def _scores(self) -> Floats:
        """At each cut: the patterns, the share of visits in them, and those visits' mean likeness."""
        scores = []
        for cut in self.cuts:
            labels = self._labels(cut)
            large = np.bincount(labels) > self.p
            held = np.flatnonzero(large[labels])
            likeness = self.likeness[held, labels[held]].sum() / max(len(held), 1)
            scores.append((large.sum(), len(held) / len(labels), likeness))
        return np.array(scores).T


def find_medoids(visits: Itineraries, p: int | None, sample_size: int, seed: int) -> Medoids:
    """The order of the rooms counts if visits keep to one. Where they wander, only the rooms do."""
    sample = draw_sample(len(visits), sample_size, seed)
    p = p or max(1, int(np.ceil(_SMALLEST_SHARE * len(visits))) - 1)

    def around_medoids(ordered: bool) -> Medoids:
        some = visits.take(sample)
        routes = some.take(_greedy(some.likeness(some, ordered)))
        return Medoids(routes, ordered, sample, visits.likeness(routes, ordered), p)

    in_order = around_medoids(ordered=True)
    return in_order if in_order.is_typical_in_order else around_medoids(ordered=False)


def _greedy(likeness: Floats) -> Ints:
    chosen: list[int] = []
    nearest, gains = np.zeros(len(likeness), np.float32), likeness.sum(axis=0, dtype=np.float64)
    while len(chosen) < _MOST_MEDOIDS and gains.max() > 1e-3:
        chosen.append(int(gains.argmax()))
        closer = np.flatnonzero(likeness[chosen[-1]] > nearest)
        rows, old, new = likeness[closer], nearest[closer, None], likeness[chosen[-1], closer, None]
        gains -= (np.clip(rows, old, new) - old).sum(axis=0, dtype=np.float64)
        nearest[closer] = new[:, 0]
    return np.array(chosen)
