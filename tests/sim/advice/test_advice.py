"""Advice from end to end: on the synthetic Borghese, and on museums of other shapes."""

import math
from collections import Counter
from datetime import date

import pytest

from galleria_analytics.files import read_visits
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, load_plan
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.explore import Explorer, pack
from galleria_sim.advice.goal import Wishes
from galleria_sim.advice.outcome import EstimatedScheme
from galleria_sim.advice.schedule import Terms, advise_schedule
from galleria_sim.advice.split import advise_split, per_percent
from galleria_sim.twin import fit_twin, simulate
from tests.support.advice import TICKETS, replayed_minutes_over, ring
from tests.support.declared import as_declared, checked
from tests.support.walks import BORGHESE, crowd, visits_of

advise_split, advise_schedule = checked(advise_split), checked(advise_schedule)


def site(data, name):
    plan = load_plan(str(data / name / "plan.toml"))
    return plan, read_visits(data / name / "visits.csv", plan)


def adviser_for(plan, **wishes):
    return Adviser(fit_twin(None, plan), wishes=Wishes(**wishes))


def says(advice, text):
    return any(text in caution for caution in advice["cautions"])


def agrees_with_simulation(scheme):
    return scheme["confirmed"]["minutes_over"] == pytest.approx(scheme["minutes_over"], rel=0.15, abs=3)


@pytest.fixture(scope="module")
def synthetic(data):
    plan, visits = site(data, "borghese-synthetic")
    return Adviser(fit_twin(visits, plan)), visits


def test_the_best_split_halves_the_crowding_also_when_measured_visits_are_replayed(synthetic):
    adviser, visits = synthetic
    advice = advise_split(adviser)
    best, today = advice["best"], advice["current"]
    assert today["split"] == {"r4": 15, "r5": 60, "r9": 25}
    assert best["minutes_over"] < 0.55 * today["minutes_over"]
    assert agrees_with_simulation(best) and agrees_with_simulation(today)
    assert not best["gain"]["within_noise"]
    played, played_today = (
        replayed_minutes_over(each["entries"], visits, adviser.plan) for each in (best, today)
    )
    assert played == pytest.approx(best["minutes_over"], rel=0.25)
    assert played < 0.6 * played_today
    assert min(map(min, advice["map"]["minutes"])) == pytest.approx(best["minutes_over"], abs=0.1)
    for room, own in advice["best_for_room"].items():
        assert own["minutes_over"] <= best["rooms"][room]["minutes_over"] + 0.1


def test_half_hourly_entries_with_no_limit_admit_more_than_today(synthetic):
    advice = advise_schedule(synthetic[0], Terms(30, math.inf, max_minutes_over=100, rate=200))
    best, simple, paper = advice["best"], advice["simple"], advice["paper"]
    assert advice["current"]["visitors"] == 1950 < simple["visitors"] <= best["visitors"]
    assert best["visitors"] == sum(entry["visitors"] for entry in best["entries"]) > 2150
    assert 95 < best["minutes_over"] <= 100 and simple["minutes_over"] <= 100
    assert agrees_with_simulation(best) and says(advice, "limited to 120 minutes")
    assert (best["entries"][0]["time"], best["entries"][-1]["time"]) == ("09:00", "17:00")
    rows = Counter((entry["entrance"], entry["visitors"]) for entry in simple["entries"])
    assert set(rows.values()) == {17} and all(visitors % 5 == 0 for _, visitors in rows)
    assert (paper["visitors"], paper["split"]["r9"]) == (1700, 0)
    curve = [point["minutes_over"] for point in advice["trade_off"]]
    assert len(curve) > 6 and curve == sorted(curve)
    # The paper's scheme sells 200 an hour, so its afternoon is that steady state.
    assert advice["steady_state"]["people"] == pytest.approx(
        sum(paper["curves"]["museum"][60:84]) / 24, rel=0.05
    )


def test_a_room_weights_bounds_and_capacities_change_the_answer():
    plan = ring()
    plain = advise_split(adviser_for(plan))
    assert 35 < plain["best"]["split"]["r0"] < 65 and says(plain, "true doubt is larger")
    alone = advise_split(adviser_for(plan, room="R0"))
    assert alone["best"]["split"]["r0"] < plain["best"]["split"]["r0"]
    assert alone["current"]["minutes_over"] == alone["current"]["rooms"]["r0"]["minutes_over"]
    weighted = advise_split(adviser_for(plan, weights={"r2": 20}))
    assert weighted["best"]["split"]["r2"] < plain["best"]["split"]["r2"]
    assert advise_split(adviser_for(plan, bounds={"r2": (0, 25)}))["best"]["split"] == {"r0": 75, "r2": 25}
    roomy = advise_split(adviser_for(plan, capacities={f"r{room}": 500 for room in range(4)}))
    assert roomy["best"]["split"] == roomy["current"]["split"] and says(roomy, "No split is better")


def test_a_gain_too_small_to_tell_is_called_noise():
    advice = advise_split(adviser_for(ring(entrances=(51, 49)), bounds={"r0": (50, 50)}))
    assert says(advice, "within the noise")


def test_a_split_that_worsens_a_peak_or_goes_further_than_it_need_says_so():
    assert says(advise_split(adviser_for(ring(entrances=(50, 50)), room="r0")), "Room 2 would peak at")
    assert says(advise_split(adviser_for(ring(entrances=(56, 44)))), "A smaller change does nearly as well")


def test_an_entrance_with_few_measured_visits_is_named_and_widens_the_interval():
    def advised(count):
        advice = advise_split(Adviser(fit_twin(visits_of(crowd(count)), BORGHESE)))
        return advice, advice["current"]["confirmed"]["high"] - advice["current"]["confirmed"]["low"]

    (thin, wide), (ample, narrow) = advised(40), advised(400)
    assert says(thin, "Pinacoteca (10)") and not says(ample, "Pinacoteca (")
    assert wide > 1.5 * narrow
    assert thin["warning"] in thin["cautions"]


def test_a_twin_far_from_what_the_visits_measure_says_so():
    # Sixty people stand in a room for 32 for half an hour, which the plan's few tickets could never do.
    plan = ring(head=TICKETS.replace("visitors = 100", "visitors = 10"))
    ten = plan.moment(date(2026, 6, 2)) + 36_000
    visits = Visits.from_stays([(f"v{number}", 0, ten, ten + 1800) for number in range(60)])
    advice = advise_split(Adviser(fit_twin(visits, plan), visits))
    assert says(advice, "measure 30 minutes over capacity a day, where it expects 0")


def test_of_splits_that_score_alike_the_one_that_packs_no_room_is_best():
    # Here 55/29/16 has the fewest minutes, by one, through filling the first room far past its capacity.
    plan = load_plan("borghese")
    visits = simulate(fit_twin(None, plan), 700, date(2026, 6, 2), 0)
    advice = advise_split(Adviser(fit_twin(visits, plan)))
    scores = [(minutes, first) for first, row in enumerate(advice["map"]["minutes"]) for minutes in row]
    assert min(scores)[1] > 50 and advice["best"]["split"]["r4"] < 35
    assert advice["best"]["minutes_over"] <= 1.05 * min(scores)[0]


def test_a_moved_split_scores_as_the_search_would_score_it():
    adviser = adviser_for(ring(entrances=(50, 30, 20), rooms=6, capacity=22))
    explorer = Explorer(pack(per_percent(adviser), adviser.today, adviser.goal, adviser.step), adviser.plan)
    scored, advice = explorer.score({"r0": 10, "r2": 70, "r4": 20}, "r1"), advise_split(adviser)
    assert scored["minutes_over"] == pytest.approx(advice["map"]["minutes"][10][70], abs=0.11)
    as_declared(EstimatedScheme, scored)
    assert list(scored["curves"]["rooms"]) == ["r1"]
    with pytest.raises(GalleriaError, match="add up to 100"):
        explorer.score({"r0": 10})


def test_many_entrances_and_rooms():
    plan = ring(rooms=30, entrances=(75, 5, 5, 5, 5, 5), capacity=10)
    advice = advise_split(adviser_for(plan))
    best = advice["best"]
    assert not advice["exhaustive"] and sum(best["split"].values()) == 100
    assert max(best["split"].values()) < 30 and best["minutes_over"] < advice["current"]["minutes_over"]


def test_a_timetable_keeps_to_the_doors_the_bounds_and_a_new_limit():
    adviser = adviser_for(ring(room_extra="admit_per_minute = 2"), bounds={"r0": (60, 100)})
    advice = advise_schedule(adviser, Terms(15, 45, visitors=230))
    best = advice["best"]
    assert best["visitors"] == 230 and best["split"]["r0"] >= 60
    assert max(entry["visitors"] for entry in best["entries"]) <= 30
    assert {entry["limit_minutes"] for entry in best["entries"]} == {45}
    assert best["queue"]["longest_wait_minutes"] <= 15 < advice["current"]["queue"]["longest_wait_minutes"]
    assert says(advice, "a limit of 45 minutes")
    with pytest.raises(GalleriaError, match="at most 250 visitors"):
        advise_schedule(adviser, Terms(15, visitors=400))


def test_a_generous_allowance_does_not_pack_the_rooms_without_end():
    advice = advise_schedule(adviser_for(ring()), Terms(30, max_minutes_over=10_000))
    assert max(room["peak"] for room in advice["best"]["rooms"].values()) <= 64.1
    assert says(advice, "twice its capacity")


def test_open_admission_with_one_entrance_on_real_crowds(data):
    plan, visits = site(data, "science-gallery")
    twin = fit_twin(visits, plan)
    with pytest.raises(GalleriaError, match=r"--capacity exhibition=\d+"):
        Adviser(twin, visits)
    adviser = Adviser(twin, visits, Wishes(assume_capacities=True))
    split = advise_split(adviser)
    assert split["best"]["split"] == {"exhibition": 100}
    assert says(split, "only one entrance") and says(split, "usual peak") and says(split, "46 measured days")
    assert split["current"]["visitors"] == round(len(visits) / 46) and agrees_with_simulation(
        split["current"]
    )
    timetable = advise_schedule(adviser, Terms(15))
    assert timetable["best"]["minutes_over"] < timetable["current"]["minutes_over"]

    # The average day never nears 30; the minutes come of busy days and bunches.
    adviser = Adviser(twin, visits, Wishes(capacities={"exhibition": 30}))
    rare = advise_split(adviser)
    assert round(rare["measured_minutes_over"]) == 36 and not says(rare, "themselves measure")
    assert rare["current"]["minutes_over"] == pytest.approx(36, rel=0.35)
    assert agrees_with_simulation(rare["current"])
    packed = pack(per_percent(adviser), adviser.today, adviser.goal, adviser.step, adviser.variation)
    for minutes in (
        Explorer(packed, plan).score({"exhibition": 100})["minutes_over"],
        rare["map"]["minutes"][0][0],
    ):
        assert minutes == pytest.approx(rare["current"]["minutes_over"], abs=0.11)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"room": "attic"}, "no room 'attic'. Its rooms are r0, r1"),
        ({"bounds": {"r1": (0, 5)}}, "not an entrance"),
        ({"bounds": {"r0": (0, 30), "r2": (0, 30)}}, "No split fits"),
        ({"bounds": {"r0": (40, 30)}}, "must rise"),
        ({"weights": {"r0": math.nan}}, "weight of 'r0'"),
        ({"weights": {f"r{room}": 0 for room in range(4)}}, "Every room has weight 0"),
        ({"capacities": {"r0": 0}}, "capacity of 'r0'"),
    ],
)
def test_impossible_wishes_are_explained(wishes, message):
    with pytest.raises(GalleriaError, match=message):
        adviser_for(ring(), **wishes)
