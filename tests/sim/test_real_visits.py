"""The twin and the advice where visits are not as the paper's were."""

from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from galleria_analytics.visits import Visits
from galleria_floorplans import parse_plan
from galleria_sim.advice import confirm, kernels
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.crowding import chance_over
from galleria_sim.advice.goal import narrow_entrances
from galleria_sim.advice.held_back import chooser_and_judge
from galleria_sim.advice.scenario import to_scenario
from galleria_sim.advice.split import advise_split
from galleria_sim.twin import calibration, fit_twin, held_out, simulate
from tests.support.periods import HALL, JUNE, MAY, open_days
from tests.support.recordings import recorded_visits

ONE_WAY = """name = "One way"
one_way = [["hall", "east"], ["east", "shop"]]
rooms.hall = { capacity = 15, entrance = 100 }
rooms.east.capacity = 50
"""
LUNCH = parse_plan(HALL.source + '\nopening_hours = [["10:00", "11:00"], ["11:30", "14:00"]]')


@pytest.fixture(autouse=True)
def small_simulations(monkeypatch):
    monkeypatch.setattr(calibration, "_BUDGET_VISITS", 3000)
    monkeypatch.setattr(held_out, "_MOST_VISITS", 5000)
    monkeypatch.setattr(kernels, "MOST_WALKS", 4000)
    monkeypatch.setattr(confirm, "PARTIES", 2000)


def joined(*parts):
    return Visits.from_stays((v.ids[n], 0, v.start[n], v.end[n]) for v in parts for n in range(len(v)))


def test_a_change_that_the_twin_has_not_seen_shows_in_its_score():
    result = held_out.held_out(joined(open_days(MAY, [30] * 4, 60), open_days(JUNE, [30] * 2, 40)), HALL)
    assert (result["learned_from"], result["scored_on"]) == (120, 60)
    assert result["scores"]["repeated"]["delta_mu"] == pytest.approx(60 / 40 - 1)
    assert result["scores"]["auto"]["delta_mu"] == pytest.approx(60 / 40 - 1, abs=0.1)
    assert held_out.held_out(open_days(MAY, [30], 60), HALL) is None


@pytest.mark.long
def test_with_few_visits_the_twin_beats_repeating_them(data, monkeypatch):
    monkeypatch.setattr(held_out, "TWIN_KINDS", ("auto",))
    (earlier, plan), (later, _) = (recorded_visits(data, "grand-central", p) for p in ("earlier", "later"))
    rng = np.random.default_rng(0)
    samples = (earlier.select(rng.permutation(len(earlier)) < 50) for _ in range(2))
    scores = [held_out.score_held_out(sample, later, plan)["scores"] for sample in samples]
    ours, repeated = (sum(each[name]["delta_vc"] for each in scores) for name in ("auto", "repeated"))
    assert ours < repeated


@pytest.mark.parametrize(("minutes", "drifts"), [(60, False), (30, True)])
def test_drift_is_noticed_and_followed(minutes, drifts):
    visits = joined(open_days(MAY, [60] * 28, 60), open_days(JUNE, [60] * 21, minutes))
    noise = np.random.default_rng(0).gamma(10, 0.1, len(visits))
    twin = fit_twin(replace(visits, end=visits.start + (visits.end - visits.start) * noise), HALL)
    walked = simulate(twin, 1000, date(2026, 7, 1))
    assert any("drifted" in note for note in twin.notes) == drifts
    assert np.mean(walked.left - walked.entered) / 60 == pytest.approx(minutes, abs=5)


def test_simulated_days_keep_the_weeks_rhythm_and_the_break():
    twin = fit_twin(open_days(MAY, [0, 20, 20, 20, 20, 60, 60] * 3, 20), HALL)
    days = Counter(HALL.local(moment).date() for moment in simulate(twin, 400, JUNE).entered)
    assert list(days.values()) == [20, 20, 20, 20, 60, 60] * 2
    visits = simulate(replace(twin, plan=LUNCH), 400, JUNE)
    entered, left = ((each - HALL.moment(JUNE)) % 86_400 / 3600 for each in (visits.entered, visits.left))
    assert not ((entered < 11.5) & (left > 11.01)).any()


def test_advice_keeps_to_the_break():
    adviser = Adviser(fit_twin(None, LUNCH))
    timetable = adviser.today.on_the_same_hours(30, 13 * 60 + 30, np.inf, np.array([10.0]))
    assert timetable.minute.tolist() == [600, 630, 690, 720, 750, 780, 810]
    people = adviser.cumulants(timetable)[:, 0, 0]
    assert people[45] > 10
    assert not people[60:90].any()


@pytest.mark.parametrize("marked", ["entrance = 1", "exit = true"])
def test_nobody_is_sent_in_by_the_exit(marked):
    plan = parse_plan(f"{ONE_WAY}rooms.shop = {{ capacity = 50, {marked} }}")
    assert advise_split(Adviser(fit_twin(None, plan)))["best"]["split"].get("shop", 0) == 0


def test_an_entrance_that_misses_rooms_gets_no_more_than_today():
    plan = parse_plan(f'{ONE_WAY}doors = [["shop", "cafe"]]\nrooms.shop.entrance = 25\nrooms.cafe = {{}}')
    assert narrow_entrances(plan) == {1: 20}


def test_the_gain_is_judged_on_other_visits():
    visits = open_days(MAY, [30] * 8, 60)
    chooser, judge = chooser_and_judge(fit_twin(visits, HALL), visits)
    entries = [set(zip(t.habits.rhythm.day, t.habits.rhythm.clock, strict=True)) for t in (chooser, judge)]
    assert not entries[0] & entries[1]
    assert chooser.visit_count + judge.visit_count == len(visits)


def test_a_twin_that_misses_today_says_so_first():
    plan = parse_plan(HALL.source + '\ntickets = { slots = ["10:00"], minutes = 240, visitors = 12 }')
    visits = open_days(MAY, [40] * 3, 60)
    advice = advise_split(Adviser(fit_twin(visits, plan), visits))
    assert advice["reproduces_today"] is False
    assert "promise" not in to_scenario("best", advice["best"], plan)
    assert advice["warning"] == advice["cautions"][0]
    assert advice["warning"].startswith("The twin does not reproduce today")


@pytest.mark.long
def test_the_shop_is_reproduced_with_visits_begun_where_they_do(data):
    visits, plan = recorded_visits(data, "seoul-store", "later")
    twin = fit_twin(visits, plan)
    ours, real = (
        np.bincount(each.room[each.offsets[:-1]], minlength=len(plan.rooms)) / len(each)
        for each in (simulate(twin, 6000, JUNE), visits)
    )
    assert "begin away from the plan's entrances" in twin.notes[1]
    assert np.abs(ours - real).sum() / 2 <= 0.05
    adviser = Adviser(twin, visits)
    assert adviser.outcome(adviser.today)["minutes_over"] == pytest.approx(adviser.counted_minutes, rel=0.3)


@pytest.mark.parametrize("mean", [0.1, 1.0, 2.5, 4.0])
def test_the_chance_that_a_few_people_fill_a_room(mean):
    exact = 1 - np.exp(-mean) * (1 + mean + mean**2 / 2)
    assert chance_over(*np.full((3, 1), mean), np.array([2.0]))[0] == pytest.approx(exact, rel=0.1)
