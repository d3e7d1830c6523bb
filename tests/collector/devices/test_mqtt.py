"""A real collector on a real mosquitto."""

import json
import logging
import re
import subprocess
from pathlib import Path

import pytest

from galleria_collector.features.devices.mqtt import broker as broker_module
from galleria_collector.features.devices.mqtt import inbox
from galleria_collector.features.devices.mqtt.address import broker_address
from galleria_collector.features.devices.mqtt.broker import Broker
from galleria_collector.features.devices.mqtt.freshness import Freshness
from galleria_floorplans import GalleriaError
from tests.collector.devices import samples
from tests.collector.devices.conftest import alerts, doors, receiver, refused, sightings
from tests.collector.devices.samples import IRK, PHONE, PLAN, tag
from tests.support.broker import Mosquitto, free_port
from tests.support.collector import NOON, running_collector, send, until
from tests.support.programs import require

MANUAL = Path(__file__).parents[3] / "docs" / "reference" / "equipment.md"


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    monkeypatch.setattr(broker_module, "RETRY_SECONDS", 0.05)
    monkeypatch.setattr(inbox, "GATHER_SECONDS", 0.05)
    monkeypatch.setattr(inbox, "RETRY_SECONDS", 0.05)


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


def link(museum):
    return museum.collector.state(Broker).status()


async def listen(museum, url, ca=None):
    museum.collector.state(Broker).listen_to(broker_address(url, ca))
    await until(lambda: link(museum)["connected"] or link(museum)["problem"])


def beacons(museum):
    return {row[1] for row in sightings(museum)}


async def test_each_make_is_heard_under_the_name_in_its_topic(museum, mosquitto, caplog):
    caplog.set_level(logging.DEBUG)
    await listen(museum, mosquitto.start().url)
    mosquitto.publish(
        (f"espresense/devices/irk:{IRK}/h", json.dumps({"id": f"irk:{IRK}", "mac": PHONE, "rssi": -50})),
        ("espresense/rooms/h/telemetry", '{"rssi": -48, "ver": "4.0", "adverts": 9}'),
        ("espresense/devices/x/h/battery", samples.espresense(tag(90), -60)),
        (f"espresense/devices/{PHONE}/attic", samples.espresense(tag(91), -60)),
        (f"home/D/BTtoMQTT/{PHONE}", f'{{"id": "{PHONE}'),
        ("espresense/devices/x/h", samples.espresense(tag(1), -60.25)),
        ("home/g/BTtoMQTT/C00000000007", samples.openmqtt(tag(2), -60)),
        ("/gw/aabbcc000001/status", samples.minew(tag(3), -60, NOON)),
        ("/mg3/aa-bb-cc-00-00-01/status", samples.minew(tag(3), -60, NOON)),
        ("ruuvi/AA:BB:CC:00:00:01/C0:00:00:00:00:07", samples.ruuvi_single(tag(4), -60, NOON)),
        ("galleria/G", samples.ingics(tag(5), -60)),
        ("galleria/Front", samples.xovis(NOON, 7, 2)),
        ("home/G/LWT", "offline"),
    )
    await until(
        lambda: len(sightings(museum)) >= 5 and doors(museum) == (7, 2) and link(museum)["messages"] == 12
    )
    by = ["H", "G", "AA:BB:CC:00:00:01", "AA:BB:CC:00:00:01", "G"]
    assert [row[1:3] for row in sightings(museum)] == [
        (tag(number), name) for number, name in enumerate(by, 1)
    ]
    assert (await receiver(museum, "H"))["health"]["wifi_dbm"] == -48
    reasons = await refused(museum)
    assert (
        "not in the plan" in reasons["attic"] and "broken JSON" in reasons["D"] and "offline" in reasons["G"]
    )
    assert not any(each in caplog.text + str(reasons) for each in (PHONE, IRK))


async def test_the_broker_may_start_late_and_restart(museum, mosquitto):
    await listen(museum, mosquitto.url)
    for number in (1, 2):
        await until(lambda: link(museum)["problem"])
        for _ in range(2):
            await museum.step(11)
        assert "No link to the MQTT broker: its devices are not heard" in await alerts(museum)
        assert (await send(museum.session, "GET", f"{museum.url}/healthz")).status == 200
        mosquitto.start()
        await until(lambda: link(museum)["connected"])
        mosquitto.publish(("espresense/devices/x/h", samples.espresense(tag(number), -60)))
        await until(lambda number=number: tag(number) in beacons(museum))
        await museum.step()
        assert not any("broker" in text for text in await alerts(museum))
        mosquitto.stop()


async def test_what_waited_at_the_broker_keeps_its_time_or_is_dropped(tmp_path):
    with Mosquitto(tmp_path) as mosquitto:
        mosquitto.start().publish(
            ("espresense/devices/x/h", samples.espresense(tag(1), -60)),
            ("espresense/rooms/h/status", "online"),
            retain=True,
        )
        async with running_collector(tmp_path / "data", PLAN) as museum:
            await listen(museum, mosquitto.url)
            await until(lambda: link(museum)["messages"] == 2)
        # Many times what the broker sends before it waits for receipts.
        waiting = [
            message
            for number in range(100, 160)
            for message in (
                ("galleria/G", samples.minew(tag(2), -60, NOON + number)),
                ("galleria/H", samples.ingics(tag(number), -60)),
                ("home/H/BTtoMQTT/x", samples.openmqtt(tag(number), -60)),
            )
        ]
        mosquitto.publish(*waiting, ("galleria/front", samples.plain(NOON, 7, 2)))
        async with running_collector(tmp_path / "data", PLAN, NOON + 3600) as museum:
            await listen(museum, mosquitto.url)
            await until(lambda: doors(museum) == (7, 2) and len(sightings(museum)) >= 60)
            assert [row[:2] for row in sightings(museum)] == [
                (NOON + each, tag(2)) for each in range(100, 160)
            ]
            assert link(museum)["dropped_as_old"] == 61
            assert (await receiver(museum, "H"))["state"] == "silent"

            def heard_afresh():
                mosquitto.publish(("galleria/H", samples.ingics(tag(3), -60)))
                return tag(3) in beacons(museum)

            await until(heard_afresh)


def test_a_message_behind_a_slow_answer_is_not_fresh():
    freshness = Freshness()
    freshness.start_empty(0)
    freshness.ask(1)
    assert freshness.is_fresh(0, 4) and not freshness.is_fresh(0, 60)
    freshness.answer()
    assert not freshness.is_fresh(0, 60)
    freshness.ask(60)
    freshness.answer()
    assert freshness.is_fresh(0, 61) and freshness.is_fresh(1, 61)


async def test_the_broker_keeps_what_the_disk_refused(tmp_path, mosquitto):
    async with running_collector(tmp_path / "data", PLAN) as museum:
        await listen(museum, mosquitto.start().url)
        with museum.store.writing() as db:
            db.execute("CREATE TRIGGER no BEFORE INSERT ON packets BEGIN DELETE FROM gone; END")
        mosquitto.publish(("galleria/G", samples.minew(tag(1), -60, NOON)))
        await until(lambda: refused(museum))
    async with running_collector(tmp_path / "data", PLAN) as museum:
        with museum.store.writing() as db:
            db.execute("DROP TRIGGER no")
        assert not beacons(museum)
        await listen(museum, mosquitto.url)
        assert await until(lambda: beacons(museum)) == {tag(1)}


async def test_the_manuals_broker_lets_a_device_speak_only_for_itself(tmp_path, certificate, caplog):
    blocks = dict(re.findall(r"```(conf|acl)\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    (tmp_path / "galleria.acl").write_text(blocks["acl"])
    (passwords := tmp_path / "galleria.passwords").write_text("galleria:s3cret/#\nh:key\n")
    subprocess.run([require("mosquitto_passwd"), "-U", passwords], check=True, capture_output=True)
    port = free_port()
    settings = re.sub("/etc/mosquitto(/certs)?", str(tmp_path), blocks["conf"]).replace("listener 1883\n", "")
    right, cert = f"mqtts://galleria:s3cret%2F%23@127.0.0.1:{port}", certificate[0]
    with Mosquitto(tmp_path, settings.replace("8883", f"{port} 127.0.0.1")) as mosquitto:
        mosquitto.start()
        mistakes = [(right.replace("%23", ""), cert, "user name or password"), (right, None, "not trusted")]
        for url, ca, problem in mistakes:
            async with running_collector(tmp_path / "data", PLAN) as museum:
                await listen(museum, url, ca)
                assert problem in link(museum)["problem"]
        async with running_collector(tmp_path / "data", PLAN) as museum:
            await listen(museum, right, cert)
            topics = ["espresense/devices/h/{}", "home/{}/BTtoMQTT/h", "/gw/{}/status", "/mg3/{}/status"]
            topics += ["ruuvi/{}/h", "galleria/{}"]
            makes = [
                samples.espresense,
                samples.openmqtt,
                *[samples.minew] * 2,
                samples.ruuvi_single,
                samples.ingics,
            ]
            for name in ("g", "h"):
                bodies = [make(tag(number), -60, NOON) for number, make in enumerate(makes)]
                messages = zip((topic.format(name) for topic in topics), bodies, strict=True)
                mosquitto.publish(*messages, user="h", password="key")
            await until(lambda: len(sightings(museum)) >= 6)
            assert [row[2] for row in sightings(museum)] == ["H"] * 6
            assert "s3cret" not in caplog.text + json.dumps(await museum.get("/v1/devices"))


@pytest.mark.parametrize(
    "url", ["host", "http://u:s3cret@host", "mqtt://u:s3cret/x@host", "mqtt://u:1#s3cret@host"]
)
def test_a_mistake_in_the_address_does_not_show_the_password(url):
    with pytest.raises(GalleriaError, match="mqtt://HOST:PORT") as raised:
        broker_address(url)
    assert "s3cret" not in str(raised.value)
