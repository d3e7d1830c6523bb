from datetime import date

import numpy as np
import pytest

from galleria_analytics.people.admissions.checking import SetAside
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_collector.features.head_counts.estimate import checked_estimate, day_summary
from galleria_collector.features.head_counts.records import save_bookings, save_gate_counts, save_typed
from galleria_collector.features.head_counts.service import HeadCounts
from galleria_collector.features.people.service import People
from galleria_collector.features.report.material import from_store
from galleria_collector.store import Store
from galleria_floorplans import load_plan, parse_plan
from tests.support.collector import NOON, SMALL_PLAN_TEXT, running_collector
from tests.support.console import open_console
from tests.support.gate_days import CLOSES, FAULTS, HONEST, HOUR, gate_day

PLAN = load_plan("borghese")
DAY = date(2026, 6, 2)
NINE = NOON - 3 * HOUR


@pytest.fixture
def store(tmp_path):
    """A beacon a minute came in from nine to three, today and yesterday. The plan says six people each."""
    starts = [NINE - back + 30 + 60 * minute for back in (0, 86_400) for minute in range(360)]
    with Store.open(tmp_path / "museum", write=True) as store:
        store.plans.adopt(PLAN, 0)
        store.visits.save(Visits.from_stays((f"v{at}", 4, at, at + 600) for at in starts), PLAN)
        yield store


def count(store, *hours, gate="", since=NINE):
    rows = [GateCount(since + HOUR * (hour + 1), gate, people) for hour, people in enumerate(hours)]
    save_gate_counts(store, rows, "gate")


@pytest.mark.parametrize("rows", [(8, 0, 0), (0, 0, 0), (2, 3, 3), (9000, 0, 0)])
@pytest.mark.parametrize("first_beacons", [5, 15])
async def test_a_stuck_gate_does_not_hide_a_crowd(tmp_path, rows, first_beacons):
    plan = parse_plan("people_per_beacon = 6\n" + SMALL_PLAN_TEXT)
    async with running_collector(tmp_path, plan) as h:
        for row, people in enumerate(rows):
            await h.stand({f"b{n}": "hall" for n in range(min(first_beacons + 5 * row, 15))}, 60, every=20)
            save_gate_counts(h.store, [GateCount(h.now, "", people)], "gate")
        await h.collector.state(HeadCounts).revise()
        await h.collector.state(People).supply()
        await h.step()
        hall = (await h.get("/v1/occupancy"))["rooms"]["hall"]
        assert hall["low"] < 60 < hall["people"] == 90 < 120 < hall["high"]
        (wrong,) = h.collector.state(HeadCounts).set_aside
        summary = await h.get("/v1/head-counts")
        assert (summary["today"]["people"], summary["today"]["counted"]) == (90, None)
        assert [(each["source"], each["people"]) for each in summary["set_aside"]] == [
            ("gate counts", wrong.people)
        ]
        (alert,) = [each for each in (await h.get("/v1/live"))["alerts"] if each["kind"] == "head count"]
        assert alert["text"].startswith("The gate count looks wrong") and not alert["acknowledged"]


async def test_the_screen_says_what_is_set_aside(tmp_path):
    async with running_collector(tmp_path) as h, open_console(h.url, h.token) as desk:
        await h.stand({f"b{n}": "hall" for n in range(15)}, 60, every=20)
        save_gate_counts(h.store, [GateCount(h.now, "", 0)], "gate")
        await desk.press("h")
        await desk.sees("SET ASIDE: The gate counted 0 people up to 12:01, but 15 beacons", "0 (in doubt)")


def test_a_counter_that_sticks_at_midday_is_left_out_until_it_recovers(store):
    count(store, 240, 240, 100, 0, 240, 240)
    sound, nothing = checked_estimate(store, PLAN, NINE + 2 * HOUR)
    stuck, wrong = checked_estimate(store, PLAN, NINE + 4 * HOUR)
    assert wrong == [SetAside("gate counts", NINE + 2 * HOUR, NINE + 4 * HOUR, 100, 120)]
    assert stuck.people_per_beacon == sound.people_per_beacon == 4
    assert stuck.relative_error > 0.2 > sound.relative_error
    assert checked_estimate(store, PLAN, NINE + 6 * HOUR) == (sound, nothing) == (sound, [])
    summary = day_summary(store, PLAN, DAY)
    assert (summary["people"], summary["counted"]) == (1440, 960)
    assert from_store(store, PLAN, *PLAN.day_bounds(DAY), NOON + 86_400).head_counts[DAY]["people"] == 1440


def test_yesterday_shows_that_one_gate_has_been_stuck_since_morning(store):
    for gate in ("north", "south"):
        count(store, *[150] * 6, gate=gate, since=NINE - 86_400)
    count(store, 150, 150, gate="north")
    found, wrong = checked_estimate(store, PLAN, NINE + 2 * HOUR)
    assert (found.people_per_beacon, [each.people for each in wrong]) == (5, [300])


@pytest.mark.parametrize("typed", [36, 10_800])
def test_an_impossible_total_does_not_outrank_the_gate(store, typed):
    count(store, 240, 240, 240)
    save_typed(store, NINE, NOON, typed, "anna")
    found, wrong = checked_estimate(store, PLAN, NOON)
    assert (found.people_per_beacon, found.source) == (4, "gate counts")
    assert wrong == [SetAside("typed count", NINE, NOON, typed, 180)]
    save_typed(store, NINE, NOON + 1, 900, "anna")
    found, wrong = checked_estimate(store, PLAN, NOON + 1)
    assert (found.people_per_beacon, wrong) == (5, [])


@pytest.mark.parametrize(
    ("booked", "source", "wrong"),
    [(900, "bookings", ["gate counts"]), (20, "plan", ["gate counts", "bookings"])],
)
def test_bookings_stand_in_for_a_stuck_gate_if_they_can_be_true(store, booked, source, wrong):
    count(store, 0, 0, 0)
    save_bookings(store, PLAN, Arrivals(np.array([NINE]), np.array([4]), np.array([booked])), "office")
    found, set_aside = checked_estimate(store, PLAN, NOON)
    assert (found.source, [each.source for each in set_aside]) == (source, wrong)
    assert found.relative_error > 0.1


@pytest.mark.parametrize("row_seconds", [60, HOUR])
@pytest.mark.parametrize("kind", HONEST + FAULTS)
def test_honest_days_are_kept_and_faults_are_caught(kind, row_seconds):
    """Of eight seeded days one may go wrong, or three where a closed gate must be told from a stuck one."""
    wrong = 0
    for seed in range(2000, 2008):
        day = gate_day(kind, seed, row_seconds)
        checked = day.checked(CLOSES)
        if kind in HONEST:
            wrong += bool(checked.set_aside)
        elif kind == "mended":
            wrong += bool(checked.at_present) or not checked.set_aside
        else:
            wrong += not checked.at_present
    assert wrong <= (3 if "gate" in kind else 1)
