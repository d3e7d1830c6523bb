"""The optimiser's parts, against answers worked out another way."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from galleria_sim.advice.blend import Blend, descend, every_split
from galleria_sim.advice.confirm import Trial, draw_parties
from galleria_sim.advice.crowding import chances, strain, ticket_cumulants
from galleria_sim.advice.day import Day
from galleria_sim.advice.projection import project_timetable, whole_within
from galleria_sim.advice.queue import door_queue
from galleria_sim.advice.timetable import Timetable

seeds = st.integers(0, 10**6)


def chance(tickets, presence, capacity, sizes=(1,), walk_in=False):
    cumulants = tickets * ticket_cumulants(np.array([[presence]]), sizes, walk_in)
    return chances(cumulants, np.array([float(capacity)]))[0, 0]


@pytest.mark.parametrize("case", [(390, 0.1, 45), (390, 0.1, 55), (60, 0.03, 4), (50, 0.9, 46), (20, 0.5, 3)])
def test_single_visitors_follow_the_binomial_and_walk_ins_the_poisson(case):
    tickets, presence, capacity = case
    assert chance(*case) == pytest.approx(stats.binom.sf(capacity, tickets, presence), abs=0.006)
    expected = stats.poisson.sf(capacity, tickets * presence)
    assert chance(*case, walk_in=True) == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(("presence", "capacity"), [(0.03, 25), (0.1, 55), (0.4, 160)])
def test_parties_match_the_exact_distribution_of_the_head_count(presence, capacity):
    count = np.ones(1)
    for size in [1, 2, 3, 4, 5, 6] * 18:
        count = np.convolve(count, [1 - presence, *[0] * (size - 1), presence])
    exact = count[capacity + 1 :].sum()
    assert chance(18 * 21, presence, capacity, (1,) * 6) == pytest.approx(exact, rel=0.05)
    assert chance(18 * 21, presence, capacity) < 0.9 * exact


def small_day(rng, entrances=2):
    kernel = rng.dirichlet(np.ones(4), (entrances, 40))[..., :3]
    timetable = Timetable.regular(np.array([600, 620, 650]), 40, rng.uniform(5, 30, (3, entrances)), 680)
    return Day(timetable, lambda ticket: kernel, (1, 1), 1), timetable, kernel


def test_a_day_adds_shifted_kernels_and_ends_at_closing():
    day, timetable, kernel = small_day(np.random.default_rng(0))
    mean = np.zeros((200, 3))
    for (row, first), entrance in itertools.product(enumerate((0, 20, 50)), range(2)):
        mean[first : first + 40] += timetable.visitors[row, entrance] * kernel[entrance]
    assert day.cumulants(timetable.visitors)[:, 0] == pytest.approx(mean[:80])


def test_the_slope_of_the_strain_is_its_derivative():
    day, timetable, _ = small_day(np.random.default_rng(1))

    def cost(visitors):
        return strain(
            day.cumulants(visitors.reshape(3, 2)), np.array([12, 18, np.inf]), np.array([1, 2.0, 1])
        )

    numeric = optimize.approx_fprime(timetable.visitors.ravel(), lambda visitors: cost(visitors)[0], 1e-5)
    assert day.slope_by_ticket(cost(timetable.visitors)[1]).ravel() == pytest.approx(numeric, rel=1e-2)


def test_there_are_5151_splits_between_three():
    splits = every_split(100, 3)
    assert len({tuple(split) for split in splits}) == len(splits) == 5151
    assert (splits.sum(axis=1) == 100).all()


@pytest.mark.parametrize("seed", range(4))
def test_descent_between_seven_entrances_comes_close_to_brute_force(seed):
    day, _, _ = small_day(np.random.default_rng(seed), entrances=7)
    blend = Blend(day.by_entrance(np.full(3, 6.0)), 6, np.full(3, 24.0), 1)
    start, weights = np.array([6, 0, 0, 0, 0, 0, 0]), np.ones(3)
    found = descend(blend, weights, start, np.zeros(7, int), np.full(7, 6))
    assert blend.minutes(found[None]).sum() <= 1.02 * blend.minutes(every_split(6, 7)).sum(axis=1).min()


@given(seeds)
def test_projection_keeps_every_bound_and_nothing_allowed_is_nearer(seed):
    rng = np.random.default_rng(seed)
    wanted, door = rng.normal(10, 15, (4, 3)), np.array([12, 30, np.inf])
    least, most = np.array([20.0, 0, 10]), np.array([100.0, 35, 60])
    nearest = project_timetable(wanted, door, least, most, 100)
    assert nearest.sum() == pytest.approx(100)
    assert ((nearest >= 0) & (nearest <= door + 1e-9)).all()
    assert ((nearest.sum(axis=0) >= least - 1e-6) & (nearest.sum(axis=0) <= most + 1e-6)).all()
    other = project_timetable(rng.normal(10, 15, (4, 3)), door, least, most, 100)
    assert ((wanted - nearest) * (other - nearest)).sum() <= 1e-6


@given(seeds)
def test_rounding_loses_nobody(seed):
    rng = np.random.default_rng(seed)
    visitors = rng.uniform(0, 9, (12, 3)) * [1, 0, 1]
    whole = Timetable.regular(np.arange(12), 60, visitors, 100).whole_visitors()
    assert whole.sum() == round(visitors.sum())
    assert not whole[:, 1].any()
    assert whole.sum(axis=0) == pytest.approx(visitors.sum(axis=0), abs=1.5)
    least, most = np.array([10, 0, 0]), np.array([40, 25, 100])
    split = whole_within(100 * rng.dirichlet(np.ones(3)), least, most, 100)
    assert split.sum() == 100 and (least <= split).all() and (split <= most).all()


@given(st.lists(st.integers(0, 40), min_size=1, max_size=8).filter(any), seeds)
def test_booked_parties_fill_each_entry_exactly(numbers, seed):
    cell, size = draw_parties(np.array(numbers), np.full(4, 0.25), False, np.random.default_rng(seed))
    assert np.bincount(cell, size, len(numbers)).tolist() == numbers
    assert 1 <= size.min() <= size.max() <= 4


def test_the_queue_matches_people_served_one_by_one():
    timetable = Timetable.regular(np.array([0, 15, 60]), 60, np.array([[200.0], [100], [50]]), 200)
    free, waits = 0.0, []
    for came in np.repeat([0, 15, 60], [200, 100, 50]):
        free = max(free, came) + 0.1
        waits.append(free - came)
    queue = door_queue(timetable, np.array([10.0]))
    assert queue.mean_wait_minutes == pytest.approx(np.mean(waits), abs=0.06)
    assert (queue.longest_wait_minutes, queue.longest_people) == pytest.approx((max(waits), 200))
    assert door_queue(timetable, np.array([np.inf])) is None


def test_a_doubt_shared_by_two_schemes_widens_each_but_not_their_difference():
    days, doubts = np.random.default_rng(0).normal(100, 10, 100), np.tile([20.0, -20], 10)
    today, better = Trial(100, days, doubts), Trial(90, days - 10, doubts)
    assert better.summary()["high"] - better.summary()["low"] == pytest.approx(2 * 1.645 * 20, rel=0.01)
    assert not better.gain_over(today)["within_noise"]
    assert Trial(90, days - 10, -doubts).gain_over(today)["within_noise"]
    assert Trial(99.5, days - 10, doubts).gain_over(today)["within_noise"]
