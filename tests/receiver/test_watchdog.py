"""Every way in which the radio goes away, and the receiver finds it again."""

import asyncio
import time

import pytest

from galleria_receiver.settings import Settings
from tests.receiver.air import IN_PROGRESS, ibeacon, name, phone
from tests.receiver.rig import WATCHFUL
from tests.support.collector import until


def test_the_default_timings_allow_a_recovery_within_30_seconds():
    settings = Settings()
    assert settings.silence_seconds + settings.stop_timeout + settings.first_pause < 30
    assert settings.start_timeout + settings.longest_pause < 30


async def test_silence_restarts_the_scan_and_reads_deaf_until_any_device_is_heard(rig, air):
    await air.repeat(ibeacon(1))
    async with rig.receiver(**WATCHFUL):
        await rig.hears(name(1))
        await air.repeat()
        restarts = (await rig.health(lambda health: health["deaf"]))["restarts"]
        await rig.shown_as("deaf")
        assert (await rig.health(lambda health: health["restarts"] > restarts + 1))["deaf"]
        await air.repeat(phone(1))
        await rig.health(lambda health: not health["deaf"])
        await rig.shown_as("ok")


async def test_three_refusals_and_a_hang_at_start_are_outlasted(rig, air):
    await air.order("fail", "StartDiscovery", [IN_PROGRESS] * 3 + ["hang"])
    await air.repeat(ibeacon(1))
    async with rig.receiver(start_timeout=1):
        await rig.hears(name(1))
        starts = await air.calls("StartDiscovery")
        await rig.packets(5)
        assert await air.calls("StartDiscovery") == starts >= 5
        assert await air.scanning() == 1


async def test_endless_refusal_backs_off_while_heartbeats_go_on(rig, air):
    await air.order("fail", "StartDiscovery", [IN_PROGRESS] * 1000)
    began = time.monotonic()
    async with rig.receiver(first_pause=0.05, longest_pause=60):
        await rig.health(lambda health: health["deaf"] and "in progress" in health["fault"])
        await rig.packets(30)
        starts = await air.calls("StartDiscovery")
    assert starts >= 2 and 0.05 * (2 ** (starts - 1) - 1) <= time.monotonic() - began


@pytest.mark.parametrize("fault", [IN_PROGRESS, "hang"])
async def test_a_stop_that_fails_leaves_no_session_behind(rig, air, fault):
    await air.order("fail", "StopDiscovery", [fault] * 1000)
    async with rig.receiver(**WATCHFUL, stop_timeout=0.1):
        await rig.health(lambda health: health["restarts"] >= 2)
        await air.repeat(ibeacon(1))
        await rig.hears(name(1))
        assert await air.scanning() <= 1


@pytest.mark.parametrize("outage", ["power", "plug", "bluetoothd", "bus"])
async def test_it_recovers_by_itself(rig, air, outage):
    await air.repeat(ibeacon(1))
    async with rig.receiver(**WATCHFUL):
        await rig.hears(name(1))
        if outage in ("power", "plug"):
            await air.order(outage, False)
        else:
            (air.stop_bus if outage == "bus" else air.stop_bluez)()
        assert (await rig.health(lambda health: health["fault"]))["deaf"]
        if outage == "bus":
            air.start_bus()
        if outage in ("power", "plug"):
            await air.order(outage, True)
        else:
            await asyncio.to_thread(air.start_bluez)
        await air.repeat(ibeacon(1, -55))
        await until(lambda: rig.stored()[-1][1] == -55)
        await rig.health(lambda health: not health["deaf"] and health["fault"] is None)


async def test_a_thousand_restarts_leak_nothing_and_log_little(rig, air):
    async def restarted(count):
        await until(lambda: rig.live() and rig.live()[-1]["health"]["restarts"] >= count, seconds=200)

    # Every fifth stop fails in a way that also renews the connection.
    await air.order("fail", "StopDiscovery", ["pass", "pass", "pass", "pass", "org.bluez.Error.Failed"] * 400)
    with rig.process(silence_seconds=0.001, packet_seconds=0.2) as process:
        await restarted(100)
        memory, descriptors = process.memory_info().rss, process.num_fds()
        await restarted(1100)
        assert process.num_fds() <= descriptors + 10
        assert process.memory_info().rss - memory < 4 << 20
        assert await air.calls("GetManagedObjects") > 200
        process.terminate()
        log = (await asyncio.to_thread(process.communicate))[1]
    assert process.returncode == 0
    assert log.count("scanning anew") == 1 and len(log.splitlines()) < 12
