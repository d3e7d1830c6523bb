import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from galleria_analytics.occupancy import grouped_occupancy, occupancy
from galleria_analytics.visits import Visits

STAYS = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 20), st.sampled_from([0, 1, 5, np.inf])))


@given(STAYS, st.lists(st.integers(-1, 30)))
def test_counts_are_those_of_a_plain_loop(stays, times):
    visits = Visits.from_stays(
        (f"v{n}", room, start, start + length) for n, (room, start, length) in enumerate(stays)
    )
    expected = [
        [
            sum(room == wanted and start <= time < start + length for room, start, length in stays)
            for wanted in range(3)
        ]
        for time in times
    ]
    assert occupancy(visits, 3, np.array(times, dtype=float)).tolist() == expected


def test_groups_are_counted_apart_by_weight():
    visits = Visits.from_stays([("a", 0, 0, 10), ("a", 1, 10, 20), ("b", 1, 1, np.inf)])
    people = grouped_occupancy(visits, 2, np.array([5.0, 15.0]), np.array([1, 0]), 2, np.array([3.0, 0.5]))
    assert people.tolist() == [[[0, 0.5], [0, 0.5]], [[3, 0], [0, 3]]]
