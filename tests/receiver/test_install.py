"""What a real Pi and real tags need: the battery byte, BlueZ's notes on strangers, and a bound on memory."""

import asyncio
import os
import subprocess
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from galleria_receiver import systemd
from galleria_receiver.doctor import machine
from galleria_receiver.errors import ReceiverError
from galleria_receiver.host import Host
from galleria_receiver.service import run_receiver
from tests.receiver.air import ibeacon, name
from tests.support.collector import until


async def test_a_battery_byte_reaches_the_list_of_beacons_in_percent(rig, air):
    def with_battery(minor, percent):
        advert = ibeacon(minor)
        return advert | {"ManufacturerData": {0x004C: f"{advert['ManufacturerData'][0x004C]}{percent:02x}"}}

    async def listed():
        return (await rig.harness.get("/v1/receivers"))["beacons"]

    await air.repeat(with_battery(1, 78), with_battery(2, 9))
    async with rig.receiver():
        await rig.hears(name(1))
        both = {name(1): 78, name(2): 9}
        await until(lambda: any(sent.get("battery_percent") == both for sent in rig.network.delivered))
        await rig.harness.collector.live.refresh()
        (low,) = await until(listed)
    assert (low["beacon"], low["battery_percent"], low["battery_mv"]) == (name(2), 9, None)
    assert not any("batteries" in sent for sent in rig.network.delivered)


def test_forgetting_deletes_strangers_and_keeps_pairings(tmp_path):
    stranger, keyboard = tmp_path / "AA/cache/11:22", tmp_path / "AA/33:44/info"
    for file in (stranger, keyboard):
        file.parent.mkdir(parents=True)
        file.write_text("[General]\nName=Watch")
    subprocess.run(systemd.FORGET.replace(systemd.BLUEZ_FOLDER, str(tmp_path)), shell=True, check=True)
    assert (stranger.exists(), keyboard.exists()) == (False, True)


def test_the_doctor_warns_until_bluez_is_made_to_forget(rig):
    def checked():
        finding = machine.check_strangers(Host(rig.settings.root))
        return finding.status, finding.detail

    assert checked()[0] == "skip"
    rig.write("var/lib/bluetooth/AA/settings", "")
    assert checked()[0] == "warn" and "on the card, for ever" in checked()[1]
    rig.write(f"etc/systemd/system/timers.target.wants/{systemd.TIMER_FILE}", "")
    assert checked()[0] == "warn" and "for a minute" in checked()[1]
    rig.write("proc/self/mounts", "/dev/root / ext4 rw 0 0\ntmpfs /var/lib/bluetooth tmpfs rw 0 0")
    assert checked()[0] == "ok"


@pytest.mark.parametrize(("controllers", "words"), [("cpu io pids", "does nothing"), ("cpu memory", "holds")])
def test_the_doctor_says_whether_memory_max_works(rig, controllers, words):
    rig.write("sys/fs/cgroup/cgroup.controllers", controllers)
    assert words in machine.check_memory(Host(rig.settings.root)).detail


def test_the_doctor_tells_plain_python_from_a_compiled_library(monkeypatch):
    for origin, status in (("message.py", "warn"), ("message.so", "ok")):
        monkeypatch.setattr(machine, "find_spec", lambda _, origin=origin: SimpleNamespace(origin=origin))
        assert machine.check_library().status == status


async def test_a_receiver_that_outgrows_its_memory_stops_to_be_restarted(rig, air):
    assert 10 << 20 < Host(Path("/")).resident_bytes() < 8 << 30
    rig.write("proc/self/statm", f"9999 {(2 << 20) // os.sysconf('SC_PAGE_SIZE')} 0")
    settings = replace(rig.settings, most_resident_bytes=1 << 20)
    with pytest.raises(ReceiverError, match="over 1 MB"):
        await asyncio.wait_for(run_receiver(rig.config, rig.state, settings, asyncio.Event()), 20)
