"""The metric and the linkages, against naive implementations."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from galleria_analytics.arrays import OUT
from galleria_analytics.patterns.cut import significance_curve
from galleria_analytics.patterns.metric import (
    both_ways,
    most_and_least_common,
    room_distances,
    trajectory_distances,
)
from galleria_analytics.patterns.routes import route_of
from galleria_analytics.patterns.tree import grow_tree
from galleria_analytics.stats.trajectories import Grid, origins, trajectories
from galleria_floorplans import GalleriaError, parse_plan
from tests.support.walks import BORGHESE, NINE, visits_of, walk

LOOP = parse_plan("""
name = "Loop"
one_way = [["a", "b"], ["b", "c"], ["c", "a"]]
[rooms.a]
wing = "East"
entrance = 1
[rooms.b]
wing = "East"
[rooms.c]
wing = "West"
""")
some_trajectories = arrays(
    np.int16,
    st.tuples(st.integers(2, 12), st.integers(1, 9)),
    elements=st.integers(OUT, 2),
    fill=st.nothing(),
)


def naive_distance(one, other, rooms):
    return sum(rooms[a, b] for a, b in zip(one, other, strict=True))


def naive_merges(rows, rooms, linkage):
    """Recomputes everything at every step. Yields each merge's height and the clusters after it."""

    def mode(cluster):
        tallies = (Counter(column % len(rooms)) for column in rows[cluster].T)
        return [min(tally, key=lambda room: (-tally[room], room)) for tally in tallies]

    def apart(one, other):
        if linkage == "centroid":
            return naive_distance(mode(one), mode(other), rooms)
        each = [naive_distance(rows[a], rows[b], rooms) for a in one for b in other]
        return max(each) if linkage == "complete" else min(each)

    clusters = [[row] for row in range(len(rows))]
    while len(clusters) > 1:
        height, a, b = min(
            (apart(clusters[a], clusters[b]), a, b) for a, b in combinations(range(len(clusters)), 2)
        )
        clusters[a] += clusters.pop(b)
        yield height, {frozenset(cluster) for cluster in clusters}


def assert_same_tree(rows, rooms, linkage):
    tree = grow_tree(rows, trajectory_distances(rows, rows, rooms), rooms, linkage)
    significant = significance_curve(tree, 1)[0]
    alone = tree.alone_until()
    for merge, (height, clusters) in enumerate(naive_merges(rows, rooms, linkage)):
        labels = tree.labels(len(clusters))
        assert tree.heights[merge] == pytest.approx(height)
        assert {frozenset(np.flatnonzero(labels == label)) for label in labels} == clusters
        assert {row for (row,) in (c for c in clusters if len(c) == 1)} == set(
            np.flatnonzero(alone <= len(clusters))
        )
        if len(clusters) <= len(significant):
            assert significant[len(clusters) - 1] == sum(len(cluster) > 1 for cluster in clusters)


def test_room_distances_follow_the_formula():
    rooms = room_distances(BORGHESE, alpha=2, beta=10)
    paolina, david, portico, pinacoteca = 0, 1, 4, 8
    assert rooms[paolina, paolina] == 0
    assert rooms[paolina, david] == 1
    assert rooms[portico, pinacoteca] == -1 + 2 * 3 + 10, "the short way through Out is not a way"
    assert rooms[portico, OUT] == rooms[OUT, pinacoteca] == 1 + 10
    assert rooms[paolina, OUT] == 3 + 10


def test_one_way_doors_make_the_distance_asymmetric():
    rooms = room_distances(LOOP)
    assert (rooms[0, 1], rooms[1, 0]) == (0.5, 1.5 + 2)
    assert both_ways(rooms)[0, 1] == 2


@pytest.mark.parametrize("weights", [(0, 1), (1, -1), (np.nan, 1)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(GalleriaError, match="Alpha must be above 0"):
        room_distances(LOOP, *weights)


@given(some_trajectories, st.sampled_from([0.1, 1, 3]))
def test_distances_are_the_sum_over_bins(rows, alpha):
    rooms, others = room_distances(LOOP, alpha), rows[1:, ::-1]
    expected = [[naive_distance(one, other, rooms) for other in others] for one in rows]
    assert trajectory_distances(rows, others, rooms) == pytest.approx(np.array(expected))


@given(some_trajectories)
def test_centroid_linkage_matches_a_naive_one_even_with_ties(rows):
    assert_same_tree(rows, both_ways(room_distances(LOOP)), "centroid")


@pytest.mark.parametrize("linkage", ["centroid", "complete", "single"])
def test_every_linkage_matches_a_naive_one(linkage):
    rng = np.random.default_rng(4)
    rooms = both_ways(rng.random((10, 10)).round(5)) * (1 - np.eye(10))
    assert_same_tree(rng.integers(OUT, 9, (18, 12)), rooms, linkage)


def test_most_and_least_common():
    places = np.array([0, 10, 11, 12, 13, 14, 60.0])
    assert most_and_least_common(np.abs(places[:, None] - places)) == (3, 6)


def test_visits_are_aligned_on_their_slot_or_else_on_their_entry():
    visits = visits_of(walk("in a slot", NINE + 120, "5:1 -:1 1:1"), walk("at night", NINE - 9000, "5:1 1:2"))
    rows = trajectories(visits, origins(visits, BORGHESE), Grid(6, 60))
    assert rows.tolist() == [[4, 0, 0, OUT, OUT, OUT], [OUT, OUT, 4, OUT, 0, OUT]]


def test_a_route_ignores_a_look_ahead_but_keeps_a_dead_end():
    assert route_of([4, 2, 4, 6, 5, 2]) == (4, 6, 5, 2)
    assert route_of([4, 9, 4, 6]) == (4, 9, 6)
