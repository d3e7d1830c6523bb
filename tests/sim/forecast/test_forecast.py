import re
from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.occupancy import occupancy
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_floorplans import parse_plan
from galleria_sim.forecast import Forecaster, Present, forecast, summarise_forecast
from galleria_sim.forecast.crowding import crowding
from galleria_sim.forecast.ensemble import mean_and_band
from galleria_sim.forecast.estimates import exactly
from galleria_sim.forecast.summary import ForecastSummary
from galleria_sim.twin import TWIN_KINDS
from tests.sim.twin import world
from tests.sim.twin.world import (
    EAST,
    HALL,
    NORTH,
    WEST,
    at,
    slot_visits,
    walk_in_visits,
)
from tests.support.declared import as_declared

SLOTTED, WALK_INS = slot_visits(days=4, each=80), walk_in_visits([150] * 6)
# With a beacon for everybody. The other cases are in test_true_people.py.
SLOT_PLAN, OPEN_PLAN = (replace(plan, people_per_beacon=1) for plan in (world.SLOT_PLAN, world.OPEN_PLAN))


@pytest.fixture(scope="module")
def forecaster():
    return Forecaster(SLOTTED, SLOT_PLAN)


def with_another_future(visits, moment):
    """Stays under way end elsewhere in time, later ones move room, and a crowd walks in just after."""
    stays = [
        (
            visits.ids[visit],
            room if start <= moment else NORTH,
            start + 77 * (start > moment),
            end + 77 * (end > moment),
        )
        for visit, room, start, end in zip(visits.visit, visits.room, visits.start, visits.end, strict=True)
    ]
    return Visits.from_stays(stays + [(f"late{n}", HALL, moment + 0.001, moment + 900) for n in range(400)])


@pytest.mark.parametrize("kind", TWIN_KINDS)
@pytest.mark.parametrize(
    ("visits", "plan", "moment"),
    [
        (SLOTTED, world.SLOT_PLAN, at(0, 10, 5)),
        (SLOTTED, SLOT_PLAN, at(0, 12, 0)),
        (SLOTTED, SLOT_PLAN, at(3, 11, 7)),
        (WALK_INS, OPEN_PLAN, at(4, 13, 0)),
    ],
    ids=["no history", "thin history", "slots", "open admission"],
)
def test_nothing_after_its_moment_changes_a_forecast(visits, plan, moment, kind):
    whole, cut, altered = (
        summarise_forecast(Forecaster(record, plan).at(moment, kind), 1)
        for record in (visits, visits.as_of(moment), with_another_future(visits, moment))
    )
    assert whole["museum"][30]["mean"] > 0
    assert as_declared(ForecastSummary, whole) == cut == altered


def test_a_forecast_is_the_same_whichever_others_were_made(forecaster):
    forecaster.at(at(3, 12, 30))
    assert np.array_equal(
        forecaster.at(at(3, 10, 20)).mean, Forecaster(SLOTTED, SLOT_PLAN).at(at(3, 10, 20)).mean
    )


def test_with_a_beacon_for_everybody_it_starts_from_their_exact_count():
    made = Forecaster(SLOTTED, SLOT_PLAN).at(at(3, 10, 20))
    now = occupancy(SLOTTED, 4, np.array([at(3, 10, 20)]))[0]
    assert made.mean[0].tolist() == made.low[0].tolist() == made.high[0].tolist() == [*now, now.sum()]
    assert (made.low <= made.mean).all()
    assert (made.mean <= made.high).all()


def test_it_remembers_which_way_round_people_are_going(forecaster):
    moment = at(3, 12, 20)

    def after(first_wing):
        legs = ((HALL, -1100, -900), (first_wing, -900, -400), (NORTH, -400, np.inf))
        stays = [
            (f"v{n}", room, moment + start, moment + end) for n in range(40) for room, start, end in legs
        ]
        present = Present.of(
            Visits.from_stays(stays), SLOT_PLAN, moment, exactly(np.eye(4)[NORTH] * 40, moment)
        )
        return forecast(forecaster.experience(moment), present).mean[10]

    assert after(EAST)[WEST] > 10 * after(EAST)[EAST]
    assert after(WEST)[EAST] > 10 * after(WEST)[WEST]


def test_the_slot_empties_the_next_fills_and_the_last_ends_the_day(forecaster):
    made = forecaster.at(at(3, 10, 30))
    assert (made.arrivals_source, made.high[30, -1]) == ("tickets", 0)
    assert made.mean[41, -1] == pytest.approx(80, abs=3)
    assert not forecaster.at(at(3, 12, 30)).high[30:].any()


def test_those_already_in_are_not_expected_again(forecaster):
    made = forecaster.at(at(3, 12, 5))
    assert made.mean[0, -1] + made.expected_arrivals == pytest.approx(80, abs=3)


def test_no_shows_are_learnt_from_earlier_slots():
    made = Forecaster(slot_visits(days=4, each=40), SLOT_PLAN).at(at(3, 9, 30))
    assert made.expected_arrivals == pytest.approx(40, abs=5)


def test_bookings_replace_the_tickets_on_their_days_only():
    bookings = Arrivals(np.array([at(3, 10)]), np.array([HALL]), np.array([300]))
    booked = Forecaster(SLOTTED, SLOT_PLAN, bookings)
    assert booked.at(at(3, 9, 30)).expected_arrivals == pytest.approx(300, rel=0.03)
    assert booked.at(at(3, 11, 30)).expected_arrivals == 0
    assert booked.at(at(2, 9, 30)).arrivals_source == "tickets"


def test_walk_ins_follow_how_today_is_going():
    quiet, usual, busy = (
        Forecaster(walk_in_visits([150] * 5 + [today]), OPEN_PLAN).at(at(5, 14)).expected_arrivals
        for today in (40, 150, 450)
    )
    assert usual == pytest.approx(25, rel=0.2)
    assert quiet < 0.75 * usual
    assert busy > 1.5 * usual


def test_closing_time_is_the_plans_or_else_learnt():
    learnt = Forecaster(WALK_INS, OPEN_PLAN).at(at(5, 15, 30))
    assert learnt.mean[25, -1] > 5
    assert learnt.high[41, -1] == 0
    early = replace(parse_plan('opening_hours = ["10:00", "15:45"]\n' + world.RING), people_per_beacon=1)
    assert (
        Forecaster(WALK_INS.select(WALK_INS.entered > at(5, 15)), early).at(at(5, 15, 10)).high[36, -1] == 0
    )


def test_flagged_visits_and_stays_left_open_for_days_are_not_people():
    stays = [
        ("old", EAST, at(0, 12), np.inf),
        ("staff", EAST, at(3, 12), np.inf),
        ("v", HALL, at(3, 12), np.inf),
    ]
    made = Forecaster(Visits.from_stays(stays, flags={"staff": "staff"}), SLOT_PLAN).at(at(3, 12, 5))
    assert (made.mean[0].tolist(), made.present.flagged) == ([1, 0, 0, 0, 1], 1)


def test_a_warning_names_the_room_the_chance_and_the_time(forecaster):
    (warning,) = summarise_forecast(forecaster.at(at(3, 9, 50)))["warnings"]
    assert re.fullmatch(r"East: 95% chance of passing 12 between 10:05 and 10:[2-5][05]", warning["text"])
    assert (warning["room"], warning["percent"], warning["already_over"]) == ("east", 95, False)


def test_warnings_count_the_runs_that_pass_capacity_and_come_worst_first():
    plan = replace(SLOT_PLAN, rooms=tuple(replace(room, capacity=55) for room in SLOT_PLAN.rooms))
    people = np.full((100, 61, 4), 55.0)
    people[:40, 5:8, HALL] = people[:70, 21:44, NORTH] = people[:10, 9, WEST] = 56
    warnings = crowding(people, at(0, 11, 20) + np.arange(61) * 60, plan)
    assert [warning.sentence(plan) for warning in warnings] == [
        "North: 70% chance of passing 55 between 11:40 and 12:05",
        "Hall: 40% chance of passing 55 between 11:25 and 11:30",
    ]


def test_those_inside_when_tracking_began_are_not_taken_for_a_rate_of_arrival():
    found = [(f"v{n}", EAST, at(0, 12) + n / 10, np.inf) for n in range(300)]
    since = [(f"w{n}", HALL, at(0, 12, 4 + n), np.inf) for n in range(30)]
    made = Forecaster(Visits.from_stays(found + since), OPEN_PLAN).at(at(0, 12, 33))
    assert made.arrivals_source == "last hour"
    assert made.expected_arrivals == pytest.approx(60, rel=0.1)


@pytest.mark.parametrize("runs", [8, 25, 300])
@pytest.mark.parametrize("typical", [1, 20])
def test_the_band_holds_nine_outcomes_in_ten(runs, typical):
    rng = np.random.default_rng(0)
    people = rng.poisson(typical, (runs + 1, 3000, 1)) * 1.0
    _, low, high = mean_and_band(people[1:], rng)
    assert np.mean((low <= people[0]) & (people[0] <= high)) == pytest.approx(0.9, abs=0.04)
