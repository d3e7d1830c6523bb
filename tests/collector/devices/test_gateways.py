"""Gateways that post to a real collector."""

import base64
import json
import logging
import sqlite3
import ssl
from contextlib import closing

import pytest

from galleria_collector.features.devices.gateway_clock import GatewayClock
from galleria_collector.features.devices.refusals import MOST_UNKNOWN
from galleria_collector.features.devices.service import Devices
from galleria_collector.http.tls import load_tls
from galleria_collector.ingest import writer
from galleria_collector.limits import Limits, Rate
from tests.collector.devices import samples
from tests.collector.devices.conftest import alerts, post, receiver, refused, sightings
from tests.collector.devices.samples import IRK, OTHERS_UUID, PHONE, PLAN, PLAN_TEXT, TIMED, UNTIMED, tag
from tests.support.collector import NOON, running_collector

HEARTBEAT = "$HBRP,AABBCC000001,AABBCC000001,-127,00000000"


async def test_every_make_is_stored_once_and_strangers_never(museum, caplog):
    caplog.set_level(logging.DEBUG)
    for number, make in enumerate(TIMED + UNTIMED):
        for _ in range(2 if make in TIMED else 1):
            assert (await post(museum, "H", make(tag(number), -60, NOON))).json["kept"] == 1
        assert (await post(museum, "H", make(tag(1, uuid=OTHERS_UUID), -60, NOON))).json["kept"] == 0
    secret = json.loads(samples.espresense(tag(99), -60)) | {"irk": IRK}
    assert (await post(museum, "H", json.dumps(secret))).status == 200
    assert (await post(museum, "H", json.dumps(secret)[:-1])).status == 400
    assert sightings(museum) == [(NOON, tag(number), "H", -60) for number in (*range(9), 99)]
    assert museum.collector.ingest.counts["sightings"] == 10

    files = b"".join(path.read_bytes() for path in museum.store.folder.glob("*.db*")).decode("latin-1")
    shown = json.dumps([await museum.get("/v1/devices"), await museum.get("/v1/receivers")])
    everything = (files + shown + caplog.text).lower()
    assert tag(99) in everything
    assert not any(each.lower() in everything for each in (PHONE, IRK, OTHERS_UUID, samples.PHONE_ADVERT))


async def test_a_gateway_places_a_beacon_and_alerts_when_it_falls_silent(museum):
    async def pass_time(seconds, *talking):
        for _ in range(seconds // 10):
            for name in talking:
                await post(museum, name, samples.minew(tag(7), -58 if name == "G" else -90, museum.now))
            await museum.step(10)

    await pass_time(60, *PLAN.receivers)
    assert (await museum.get(f"/v1/beacons/{tag(7)}"))["room"] == "gallery"
    gateway = await receiver(museum, "G")
    assert (gateway["state"], gateway["health"]["make"], gateway["health"]["adverts_per_second"]) == (
        "ok",
        "Minew",
        0.2,
    )
    await pass_time(80, *(name for name in PLAN.receivers if name != "G"))
    (alert,) = (await museum.get("/v1/alerts"))["active"]
    assert alert["text"] == "Gateway G in Gallery is silent" and "keeps" not in alert["advice"]


async def test_strangers_prove_that_a_gateway_hears(museum):
    phones = f"$GPRP,{PHONE},AABBCC000001,-80,{samples.PHONE_ADVERT}\n" * 40
    states = []
    for body in [phones] * 5 + [HEARTBEAT] * 4 + [phones]:
        museum.clock.advance(20)
        await post(museum, "H", body)
        await post(museum, "G", HEARTBEAT)
        states.append((await receiver(museum, "H"))["state"])
    assert states == ["ok"] * 8 + ["deaf", "ok"]
    assert (await receiver(museum, "G"))["state"] == "ok", "a quiet place is given longer"
    assert not sightings(museum) and not await alerts(museum)


@pytest.mark.parametrize(
    ("stamps", "behind"),
    [
        pytest.param(lambda second: second - 3, 0, id="right"),
        pytest.param(lambda second: second + 3600, -3600, id="ahead"),
        pytest.param(lambda second: second - 3600, 3600, id="behind"),
        pytest.param(lambda second: 10 * second - 3600, 0, id="a backlog"),
        pytest.param(lambda second: second / 2 - 3600, 0, id="a slow backlog"),
        pytest.param(lambda second: second - 3600 * (second < 30), 0, id="set meanwhile"),
    ],
)
def test_a_wrong_clock_is_told_from_a_backlog(stamps, behind):
    clock = GatewayClock()
    for second in range(0, 60, 5):
        clock.observe(NOON + stamps(second), NOON + second, stamped_when_sent=False)
    assert clock.behind == behind


async def test_a_backlog_keeps_its_times_and_an_unset_clock_is_corrected(museum):
    await post(museum, "H", samples.minew(tag(1), -60, NOON - 900))
    await post(museum, "G", samples.minew(tag(2), -60, 946_684_900))
    await post(museum, "D", samples.ruuvi(tag(3), -60, NOON - 7200))
    assert [row[:2] for row in sightings(museum)] == [(NOON - 900, tag(1)), (NOON, tag(2)), (NOON, tag(3))]
    assert (await receiver(museum, "D"))["clock_offset_seconds"] == -7200


async def test_a_key_speaks_only_for_its_own_device(museum):
    body = samples.ruuvi(tag(7), -60, NOON)
    for key in (museum.keys["G"], museum.keys["front"], museum.token, "é"):
        assert (await post(museum, "H", body, key)).status == 401
    unasked = await post(museum, "D", body, headers={})
    assert unasked.headers["WWW-Authenticate"].startswith("Basic")
    assert (await post(museum, "stray", body, museum.keys["H"])).json == unasked.json
    assert (await receiver(museum, "H"))["state"] == "wrong key"
    assert (await post(museum, "front", body)).status == 422
    assert (await post(museum, "G", samples.plain(NOON, 1, 1))).status == 422
    reasons = await refused(museum)
    expected = {
        "H": "key is wrong",
        "D": "no key",
        "stray": "not in the plan",
        "front": "sightings",
        "G": "counts",
    }
    assert reasons.keys() == expected.keys() and all(expected[name] in reasons[name] for name in reasons)
    assert not sightings(museum)

    basic = {"Authorization": "Basic " + base64.b64encode(f"anyone:{museum.keys['H']}".encode()).decode()}
    assert (await post(museum, "h", body, headers=basic)).status == 200
    assert (await post(museum, "aabbcc000001", body, museum.keys["AA:BB:CC:00:00:01"])).status == 200
    assert {row[2] for row in sightings(museum)} == {"H", "AA:BB:CC:00:00:01"}
    assert "H" not in await refused(museum)


async def test_made_up_names_cannot_crowd_out_a_planned_one(museum):
    refusals = museum.collector.state(Devices).refusals
    for name in ("H", *(f"\x1b[31m{number}" for number in range(3 * MOST_UNKNOWN))):
        refusals.add(name, "HTTP", "A reason.")
    listed = await refused(museum)
    assert "H" in listed and len(listed) == MOST_UNKNOWN + 1 and "\x1b" not in "".join(listed)


async def test_limits_hold_over_tls(tmp_path, certificate):
    options = {"tls": load_tls(*certificate), "limits": Limits(packets=Rate(0.001, 2))}
    async with running_collector(tmp_path / "data", PLAN, **options) as museum:
        trust = ssl.create_default_context(cafile=certificate[0])
        bodies = [b" " * (1 << 20 | 1), HEARTBEAT, HEARTBEAT, HEARTBEAT]
        assert [(await post(museum, "H", body, ssl=trust)).status for body in bodies] == [413, 200, 200, 429]
        assert (await post(museum, "G", HEARTBEAT, ssl=trust)).status == 200


async def test_nothing_is_acknowledged_that_the_disk_refused(museum, monkeypatch):
    monkeypatch.setattr(writer, "LOCKED_SECONDS", 0)
    bodies = {"H": samples.minew(tag(7), -60, NOON), "front": samples.plain(NOON, 7, 2)}
    with closing(sqlite3.connect(museum.store.database.path)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        assert [(await post(museum, *each)).status for each in bodies.items()] == [503, 503]
    assert [(await post(museum, *each)).json["kept"] for each in bodies.items()] == [1, 1]
    assert len(sightings(museum)) == 1


def test_the_whole_plan_is_enrolled_at_once(tmp_path, galleria):
    (plan := tmp_path / "plan.toml").write_text(PLAN_TEXT)
    data = ("--data", tmp_path / "data")
    assert "needs --plan" in galleria("enroll", "--all", *data, fails=True)
    assert "either" in galleria("enroll", *data, fails=True)
    first = galleria("enroll", "H", *data, "--json")["key"]
    keys = galleria("enroll", "--all", "--plan", plan, *data, "--json")["keys"]
    assert keys.keys() == {*PLAN.receivers, "front"} and keys["H"] == first and len(set(keys.values())) == 5
    printed = galleria("enroll", "--all", "--plan", plan, *data, "--url", "https://museum.example:8470")
    makes = ("ESPresense", "Theengs", "Minew", "Ruuvi", "Ingics", "Xovis", "Axis")
    assert all(
        each in printed for each in (*keys.values(), *makes, "https://museum.example:8470/v1/devices/NAME")
    )
    assert galleria("enroll", "front", "--plan", plan, *data, "--json")["setup"].endswith("/v1/devices/front")
