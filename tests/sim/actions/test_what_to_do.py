from dataclasses import replace
from math import inf

import numpy as np
import pytest

from galleria_floorplans import parse_plan
from galleria_sim.actions.action import Action, actions_to_try
from galleria_sim.actions.choice import Outlook, _truly_helps, what_to_do
from galleria_sim.actions.sentences import sentence
from galleria_sim.actions.summary import AdviceRecord, summarise_advice
from galleria_sim.actions.trial import try_action
from galleria_sim.forecast import Forecaster, WhatIf
from galleria_sim.forecast.hour import play_hour
from tests.sim.twin.world import EAST, HALL, NORTH, RING, SLOTS, WEST, at, slot_visits
from tests.support.declared import as_declared
from tests.support.reacting_crowd import Crowd, Desk, slots_of

ONE_EACH = RING.replace("people_per_beacon = 2", "people_per_beacon = 1") + SLOTS
PLAN = parse_plan(ONE_EACH.replace("capacity = 12", "capacity = 35"))
VISITS = slot_visits(days=2, each=80)
HOLD = {
    "kind": "hold",
    "minutes": 6,
    "room": "r5",
    "room_name": "Main entrance",
    "other": None,
    "other_name": None,
}
REMEDY = HOLD | {"chance": 0.26, "minutes_over": 1.2, "minutes_saved": 8.0, "people": 31, "wait_minutes": 4.0}
REMEDY["busier"] = None
ADVICE = {"at": "", "room": "r8", "room_name": "Caravaggio", "capacity": 55, "already_over": False}
ADVICE |= {"guessed": False, "tried": 9, "chance": 0.81, "minutes_over": 9.4, "remedy": REMEDY}


@pytest.fixture(scope="module")
def forecaster():
    return Forecaster(VISITS, PLAN)


def known(forecaster, moment, plan=PLAN):
    return forecaster.experience(moment), replace(forecaster.present(moment), plan=plan)


def hour_at(forecaster, moment, plan=PLAN, what_if=None):
    experience, present = known(forecaster, moment, plan)
    return play_hour(experience, present, experience.twin(), what_if or WhatIf(), 0, 150)


def test_a_tried_hold_agrees_with_the_what_if_and_costs_what_the_queue_does(forecaster):
    hour = hour_at(forecaster, at(1, 12))
    trial = try_action(hour, Action("hold", 5, HALL), np.random.default_rng(0))
    held = hour_at(forecaster, at(1, 12), what_if=WhatIf.named(PLAN, hold="hall", hold_minutes=5))
    assert (hour.people + trial.change).mean(axis=0) == pytest.approx(held.people.mean(axis=0), abs=1.5)
    # Half of the 80 come in those five minutes. They wait 2.5 on average, and 1.5 more to file in.
    assert (trial.people, trial.seconds / trial.people) == pytest.approx((40, 240), rel=0.15)


def test_a_closed_door_sends_people_round_or_keeps_them_waiting_and_loses_nobody(forecaster):
    hour = hour_at(forecaster, at(1, 12, 4))
    trial = try_action(hour, Action("close door", 3, HALL, EAST), np.random.default_rng(0))
    assert (hour.people + trial.change).min() > -1e-6
    assert np.abs(trial.change[:, :10].sum(axis=2)).mean() < 0.01
    change = trial.change.mean(axis=0)
    assert change[1, WEST] > 1 < change[2, HALL]
    assert change[2, EAST] < -4
    # The way round, through West and North, takes 90 s.
    assert 45 < trial.seconds / trial.people < 90
    assert change[:, EAST].sum() == pytest.approx(0, abs=0.02 * hour.people[:, :, EAST].sum() / 150)


def test_an_action_that_touches_nobody_changes_no_run(forecaster):
    hour = hour_at(forecaster, at(1, 11, 52))
    for action in (Action("hold", 3, HALL), Action("redirect", 5, HALL, NORTH)):
        trial = try_action(hour, action, np.random.default_rng(0))
        assert (np.abs(trial.change).max(), trial.people) == (0, 0)


def test_redirected_arrivals_come_in_by_the_other_entrance_a_little_later(forecaster):
    hour = hour_at(forecaster, at(1, 12))
    after = (
        hour.people + try_action(hour, Action("redirect", 10, HALL, NORTH), np.random.default_rng(0)).change
    )
    assert after[:, 2].max() == pytest.approx(0)
    assert after[:, 8, NORTH].mean() > 30 > 1 > after[:, 8, HALL].mean()
    assert after[:, 15].sum(axis=1).mean() == pytest.approx(80, abs=3)


def test_the_only_door_to_a_room_is_never_closed(forecaster):
    def doors(plan):
        tried = actions_to_try(hour_at(forecaster, at(1, 12, 5), plan), [EAST])
        return {(each.room, each.other) for each in tried if each.kind == "close door"}

    assert doors(PLAN) == {(HALL, EAST), (EAST, NORTH)}
    assert doors(parse_plan(ONE_EACH.replace('["east", "north"], ', ""))) == set()


def test_it_advises_before_a_crowd_says_when_nothing_helps_and_is_silent_with_none(forecaster):
    advice = as_declared(AdviceRecord, summarise_advice(what_to_do(*known(forecaster, at(1, 12, 4)))))
    assert advice["room"] == "east"
    assert advice["remedy"]["minutes_over"] <= advice["minutes_over"] - 1
    assert (advice["remedy"]["kind"], advice["remedy"]["room"]) == ("hold", "hall")
    all_in = summarise_advice(what_to_do(*known(forecaster, at(1, 12, 16))))
    assert sentence(all_in) == "East is over 35, and no entrance or door can help much."
    assert what_to_do(*known(forecaster, at(1, 12, 45))) is None


@pytest.mark.parametrize(
    ("minutes", "excess", "helps"),
    [
        ([2, 1], [20, 5], True),
        ([0, 6], [0, 30], False),
        ([4, 0], [150, 0], False),
        ([9.5, 0], [90, 0], False),
    ],
    ids=["eased", "moved next door", "packed tighter", "hardly changed"],
)
def test_what_counts_as_helping(minutes, excess, helps):
    def outlook(minutes, excess):
        runs = np.tile(np.array(minutes, float), (100, 1))
        runs[:, 1] *= 4 * (np.arange(100) < 25)
        return Outlook(runs, np.array(excess))

    assert _truly_helps(outlook([10, 0], [100, 0]), outlook(minutes, excess)) == helps


def test_the_sentence_gives_gain_and_cost_and_no_figures_for_a_guess():
    assert sentence(ADVICE) == (
        "Hold Main entrance for 6 minutes: Caravaggio's chance of passing 55 falls from 80% to 25%, "
        "and about 30 people wait."
    )
    door = REMEDY | {"kind": "close door", "room_name": "David", "other_name": "Portico", "chance": 0.7}
    assert sentence(ADVICE | {"remedy": door}) == (
        "Close the door between David and Portico for 6 minutes: Caravaggio's time over 55 falls from about "
        "9 minutes to 1, and about 30 people wait or go round."
    )
    busier = REMEDY | {"busier": {"room": "r9", "room_name": "Pinacoteca", "capacity": 160, "chance": 0.6}}
    assert sentence(ADVICE | {"remedy": busier}).endswith(
        "to 25%, but about 30 people wait and Pinacoteca is then likely to pass 160."
    )
    assert sentence(ADVICE | {"guessed": True}) == (
        "Hold Main entrance for 6 minutes: it may ease Caravaggio, but some people wait (a guess)."
    )


def test_following_the_advice_eases_a_crowd_that_is_not_the_twins_own():
    """The first quarter of an hour of one slot of benchmarks/what_to_do.py."""
    slot = slots_of(1)[0]
    alone, advised = Crowd([slot], 1), Crowd([slot], 1)
    alone.run_until(inf)
    assert Desk(slots_of(0)[:3], seed=0).follow_advice(advised, slot, advising_minutes=15)
    assert advised.minutes_over(slot.start, slot.end) < 0.85 * alone.minutes_over(slot.start, slot.end)
    assert advised.gate.total() == alone.gate.total()
