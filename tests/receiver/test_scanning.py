"""What is heard and what is sent, with unmodified bleak on a private bus."""

import json
import time

import pytest
from aiohttp import web

from galleria_receiver import packet
from galleria_receiver.status import read_status
from tests.receiver.air import (
    ELSEWHERE,
    MUSEUM,
    NAMESPACE,
    address,
    eddystone,
    ibeacon,
    name,
    phone,
    telemetry,
)
from tests.receiver.rig import WATCHFUL
from tests.support.collector import until

ONE_PACKET = {"packet_seconds": 600}


async def heard_in_one_packet(rig, air, *adverts):
    """The packet sent on stopping holds all that was heard before."""
    async with rig.receiver(**ONE_PACKET):
        await until(air.scanning)
        await air.emit(*adverts, ibeacon(999))

        async def all_heard():
            return name(999) in str(await read_status(rig.state))

        await until(all_heard)
        await rig.learnt()
    last = rig.live()[-1]
    return last, sorted((beacon, rssi) for beacon, rssi, _ in last["sightings"] if beacon != name(999))


async def test_three_kinds_of_beacon_reach_the_store_with_battery_and_health(rig, air):
    rig.write("sys/class/thermal/thermal_zone0/temp", 61250)
    rig.write("sys/class/hwmon/hwmon1/name", "rpi_volt")
    rig.write("sys/class/hwmon/hwmon1/in0_lcrit_alarm", 1)
    altbeacon = ibeacon(2, -62) | {"ManufacturerData": {0x0118: f"beac{MUSEUM.replace('-', '')}00010002c500"}}
    uid = f"{NAMESPACE}:000000000003"
    began = time.time()
    await air.repeat(
        ibeacon(1, -61), altbeacon, telemetry(2200, 3), eddystone(f"00ee{NAMESPACE}000000000003", 3, -63)
    )
    async with rig.receiver():
        for beacon, rssi in ((name(1), -61), (name(2), -62), (uid, -63)):
            assert (await rig.hears(beacon))[0][1] == rssi
        await until(lambda: any(sent.get("batteries") == {uid: 2200} for sent in rig.network.delivered))
        await rig.health(lambda health: health["adverts_per_second"] > 0)
        facts = await air.order("facts")
    assert facts["filters"] == {"Transport": "le", "DuplicateData": True, "RSSI": -127}
    assert facts["calls"]["StartDiscovery"] == 1 and not await air.scanning()
    assert all(began <= moment <= time.time() for _, _, moment in rig.stored())
    health = (await rig.at_collector())["health"]
    assert (health["temperature"], health["under_voltage"], health["restarts"]) == (61.2, True, 0)
    assert health["version"][0].isdigit()


async def test_impossible_readings_are_counted_and_left_out(rig, air):
    last, heard = await heard_in_one_packet(
        rig, air, *(ibeacon(1, rssi) for rssi in (-70, 127, 0, -127, -72))
    )
    assert heard == [(name(1), -71)]
    assert last["health"]["bad_readings"] == 3


async def test_a_beacon_is_its_identity_not_its_address(rig, air):
    roaming = [ibeacon(1, rssi, device=device) for device, rssi in ((11, -60), (12, -62), (13, -64))]
    _, heard = await heard_in_one_packet(
        rig, air, *roaming, ibeacon(2, -70, device=20), ibeacon(3, -80, device=20)
    )
    assert heard == [(name(1), -62), (name(2), -70), (name(3), -80)]


async def test_a_beacon_left_in_the_cache_is_not_heard_again(rig, air):
    async with rig.receiver():
        await until(air.scanning)
        await air.emit(ibeacon(1))
        await rig.hears(name(1))
        await air.emit({"address": address(1), "Trusted": True}, ibeacon(2))
        await rig.hears(name(2))
        await rig.packets(3)
    assert len(rig.stored(name(1))) == 1


async def test_broken_adverts_neither_crash_nor_feed_the_watchdog(rig, air):
    whole = ibeacon(1)["ManufacturerData"][0x004C]
    cut = [ibeacon(size + 1) | {"ManufacturerData": {0x004C: whole[:size]}} for size in (0, 2, 4, 44)]
    await air.repeat(*cut, eddystone("", 50), eddystone("00ee01", 51), {"address": address(52), "rssi": -70})
    async with rig.receiver(**WATCHFUL):
        health = await rig.health(lambda health: health["restarts"] >= 1)
        assert health["deaf"] and health["adverts_per_second"] == 0
        assert (await air.order("facts"))["sent"] >= 7 and not rig.stored()
        await air.repeat(ibeacon(1))
        await rig.hears(name(1))


async def test_what_is_heard_waits_in_memory_until_the_museums_beacons_are_known(rig, air):
    rig.network.down = True
    async with rig.receiver():
        await until(air.scanning)
        await air.emit(ibeacon(2, uuid=ELSEWHERE), ibeacon(1))
        await rig.health(lambda health: health["backlog"] >= 1)
        await rig.packets(3)
        assert list(rig.files()) == ["learnt.json"]
        assert not any(sent["sightings"] for sent in rig.network.tried)
        rig.network.down = False
        await rig.hears(name(1))
    assert ELSEWHERE not in json.dumps(rig.network.tried)

    rig.network.down = True
    await air.repeat(ibeacon(4, uuid=ELSEWHERE), ibeacon(3))
    async with rig.receiver():
        await rig.tried(name(3))
    assert ELSEWHERE not in json.dumps(rig.network.tried)


async def test_a_collector_that_only_acknowledges_gets_every_beacon(rig, air):
    async def terse(sent, _):
        body = json.dumps({"stored": sent["id"]}).encode()
        return web.Response(body=body, headers={packet.SIGNATURE_HEADER: packet.sign(rig.config.key, body)})

    rig.network.meddle = terse
    await air.repeat(ibeacon(1, uuid=ELSEWHERE))
    async with rig.receiver():
        await rig.tried(f"{ELSEWHERE}:1:1")
        await rig.health(lambda health: health["backlog"] == 0)


@pytest.mark.long
async def test_memory_stays_flat_while_strangers_pass(rig, air):
    def strangers(numbers):
        foreign = (ibeacon(number, uuid=ELSEWHERE, device=1 << 20 | number) for number in numbers[::2])
        return [advert | {"passing": True} for advert in (*foreign, *map(phone, numbers[1::2]))]

    with rig.process() as process:
        await rig.learnt()
        await until(air.scanning)
        await rig.packets(2)
        await air.emit(ibeacon(1, -50), *strangers(range(4_000)), ibeacon(2))
        await rig.hears(name(2))
        before, files = process.memory_info().rss, rig.files()
        # BlueZ announces no removals here, which is the worst case for bleak's cache.
        await air.emit(*strangers(range(4_000, 24_000)), ibeacon(1, -60))
        await until(lambda: len(rig.stored(name(1))) == 2)
        assert process.memory_info().rss - before < 4 << 20
    assert {row[0] for sent in rig.network.tried for row in sent["sightings"]} == {name(1), name(2)}
    assert rig.files() == files
