from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from galleria_floorplans import GalleriaError, load_plan
from galleria_sim.forecast import Forecaster, WhatIf
from galleria_sim.twin import TWIN_KINDS, Entries, fit_twin
from galleria_sim.twin.ways import find_ways
from tests.sim.twin.world import EAST, NORTH, SLOT_PLAN, WEST, at, routes, slot_visits


@pytest.fixture(scope="module")
def forecaster():
    return Forecaster(slot_visits(days=4, each=80), replace(SLOT_PLAN, people_per_beacon=1))


def test_a_coach_adds_just_its_passengers(forecaster):
    moment = at(3, 10, 15)
    added = forecaster.at(moment, what_if=WhatIf.named(SLOT_PLAN, coach=51, coach_in_minutes=5)).mean
    added = added - forecaster.at(moment).mean
    assert not added[:6].any()
    assert added[8, -1] == pytest.approx(51, abs=0.5)
    assert added[45, -1] == pytest.approx(0)


def test_a_held_entrance_lets_the_same_people_in_later(forecaster):
    moment = at(3, 10)
    base, held = forecaster.at(moment), forecaster.at(moment, what_if=WhatIf.named(SLOT_PLAN, hold="hall"))
    assert held.high[9, -1] == 0 < base.low[9, -1]
    assert held.mean[13, -1] == pytest.approx(base.mean[13, -1], abs=1)


@pytest.mark.parametrize("kind", TWIN_KINDS)
def test_a_closed_room_empties_into_the_others(forecaster, kind):
    made = forecaster.at(at(3, 10, 20), kind, WhatIf.named(SLOT_PLAN, closed_rooms=("North",)))
    assert made.mean[0, NORTH] > 10
    assert not made.mean[3:, NORTH].any()
    assert made.mean[3, -1] > 0.9 * made.mean[0, -1]


def test_with_every_entrance_closed_nobody_comes(forecaster):
    assert not forecaster.at(at(3, 9, 50), what_if=WhatIf.named(SLOT_PLAN, closed_rooms=("hall",))).mean.any()


def test_visitors_find_their_way_round_a_closed_door_without_bouncing_off_it(forecaster):
    closures = WhatIf.named(SLOT_PLAN, closed_doors=(("east", "north"),)).closures
    twin = replace(forecaster.experience(at(3, 10)).twin(), ways=find_ways(SLOT_PLAN, closures))
    # So many that chance moves the share in the west by only 0.003.
    entries = Entries(*np.zeros((2, 20_000), int), np.full(20_000, np.inf))
    walked = routes(twin.walk(entries, np.random.default_rng(0)))
    assert not any({a, b} == {EAST, NORTH} for route in walked for a, b in pairwise(route))
    assert np.mean([WEST in route for route in walked]) > 0.75
    assert np.mean([len(route) for route in walked]) < 9


def test_a_closed_entrance_sends_its_visitors_to_the_others():
    plan = load_plan("borghese")
    forecaster = Forecaster(slot_visits(days=0), plan)
    moment = at(1, 8, 55)
    closed = forecaster.at(moment, what_if=WhatIf.named(plan, closed_rooms=("r5",)))
    assert not closed.mean[:, plan.index["r5"]].any()
    assert closed.expected_arrivals == forecaster.at(moment).expected_arrivals > 350
    assert closed.twin.source == fit_twin(None, plan).source == "published"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"closed_rooms": ("attic",)}, "no room 'attic'. Its rooms are hall, east"),
        ({"hold": "east"}, "East is not an entrance. Choose from hall"),
        ({"closed_doors": (("hall", "north"),)}, "The doors of hall lead to east, west"),
    ],
)
def test_a_mistaken_change_says_what_there_is(change, message):
    with pytest.raises(GalleriaError, match=message):
        WhatIf.named(SLOT_PLAN, **change)
