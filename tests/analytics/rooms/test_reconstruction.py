from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from galleria_analytics.records import Sightings
from galleria_analytics.rooms import Model, reconstruct
from galleria_analytics.rooms.reconstruction import reconstruct_pieces
from galleria_analytics.rooms.scoring import score_visits
from galleria_floorplans import parse_plan
from tests.analytics.rooms.museum import PLAN, START, TEXT, TOUR, record, routes, without

SHORT = [("a", 120), ("b", 120), ("a", 120)]
SLOTS = parse_plan(TEXT + '[tickets]\nslots = ["09:00", "10:00"]\nminutes = 60\nvisitors = 9')


def found(walk, plan=PLAN, **radio):
    return reconstruct(record({"x": walk}, **radio)[0], plan, Model.untrained(plan))


@pytest.mark.parametrize("bin_seconds", [1, 2.5, 10, 60])
@pytest.mark.parametrize("every", [1, 30])
def test_a_tour_at_any_bin_length_and_advert_rate(bin_seconds, every):
    assert routes(found(TOUR, replace(PLAN, bin_seconds=bin_seconds), every=every)) == ["abcdedcba"]


@pytest.mark.parametrize(
    ("walk", "expected"),
    [
        ([("out", 900), *SHORT, ("out", 600), *SHORT, ("out", 900)], ["aba", "aba"]),
        ([*SHORT, (None, 1200), *SHORT], ["aba", "aba"]),
        ([*SHORT, ("out", 30), (None, 400), ("out", 30), *SHORT], ["abaaba"]),
        ([("out", 3600)], []),
        ([("a", 200), ("c", 200)], ["ac"]),
        ([("e", 100), ("d", 100)], ["ed"]),
    ],
    ids=["tray", "unheard tray", "toilet", "never handed out", "skipped room", "far from an entrance"],
)
def test_visits(walk, expected):
    visits = found(walk)
    assert routes(visits) == expected
    assert not any(visits.flags)


def test_a_ticket_holds_a_visit_together_and_the_next_slot_begins_another():
    assert len(found([*SHORT, (None, 1200), *SHORT], SLOTS)) == 1
    assert len(found([("a", 60), ("b", 3100), ("a", 60), (None, 420), *SHORT], SLOTS)) == 2


@pytest.mark.parametrize(
    ("walk", "flag"),
    [
        ([("b", 100), (None, 800), ("b", 100), (None, 800), ("b", 100)], "unheard for over 25 minutes"),
        ([("a", 100), ("b", 100), ("c", 3 * 3600)], "lay still for hours"),
        ([("a", 10)], "inside for under 30 seconds"),
    ],
)
def test_doubtful_visits_are_kept_and_flagged(walk, flag):
    assert found(walk).flags == (flag,)


@pytest.mark.parametrize("asleep", [400, 1100, 3000])
@pytest.mark.parametrize("plan", [PLAN, SLOTS], ids=["open", "slots"])
def test_a_tag_that_sleeps_keeps_its_stay(plan, asleep):
    visits = found([("a", 900), ("b", 60), (None, asleep), ("b", 60), ("a", 60)], plan)
    assert routes(visits) == ["aba"]
    assert visits.end[1] - visits.start[1] == asleep + 120


@pytest.mark.parametrize(
    ("walk", "heard"),
    [
        ([("b", 60), ("a", 60), (None, 600), ("a", 60)], 180),
        ([("a", 60), ("b", 60), (None, 4000), ("b", 60)], 180),
        ([("a", 60), ("b", 60), (None, 2000)], 120),
    ],
    ids=["by the exit", "for over an hour", "for good"],
)
def test_one_that_has_left_still_leaves(walk, heard):
    visits = found(walk)
    assert (visits.end - visits.start).sum() == heard


def test_staff_are_flagged():
    visits = reconstruct(record({"guard": SHORT, "x": SHORT})[0], PLAN, staff={"guard"})
    assert dict(zip(visits.beacons, visits.flags, strict=True)) == {"guard": "staff", "x": ""}


@pytest.mark.parametrize(
    "plan", [PLAN, parse_plan(TEXT.replace('receivers = ["C"]', ""))], ids=["dead", "none"]
)
def test_a_room_is_found_without_its_receiver(plan):
    sightings, labels = record({"x": TOUR}, every=1)
    assert score_visits(reconstruct(without(sightings, "C"), plan), labels, plan).accuracy > 0.93


@pytest.mark.parametrize("method", ["argmax", "window", "auto"])
def test_live_rooms_rest_on_nothing_later(method):
    sightings, _ = record({"x": [*TOUR[:4], (None, 100), *TOUR[4:]], "y": [("a", 2000)]}, noise=9)
    whole = reconstruct(sightings, PLAN, method=method, live=True)
    for cut in START + np.array([210, 610, 850, 1310]):
        part = reconstruct(sightings.select(sightings.time < cut), PLAN, method=method, live=True)
        known = whole.as_of(cut - 1)
        assert (routes(part), part.start.tolist()) == (routes(known), known.start.tolist())


def test_pieces_give_the_same_visits():
    sightings, _ = record({"x": TOUR, "y": SHORT})
    pieces = [
        (sightings.select(abs(sightings.time - at - 166.5) < 200), at, at + 333)
        for at in START + 333 * np.arange(6)
    ]
    joined, whole = reconstruct_pieces(pieces, PLAN, Model.untrained(PLAN)), reconstruct(sightings, PLAN)
    assert (joined.ids, joined.end.tolist()) == (whole.ids, whole.end.tolist())


ROWS = st.tuples(
    st.integers(0, 8000).map(START.__add__), st.sampled_from("xy"),
    st.sampled_from([*PLAN.receivers, "stranger"]), st.integers(-127, 20),
)  # fmt: skip


@given(st.lists(ROWS, max_size=60), st.sampled_from(["argmax", "window", "auto"]), st.booleans())
def test_any_sightings_in_any_order_give_the_same_orderly_stays(rows, method, live):
    visits, backwards = (
        reconstruct(Sightings.from_rows(each), PLAN, method=method, live=live) for each in (rows, rows[::-1])
    )
    assert (visits.ids, routes(visits)) == (backwards.ids, routes(backwards))
    assert (visits.end > visits.start).all()
    assert (visits.start[1:] >= visits.end[:-1])[np.diff(visits.visit) == 0].all()
