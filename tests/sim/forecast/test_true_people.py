"""The forecast is of everybody, and carries what the estimate does not know."""

from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.estimate import Crowd
from galleria_analytics.people.evidence import Counts, DoorRow
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import estimate_people
from galleria_floorplans import GalleriaError
from galleria_sim.forecast import Experience, Forecaster, Present, forecast, summarise_forecast
from galleria_sim.forecast.backtest import backtest
from galleria_sim.forecast.estimates import Estimates, exactly
from galleria_sim.forecast.inside import draw_people
from tests.sim.twin.world import EAST, HALL, NORTH, OPEN_PLAN, SLOT_PLAN, at, slot_visits
from tests.support.crowds import NO_VISITS, sampled

EVERYBODY = slot_visits(days=2, each=80)
KNOWN = sampled(EVERYBODY, SLOT_PLAN, seed=0, scored_from=at(1, 10))
MOMENT = at(1, 10, 20)


@pytest.fixture(scope="module")
def forecaster():
    return Forecaster(KNOWN.visits, KNOWN.plan, counts=Counts(gate=KNOWN.counts.gate))


def test_it_starts_from_what_galleria_people_gives(forecaster):
    timeline = estimate_people(KNOWN.record("and the gate"), KNOWN.plan)
    made, estimate = forecaster.at(MOMENT), timeline.at(MOMENT)
    assert made.mean[0, :-1] == pytest.approx(estimate.people)
    assert np.array([made.low[0, :-1], made.high[0, :-1]]) == pytest.approx(np.array(estimate.band))
    assert made.present.past[-11] == pytest.approx(timeline.at(MOMENT - 600).people)
    assert summarise_forecast(made)["starts_from"] == ["beacons", "the usual", "gate counts"]


def test_with_a_beacon_for_a_sixth_its_bands_hold_everybody(forecaster):
    held = []
    for moment in (at(1, hour, minute) for hour in (10, 11, 12) for minute in (4, 12, 20)):
        made, minutes = forecaster.at(moment), np.array([5, 15, 30])
        truth = occupancy(EVERYBODY, 4, moment + 60 * minutes)
        held.append((made.low[minutes, :-1] <= truth) & (truth <= made.high[minutes, :-1]))
        assert made.mean[10, -1] == pytest.approx(80, rel=0.2)
        assert made.high[10, -1] < 140
    assert np.mean(held) >= 0.85


def test_later_counts_change_nothing_even_in_mid_minute():
    moment, counts = at(0, 11, 12) + 25, KNOWN.counts
    cut = Counts(
        [row for row in counts.gate if row.time <= moment],
        doors=[r for r in counts.doors if r.time <= moment],
    )
    whole, known = (
        summarise_forecast(Forecaster(visits, KNOWN.plan, counts=each).at(moment))
        for visits, each in ((KNOWN.visits, counts), (KNOWN.visits.as_of(moment), cut))
    )
    assert whole == known
    assert "door counters" in whole["starts_from"]


def test_an_estimate_is_the_same_after_going_back_further_than_is_kept():
    estimates = Estimates(Record(KNOWN.visits), KNOWN.plan)
    first = estimates.at(at(0, 10, 30)).people
    estimates.at(at(1, 10, 40))
    assert estimates.at(at(0, 10, 30)).people.tolist() == first.tolist()


@pytest.mark.parametrize("inside_variance", [25, 61, 130])
def test_the_runs_start_as_far_apart_as_the_estimate_is_unsure(inside_variance):
    people, variance = np.array([30.0, 12, 0.5, 20]), np.array([25.0, 16, 1, 19])
    estimate = replace(
        exactly(people, 0), variance=variance, inside_variance=inside_variance, least=people / 6
    )
    drawn = draw_people(estimate, 4000, np.random.default_rng(0))
    assert drawn.min() >= 0
    assert drawn.mean(axis=0) == pytest.approx(people)
    assert drawn.var(axis=0) == pytest.approx(variance, rel=0.15)
    assert drawn.sum(axis=1).var() == pytest.approx(inside_variance, rel=0.35)


@pytest.mark.parametrize("heard", [0, 1])
def test_a_room_whose_receivers_are_down_gets_a_wide_band(heard):
    """Whether its beacons seem to have gone, or are still taken to be there."""
    plan, experience = replace(SLOT_PLAN, people_per_beacon=1), Experience(EVERYBODY, SLOT_PLAN, at(1, 0))
    visits = EVERYBODY.as_of(MOMENT)
    if not heard:
        visits = visits.select(visits.room[visits.offsets[1:] - 1] != NORTH)
    sure = exactly(occupancy(visits, 4, np.array([MOMENT]))[0].astype(float), MOMENT)
    down = np.arange(4) == NORTH
    unsure = replace(
        sure, variance=down * 400.0, inside_variance=400, least=sure.people * ~down, doubtful=down
    )
    narrow, wide = (forecast(experience, Present.of(visits, plan, MOMENT, each)) for each in (sure, unsure))
    for minutes in (2, 5, 15):
        assert (wide.high - wide.low)[minutes, NORTH] > 1.5 * (narrow.high - narrow.low)[minutes, NORTH]


def test_parties_make_a_room_vary_more_than_as_many_people_alone(forecaster):
    present, experience = forecaster.present(at(1, 9, 55)), Experience(NO_VISITS, KNOWN.plan, at(1, 0))

    def width(crowd):
        made = forecast(experience, replace(present, estimate=replace(present.estimate, crowd=crowd)))
        return (made.high - made.low)[25, EAST]

    assert width(Crowd(6, party=6, company=9)) > 1.3 * width(Crowd(1))


def test_a_guess_gives_no_percentages():
    (warning,) = summarise_forecast(Forecaster(NO_VISITS, SLOT_PLAN).at(at(0, 9, 50)))["warnings"]
    assert warning["text"].startswith("East may pass 12 between 10:")
    assert warning["text"].endswith("(a guess)")
    assert "%" not in warning["text"]


def test_door_counters_alone_are_told_to_be_too_little():
    counts = Counts(doors=[DoorRow(at(0, 10, minute), -1, HALL, 3) for minute in range(1, 30)])
    with pytest.raises(GalleriaError, match="no forecast without beacons"):
        Forecaster(NO_VISITS, OPEN_PLAN, counts=counts).at(at(0, 10, 30))
    with pytest.raises(GalleriaError, match="no forecast without beacons"):
        backtest(NO_VISITS, OPEN_PLAN, counts=counts)
