import json
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

from galleria_analytics.people.admissions.ratio import measured_ratio
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals
from galleria_analytics.visits import Visits
from galleria_collector.features.head_counts.estimate import current_estimate, day_summary
from galleria_collector.features.head_counts.records import (
    save_bookings,
    save_gate_counts,
    save_typed,
    stored_bookings,
    stored_gate_counts,
)
from galleria_collector.store import Store
from galleria_console.cli import main
from galleria_floorplans import load_plan
from tests.support.collector import NOON, running_collector

PLAN = load_plan("borghese")
DAY = date(2026, 6, 2)
NINE, ELEVEN = NOON - 3 * 3600, NOON - 3600


@pytest.fixture
def store(tmp_path):
    """50 beacons came in for the slot at nine, and 40 for that at eleven."""
    starts = [*(NINE + 1 + 10 * np.arange(50)), *(ELEVEN + 1 + 10 * np.arange(40))]
    with Store.open(tmp_path / "museum", write=True) as store:
        store.plans.adopt(PLAN, 0)
        store.visits.save(Visits.from_stays((f"v{at}", 4, at, at + 600) for at in starts), PLAN)
        yield store


def estimate(store, now=NOON):
    found = current_estimate(store, PLAN, now)
    return found.people_per_beacon, found.source


def book(store, *rows):
    times, visitors = zip(*rows, strict=True)
    save_bookings(store, PLAN, Arrivals(np.array(times), np.full(len(rows), 4), np.array(visitors)), "test")


def test_better_counts_take_the_place_of_worse(store):
    assert estimate(store) == (6, "plan")
    book(store, (NINE, 100), (ELEVEN, 360), (NOON + 3600, 360))
    assert estimate(store) == (9, "bookings")
    save_gate_counts(store, [GateCount(ELEVEN, "", 150), GateCount(ELEVEN + 1800, "", 320)], "gate")
    assert estimate(store) == (8, "gate counts")
    save_typed(store, ELEVEN, NOON, 280, "anna")
    assert estimate(store) == (7, "typed count")
    summary = day_summary(store, PLAN, DAY)
    assert (summary["people"], summary["counted"], summary["booked"], summary["beacons"]) == (
        430,
        430,
        820,
        90,
    )
    assert 400 < summary["low"] < 430 < summary["high"] < 460


def test_bookings_wait_until_their_holders_are_in(store):
    book(store, (NINE, 200), (ELEVEN, 360))
    assert estimate(store, ELEVEN + 60) == (4, "bookings")


def test_beacons_after_the_last_count_are_scaled_by_it(store):
    save_gate_counts(store, [GateCount(NINE + 3600, "north", 100), GateCount(NINE + 3600, "south", 50)], "")
    assert estimate(store) == (3, "gate counts")
    assert day_summary(store, PLAN, DAY)["people"] == 150 + 3 * 40


def test_a_visit_that_is_both_stored_and_tracked_counts_once(store):
    store.visits.save(Visits.from_stays([("v", 4, NOON - 900, NOON - 600)], {"v": "b1"}), PLAN)
    save_typed(store, ELEVEN, NOON, 126, "anna")
    tracked = [("b1", NOON - 910), ("b2", NOON - 910), ("in the tray", np.nan)]
    assert current_estimate(store, PLAN, NOON, tracked).people_per_beacon == 126 / 42


def test_a_ratio_is_borrowed_for_a_week_and_is_less_sure(store):
    save_typed(store, ELEVEN, NOON, 160, "anna")
    today, tomorrow = (current_estimate(store, PLAN, NOON + days * 86_400) for days in (0, 1))
    assert tomorrow.people_per_beacon == today.people_per_beacon == 4
    assert tomorrow.relative_error > today.relative_error
    assert estimate(store, NOON + 9 * 86_400) == (6, "plan")


def test_a_day_without_beacons_still_has_its_gate_count(store):
    save_gate_counts(store, [GateCount(NOON + 86_400, "", 180)], "")
    assert day_summary(store, PLAN, date(2026, 6, 3))["people"] == 180


def test_counts_from_before_tracking_began_are_left_out(store):
    save_gate_counts(store, [GateCount(NINE - 7200, "", 900), GateCount(NINE + 3600, "", 250)], "")
    assert estimate(store) == (5, "gate counts")


@pytest.mark.parametrize("uncounted", [0, 1])
def test_the_band_holds_a_simulated_truth(uncounted):
    """The room's visitors are among those counted, or are of a later slot."""
    random, held = np.random.default_rng(1), []
    for _ in range(600):
        carries = random.random((2, 390)) < 1 / 6
        counted = Tally(0, 2, 390 * random.normal(1, 0.02), "gate counts")
        ratio = measured_ratio([counted], np.ones(carries[0].sum()), 0, uncounted)
        in_room = random.integers(20, 100)
        _, low, high = ratio.band(np.array([carries[uncounted, :in_room].sum()]))
        held.append(low[0] <= in_room <= high[0])
    assert 0.86 <= np.mean(held) <= 0.96


def run(store, kind, text, *options):
    path = store.folder.parent / "file.csv"
    path.write_text(text)
    return CliRunner().invoke(main, ["import", kind, str(path), "--data", str(store.folder), *options])


def test_importing_bookings_replaces_only_their_days(store):
    run(store, "bookings", "time,entrance,visitors\n2026-06-02T09:00,r5,9\n2026-06-03T09:00,r9,7\n")
    result = run(store, "bookings", "time,entrance,visitors\n2026-06-02T11:00,r4,30\n", "--json")
    assert json.loads(result.stdout).items() >= {"rows": 1, "visitors": 30, "days": ["2026-06-02"]}.items()
    booked = stored_bookings(store, PLAN, NOON, NOON + 86_400)
    assert (booked.visitors.tolist(), booked.entrance.tolist()) == ([30, 7], [3, 8])


def test_importing_counts_twice_adds_nothing_and_a_bad_file_stores_nothing(store):
    for _ in range(2):
        result = run(store, "counts", "Time;Visitors\n2026-06-02 11:00;200\n", "--period", "60")
        assert "200 people" in result.stdout
    refused = run(store, "counts", "time,visitors\n2026-06-02 09:00,5\n2026-06-02 10:00,-3\n")
    assert refused.exit_code == 1
    assert "line 3" in refused.stderr
    assert stored_gate_counts(store, NINE - 1, NOON) == [GateCount(NOON, "", 200)]


async def test_a_typed_total_changes_the_live_people_and_can_be_taken_back(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({f"b{number}": "hall" for number in range(4)}, 30)
        assert (await h.request("POST", "/v1/admitted", json={"visitors": 12})).json[
            "source"
        ] == "typed count"
        hall = (await h.get("/v1/occupancy"))["rooms"]["hall"]
        assert hall["low"] < hall["people"] == 12 < hall["high"]
        await h.request("DELETE", "/v1/admitted")
        assert (await h.get("/v1/occupancy"))["rooms"]["hall"]["people"] == 4
        assert (await h.request("DELETE", "/v1/admitted")).status == 404


async def test_posting_counts_and_bookings(tmp_path):
    good = {"time": "2026-06-02T11:30", "visitors": 8}
    async with running_collector(tmp_path) as h:
        for path in ("/v1/counts", "/v1/counts", "/v1/bookings"):
            assert (await h.request("POST", path, json={"rows": [good]})).status == 200
        for bad in ({"entrance": "vault"}, {"time": "noon"}, {"visitors": -1}):
            reply = await h.request("POST", "/v1/bookings", json={"rows": [good, good | bad]})
            assert (reply.status, reply.json["error"][:6]) == (400, "rows.1")
        (period,) = (await h.get("/v1/head-counts"))["periods"]
        assert (period["start"][11:16], period["booked"], period["counted"]) == ("11:00", 8, 8)
        await h.request("DELETE", "/v1/bookings/2026-06-02")
        assert (await h.get("/v1/head-counts"))["today"]["booked"] is None
