from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.occupancy import occupancy
from galleria_floorplans import GalleriaError
from galleria_sim.forecast import Experience
from galleria_sim.forecast.backtest import backtest
from galleria_sim.forecast.estimates import exactly
from galleria_sim.forecast.scoring import score_claim, summarise_scores
from tests.sim.twin.world import OPEN_PLAN, SLOT_PLAN, at, recorded, slot_visits, walk_in_visits
from tests.support.declared import checked

backtest, score_claim, summarise_scores = checked(backtest), checked(score_claim), checked(summarise_scores)


def test_it_beats_both_rivals_on_synthetic_slots_with_an_honest_band(data):
    result = backtest(*recorded(data, "borghese-synthetic"), every_minutes=55)
    assert [horizon["minutes"] for horizon in result["horizons"]] == [15, 30, 60]
    for horizon in result["horizons"]:
        assert horizon["against_no_change"] <= 0.55
        assert horizon["against_usual"] < 1
        assert 0.85 <= horizon["held"] <= 0.95
        assert horizon["width"] <= 5.5 * horizon["error"]


def test_it_beats_no_change_on_real_crowds_with_arrivals_unknown(data):
    visits, plan = recorded(data, "science-gallery")
    hour = backtest(visits.select(visits.entered < np.median(visits.entered)), plan, every_minutes=45)[
        "horizons"
    ][-1]
    assert hour["against_no_change"] <= 0.85
    assert hour["held"] >= 0.8


def test_a_score_worked_by_hand():
    said = {"mean": [3, 1, 0, 0], "low": [1, 0, 0, 0], "high": [5, 1, 0, 2], "usual": [4, 2, 4, 0]}
    rooms = [room.id for room in OPEN_PLAN.rooms]
    claim = {"at": 0, "rooms": rooms, "people_per_beacon": 2, "now": [0, 0, 0, 2], "ahead": {"15": said}}
    outcome = exactly(np.array([4.0, 2, 0, 0]), 900)
    (horizon,) = summarise_scores([score_claim(claim, 15, outcome, OPEN_PLAN)])["horizons"]
    assert horizon == {
        "minutes": 15,
        "forecasts": 1,
        "error": 0.5,
        "no_change": 2,
        "usual": 1,
        "against_no_change": 0.25,
        "against_usual": 0.5,
        "held": 0.75,
        "width": 1.75,
    }
    assert score_claim(claim | {"rooms": rooms[::-1]}, 15, outcome, OPEN_PLAN) is None


def test_an_outcome_that_is_only_estimated_is_scored_as_the_truth_would_be_on_average():
    said = {"mean": [30, 1, 12, 50], "low": [22, 0, 9.5, 0], "high": [41, 3, 14.2, 1], "usual": None}
    rooms = [room.id for room in OPEN_PLAN.rooms]
    claim = {"at": 0, "rooms": rooms, "people_per_beacon": 6, "now": [0] * 4, "ahead": {"15": said}}
    mean, variance = np.array([36.0, 2, 12, 9]), np.array([40.0, 6, 20, 400])
    outcome = replace(exactly(mean, 900), variance=variance, doubtful=np.arange(4) == 3)
    truth = np.random.default_rng(0).gamma(mean**2 / variance, variance / mean, (100_000, 4))
    held = (said["low"] <= truth.round()) & (truth.round() <= said["high"])
    score = score_claim(claim, 15, outcome, OPEN_PLAN)
    assert score["error"] == pytest.approx(np.abs(truth - said["mean"])[:, :3].mean(), rel=0.01)
    assert score["held"] == pytest.approx(held[:, :3].mean(), abs=0.005)
    assert summarise_scores([score])["estimated"]
    assert score_claim(claim, 15, replace(outcome, doubtful=np.ones(4, bool)), OPEN_PLAN) is None


def test_the_usual_is_the_mean_of_earlier_days_at_that_time():
    visits = walk_in_visits([100] * 4)
    earlier = occupancy(visits, 4, np.array([at(day, 13) for day in range(3)])).mean(axis=0)
    assert Experience(visits, OPEN_PLAN, at(3, 0)).usual(at(3, 13)) == pytest.approx(earlier)
    assert Experience(visits, OPEN_PLAN, at(0, 12)).usual(at(0, 13)) is None


def test_too_short_a_record_is_refused():
    visits = slot_visits(days=1)
    with pytest.raises(GalleriaError, match="longer record"):
        backtest(visits.select(visits.entered < at(0, 11)), SLOT_PLAN)
