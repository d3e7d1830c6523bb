"""The files in cases/, each with its right result."""

import numpy as np
import pytest

from galleria_analytics.files import read_visits
from galleria_analytics.occupancy import occupancy
from tests.other_peoples_files.museum import CASES, PLAN, clock

TEN_AN_HOUR = {"21 11:00": 10, "21 12:00": 10, "21 13:00": 10, "21 14:00": 10}


def case(name):
    return CASES / f"{name}.csv"


@pytest.mark.parametrize(
    ("names", "people"),
    [
        ("counts-north counts-south counts-north", TEN_AN_HOUR),
        ("counts-until-noon counts-until-evening", TEN_AN_HOUR),
        ("counts-until-evening counts-until-noon", TEN_AN_HOUR),
        ("counts-utc-header", {"21 10:00": 30, "21 11:00": 45}),
        ("counts-compact-time", {"21 10:00": 30, "21 11:00": 45}),
        ("counts-camera", {"21 11:00": 30}),
        ("counts-in-out", {"21 10:00": 7, "21 11:00": 30}),
        ("counts-daily", {"01 23:59": 310, "02 23:59": 295}),
        ("bookings-slot-ranges", {"22 09:00": 30, "22 11:00": 45, "22 13:00": 50}),
        ("bookings-orders", {"22 10:00": 2}),
        ("bookings-row-a-ticket", {"22 10:00": 1}),
    ],
)
@pytest.mark.parametrize("together", [False, True])
def test_counts_and_bookings(museum, names, people, together):
    kind, files = names.partition("-")[0], list(map(case, names.split()))
    for given in [files] if together else zip(files):
        museum.load(kind, *given)
    assert museum.people(kind) == people
    assert {(row["time"][:7], row["entrance"]) for row in museum.export(kind)} == {("2026-12", "hall")}


def test_a_meter_is_refused_by_that_name_and_read_with_its_flag(museum):
    said = museum.load("counts", case("counts-running-total"), fails=True)
    assert "running total" in said and "--running-total" in said and not museum.data.exists()
    museum.load("counts", case("counts-running-total"), "--running-total")
    assert museum.people("counts") == {"21 12:00": 10, "21 13:00": 10, "21 14:00": 10}


@pytest.mark.parametrize(("name", "came", "left"), [("counts-camera", 30, 4), ("counts-in-out", 37, 21)])
def test_in_and_out_reach_the_door_counts(museum, name, came, left):
    assert f"{came} people in and {left} out" in museum.load("counts", case(name))
    rows = museum.export("doors")
    for way, people in ((("out", "hall"), came), (("hall", "out"), left)):
        assert sum(int(row["people"]) for row in rows if (row["from"], row["to"]) == way) == people


@pytest.mark.parametrize("plan", ["night-plan.toml", "plan.toml"])
@pytest.mark.parametrize("order", [1, -1])
def test_saturday_night_and_sunday_leave_each_other_alone(museum, plan, order):
    museum.plan = CASES / plan
    for name in ("bookings-sunday", "bookings-saturday-night")[::order] * 2:
        museum.load("bookings", case(name))
    assert sum(museum.people("bookings").values()) == 375
    museum.load("bookings", "time,entrance,visitors\n2026-12-26 22:00,hall,1\n")
    assert museum.people("bookings") == {"26 22:00": 1, "27 18:00": 80, "27 20:00": 120}


def test_no_name_or_address_is_stored_or_said(museum):
    said = museum.load("bookings", case("bookings-row-a-ticket"))
    assert b"placeholder" not in museum.stored_bytes().lower() + said.lower().encode()
    assert b"AAAA1" not in museum.stored_bytes()


@pytest.mark.parametrize(
    ("name", "words"),
    [("127", "26 not heard"), ("no-sign", "read as negative"), ("mac-spellings", "of 1 beacon")],
)
def test_the_same_walk(museum, name, words):
    assert words in museum.load("sightings", case(f"sightings-{name}"))
    stays = museum.export("visits")
    labels = [line.split(",") for line in case("walk-labels").read_text().splitlines()[1:]]
    assert [stay["room"] for stay in stays] == [label[3] for label in labels]
    assert len({stay["visit"] for stay in stays}) == 1


@pytest.mark.parametrize(("name", "latest"), [("filler", "10:06"), ("other-names", "10:02")])
def test_one_stay_in_the_hall(museum, name, latest):
    museum.load("sightings", case(f"sightings-{name}"))
    (stay,) = museum.export("visits")
    assert (stay["room"], stay["start"][11:16]) == ("hall", "10:00") and stay["end"][11:16] <= latest


@pytest.mark.parametrize(
    ("name", "minutes"), [("dotted-times", [40, 30]), ("reused-id", [30, 30]), ("nested", [60])]
)
def test_the_lengths_of_visits(name, minutes):
    visits = read_visits(case(f"visits-{name}"), PLAN)
    assert ((visits.left - visits.entered) / 60).tolist() == minutes


def test_a_stay_inside_another():
    visits = read_visits(case("visits-nested"), PLAN)
    assert np.bincount(visits.room, visits.end - visits.start).tolist() == [55 * 60, 5 * 60]


def test_a_stay_left_open_ends_with_its_day():
    visits = read_visits(case("visits-no-checkout"), PLAN)
    assert occupancy(visits, 3, np.arange(visits.start[0], visits.end[-1], 600)).max() == 1
    assert (clock(visits.end[0]), visits.flags) == ("03 00:00", ("never closed",) * 3 + ("", ""))
