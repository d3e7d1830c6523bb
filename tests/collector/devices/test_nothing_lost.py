"""What was answered is kept, and what is not kept is shown."""

import json

from galleria_collector.features.devices.setting_up import COUNTERS, what_to_type
from galleria_console.tui.screens.receivers import devices, health
from tests.collector.devices.conftest import doors, post, receiver
from tests.collector.devices.samples import OTHERS_UUID, axis, ingics, tag, xovis
from tests.support.collector import NOON


async def shown(museum, name, **counter):
    reply = await museum.get("/v1/devices")
    reply["counters"][0].update(counter)
    return [row for row in devices.listed(reply, {"targets": []}, museum.plan) if row.name == name]


async def test_overlapping_intervals_lose_nobody_and_count_once(museum):
    steps = [
        (xovis(NOON - 1260, 11, 0, 61), 11),
        (xovis(NOON - 1200, 12, 0, 61), 23),
        (xovis(NOON - 600, 50, 0, 300), 73),
        (xovis(NOON - 600, 10, 0, 60), 73),
        (xovis(NOON - 540, 8, 0, 120), 77),
        (json.dumps([{"time": NOON, "in": people, "out": 0} for people in (3, 4, 4)]), 88),
    ]
    for body, total in [*steps, *((body, 88) for body, _ in steps)]:
        assert (await post(museum, "front", body)).status == 200
        assert doors(museum) == (total, 0)


async def test_a_body_that_gives_nothing_is_listed_with_the_reason(museum):
    for name, body, reason in [
        ("front", xovis(NOON, 9, 1).replace('"fw"', '"in"').replace('"bw"', '"out"'), '"fw" or "bw"'),
        ("front", axis(NOON, 9, 1).replace("direction", "way"), "direction"),
        ("H", ingics(tag(7, uuid=OTHERS_UUID), -60), "beacon_uuids"),
        ("H", json.dumps([{"mac": "C00000000007", "rawData": "zz", "rssi": "?"}]), "cannot be read"),
    ]:
        await post(museum, name, body)
        (row,) = await shown(museum, name)
        assert row.needs_attention and reason in row.note
    for beacon in (tag(7), tag(7, uuid=OTHERS_UUID)):
        await post(museum, "H", ingics(beacon, -60))
        assert await shown(museum, "H") == []
    museum.clock.advance(61)
    await post(museum, "H", ingics(tag(7, uuid=OTHERS_UUID), -60))
    assert [row.state for row in await shown(museum, "H")] == ["none of ours"]


async def test_a_counter_has_one_row_and_is_ok_only_once_heard(museum):
    assert [row.state for row in await shown(museum, "front", state="ok")] == ["not heard yet"]
    for body in ("junk", xovis(NOON, 1, 0), xovis(NOON - 1200, 1, 0)):
        await post(museum, "front", body)
    (row,) = await shown(museum, "front", state="ok")
    assert row.state == "ok" and row.advice.startswith("Earlier: ")


async def test_instructions_fit_the_device(museum):
    unheard = await receiver(museum, "H") | {"state": "silent"}
    assert "If a Pi" in health.advice(unheard)
    assert "doctor" not in health.advice(unheard | {"name": "AA:BB:CC:00:00:01"})
    for address, words in (("http://museum:8470", "--cert"), ("https://museum:8470", "https://museum")):
        lines = what_to_type(COUNTERS, address)
        assert words in lines[lines.index("Axis (HTTPS only)") + 1]
