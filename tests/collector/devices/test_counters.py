"""Door counters that post to a real collector."""

import json

from galleria_collector.features.people.service import People
from galleria_floorplans import parse_plan
from tests.collector.devices.conftest import alerts, doors, post
from tests.collector.devices.samples import COUNTERS, axis, plain, xovis
from tests.support.collector import NOON, running_collector

ONE_HALL = parse_plan('name = "Hall"\n[rooms.hall]\nentrance = 1\n[counters.front]\ndoor = ["out", "hall"]')


async def front(museum):
    (counter,) = (await museum.get("/v1/devices"))["counters"]
    return counter


async def test_an_interval_counts_once_however_it_is_sent_again(museum):
    for minute, make in enumerate(COUNTERS):
        for _ in range(4):
            assert (await post(museum, "front", make(NOON - 60 * minute, 7, 2))).status == 200
    assert doors(museum) == (21, 6)
    await post(museum, "front", axis(NOON, 30, 10, seconds=300))
    assert doors(museum) == (30, 10), "five minutes replace the single ones within them"
    assert (await front(museum))["clock"] is None


async def test_lines_add_up_unless_one_has_the_counters_name(museum):
    await post(museum, "front", xovis(NOON - 60, 5, 1, lines=("Left", "Right")))
    assert (doors(museum), (await front(museum))["lines"]) == ((10, 2), 2)
    await post(museum, "front", xovis(NOON, 5, 1, lines=("Shop", "Front")))
    assert doors(museum) == (15, 3)


async def test_running_totals_outlast_a_restart_of_either_side(tmp_path):
    readings = [(500, 400), (507, 402), (507, 402), (3, 1), (10, 5), (9, 5)]
    for part in (range(2), range(6)):
        async with running_collector(tmp_path, ONE_HALL) as museum:
            key = museum.collector.credentials.enroll("front")
            for minute in part:
                row = dict(zip(("total_in", "total_out"), readings[minute], strict=True))
                await post(museum, "front", json.dumps(row | {"time": NOON - 600 + 60 * minute}), key)
            counted = doors(museum)
    assert counted == (7 + 3 + 7, 2 + 1 + 4)


async def test_a_wrong_clock_is_named_and_its_counts_are_not_used(museum):
    wrong = {
        "has a clock in the year 2000": [xovis(946_728_000, 7, 2)],
        "has a clock that is ahead, at 02 Jun 2026 13:00": [axis(NOON + 3600, 7, 2)],
        "has a clock frozen at 11:50": [xovis(NOON - 600, 7, 2, seconds=0)],
        "has a clock frozen at 11:55": [axis(NOON - 300, people, 0) for people in (1, 0, 7)],
    }
    for words, bodies in wrong.items():
        for body in bodies:
            reply = await post(museum, "front", body)
        await museum.step()
        assert (reply.json["set_aside"], (await front(museum))["problem"]) == (1, words)
        assert f"Door counter front {words}" in await alerts(museum)
    assert doors(museum) == (0, 0)

    await post(museum, "front", axis(NOON, 7, 2))
    assert (doors(museum), (await front(museum))["clock"]) == ((7, 2), None)
    for _ in range(3):
        museum.clock.advance(60)
        await post(museum, "front", axis(NOON, 7, 2))
    assert (doors(museum), (await front(museum))["clock"]) == ((7, 2), "frozen")


async def count_for(folder, minutes, went_in, went_out):
    async with running_collector(folder, ONE_HALL) as museum:
        key = museum.collector.credentials.enroll("front")
        for _ in range(minutes):
            museum.clock.advance(60)
            await post(museum, "front", plain(museum.now, went_in, went_out), key)
            await museum.collector.state(People).supply()
            await museum.step()
        return (await museum.get("/v1/live"))["rooms"]["hall"]["people"], await front(museum)


async def test_counts_feed_the_estimate_of_people(tmp_path):
    people, counter = await count_for(tmp_path, 8, 7, 2)
    assert abs(people - 8 * 5) <= 2 and counter["state"] == "ok"


async def test_a_counter_mounted_backwards_is_named(tmp_path):
    _, counter = await count_for(tmp_path, 20, 1, 12)
    assert (counter["state"], counter["problem"]) == ("backwards", "seems to count backwards")
