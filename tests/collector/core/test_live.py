import asyncio
import threading
from datetime import datetime

import numpy as np
import pytest

from galleria_analytics.people.admissions.ratio import Ratio
from galleria_collector.clock import SimulatedClock
from galleria_collector.live.picture import level
from galleria_floorplans import parse_plan
from tests.support.collector import NOON, SMALL_PLAN_TEXT, running_collector, until

PLACES = {"a": "hall", "b": "hall", "c": "gallery"}


def beacons(snapshot):
    return {room: counts["beacons"] for room, counts in snapshot["rooms"].items()}


async def walk_in(museum):
    await museum.stand(dict.fromkeys(PLACES, "hall"))
    await museum.stand(PLACES, seconds=120)


async def test_before_any_packet_no_room_reads_as_empty(museum):
    live = await museum.get("/v1/live")
    assert live["data_age_seconds"] is None
    assert live["receivers"] == {"up": 0, "total": 4, "down": ["H", "G", "V", "D"]}
    assert {room["level"] for room in live["rooms"].values()} == {"unknown"}


async def test_beacons_become_people_in_rooms(tmp_path):
    async with running_collector(tmp_path, parse_plan(f"people_per_beacon = 4\n{SMALL_PLAN_TEXT}")) as museum:
        await walk_in(museum)
        await museum.stand(PLACES | {"spare": "D"})
        occupancy = await museum.get("/v1/occupancy")
    assert beacons(occupancy) == {"hall": 2, "gallery": 1, "vault": 0}
    hall = occupancy["rooms"]["hall"]
    assert (hall["people"], hall["level"], hall["uncertain"]) == (8, "busy", False)
    assert 2 <= hall["low"] < 8 < hall["high"]
    assert occupancy["out"]["not_yet_in"] == {"beacons": 1, "people": 4}


async def test_a_room_whose_receiver_died_is_uncertain(museum):
    await museum.stand(PLACES, silent=("V",))
    live = await museum.get("/v1/live")
    assert [room["level"] for room in live["rooms"].values()] == ["ok", "ok", "unknown"]
    assert live["receivers"]["down"] == ["V"]


async def test_the_trend_follows_a_crowd_and_then_settles(museum):
    crowd = {f"b{number}": "hall" for number in range(6)}
    trends = []
    for places, seconds in ((crowd, 60), (crowd, 240), (dict.fromkeys(crowd, "gallery"), 90)):
        await museum.stand(places, seconds, every=10)
        trends.append(museum.collector.live.picture.rooms["hall"].trend)
    assert trends == [1, 0, -1]


async def test_a_restart_brings_back_the_counts_the_last_hour_and_the_receivers(tmp_path):
    async with running_collector(tmp_path) as museum:
        await walk_in(museum)
        before, room = await museum.get("/v1/live"), await museum.get("/v1/rooms/gallery")
    async with running_collector(tmp_path, start=museum.now) as again:
        after, room_after = await again.get("/v1/live"), await again.get("/v1/rooms/gallery")
        assert again.token == museum.token
    assert beacons(after) == beacons(before) == {"hall": 2, "gallery": 1, "vault": 0}
    assert after["receivers"]["up"] == 4
    assert (
        [who["beacon"] for who in room["present"]]
        == [who["beacon"] for who in room_after["present"]]
        == ["c"]
    )
    assert room_after["history"]["beacons"] == room["history"]["beacons"]
    assert len(room["history"]["times"]) == 61 and room["history"]["people"][-2:] == [1, 1]


async def test_staff_beacons_are_stored_but_not_counted(museum):
    await walk_in(museum)
    museum.collector.live.ignored = frozenset({"a"})
    await museum.stand(PLACES, seconds=10)
    assert beacons(await museum.get("/v1/live"))["hall"] == 1
    assert "a" not in (await museum.collector.live.open_visits()).beacons
    assert "a" in museum.store.sightings.read(museum.now - 3).beacons


async def test_a_busy_tracker_holds_up_no_acknowledgement(museum):
    release = threading.Event()
    busy = asyncio.create_task(museum.collector.live.with_tracker(lambda tracker: release.wait(60)))
    try:
        assert (await museum.post_packet("H", [["b1", -60, NOON]])).status == 200
        assert not busy.done()
    finally:
        release.set()
    assert await busy


@pytest.mark.parametrize(
    "start",
    ["2026-06-02T23:57:30+02:00", "2026-03-29T01:57:30+01:00", "2026-10-25T02:57:30+02:00"],
    ids=["midnight", "clocks forward", "clocks back"],
)
async def test_a_visit_runs_through_midnight_and_summer_time(tmp_path, galleria, start):
    moment = datetime.fromisoformat(start).timestamp()
    async with running_collector(tmp_path, start=moment) as museum:
        for _ in range(5):
            await museum.stand({"b1": "hall"}, every=10)
            assert museum.collector.live.picture.now == museum.now
            assert museum.collector.live.picture.rooms["hall"].beacons == 1
        assert len(await museum.collector.live.open_visits()) == 1
        times = (await museum.get("/v1/rooms/hall"))["history"]["times"]
    assert set(np.diff([datetime.fromisoformat(time).timestamp() for time in times])) == {60}
    rows = [line.split(",") for line in galleria("export", "sightings", "--data", tmp_path).splitlines()]
    exported = [datetime.fromisoformat(row[0]).timestamp() for row in rows if row[2] == "H"]
    assert exported == [moment + 9 + 10 * step for step in range(30)]


async def test_the_slot_and_the_next_one(tmp_path):
    tickets = '[tickets]\nslots = ["09:00", "11:00"]\nminutes = 120\nvisitors = 10\n'
    async with running_collector(tmp_path, parse_plan(SMALL_PLAN_TEXT + tickets)) as museum:
        live = await museum.get("/v1/live")
    assert live["slot"] == {"start": "2026-06-02T11:00:00+02:00", "end": "2026-06-02T13:00:00+02:00"}
    assert live["next_slot"] == "2026-06-03T09:00:00+02:00"


@pytest.mark.parametrize(
    ("people", "uncertain", "expected"),
    [(6, False, "ok"), (7, False, "busy"), (10, False, "near"), (11, True, "over"), (7, True, "unknown")],
)
def test_levels(people, uncertain, expected):
    assert level(people, 10, uncertain) == expected


def test_the_band_of_people_holds_nine_in_ten_simulated_rooms():
    random = np.random.default_rng(0)
    people = random.integers(5, 150, 20_000)
    _, low, high = Ratio(6).band(random.binomial(people, 1 / 6))
    assert 0.87 < np.mean((low <= people) & (people <= high)) < 0.94


async def test_only_a_demo_or_a_replay_can_change_its_clock(museum, tmp_path):
    assert (await museum.request("PUT", "/v1/clock", json={"paused": False})).status == 409
    async with running_collector(tmp_path / "demo", mode="demo") as demo:
        assert (await demo.request("PUT", "/v1/clock", json={"speed": 0})).status == 400
        await demo.request("PUT", "/v1/clock", json={"paused": False, "speed": 600})
        assert (await demo.get("/v1/live"))["clock"] == {"speed": 600, "paused": False}
        await until(lambda: demo.now > NOON + 60)


async def test_a_sleeper_on_a_simulated_clock_wakes_by_step_or_by_speed():
    clock = SimulatedClock(NOON, paused=True)
    short, long = asyncio.create_task(clock.sleep(60)), asyncio.create_task(clock.sleep(3600))
    await asyncio.sleep(0)
    clock.advance(60)
    await short
    assert clock.now() == NOON + 60 and not long.done()
    clock.set(paused=False, speed=100_000)
    await long
    assert clock.now() >= NOON + 3600
