import asyncio
import json
import os
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from aiohttp import web

from galleria_receiver.config import save_config
from galleria_receiver.doctor.bluez import Adapter, BlueZ
from galleria_receiver.doctor.machine import check_disk
from galleria_receiver.doctor.radio import check_adapter
from galleria_receiver.host import Host
from tests.receiver.air import ibeacon, name
from tests.support.collector import until

CHECKS = ["adapter", "rfkill", "bluez", "permissions", "adverts", "clock", "route", "key", "disk", "power"]
CHECKS += ["strangers", "memory", "library"]


async def examined(rig, *arguments, **options):
    result = await rig.command("doctor", "--json", *arguments, **options)
    report = json.loads(result.stdout)
    assert [check["check"] for check in report["checks"]] == CHECKS
    failed = [check for check in report["checks"] if check["status"] == "fail"]
    assert result.exit_code == bool(failed) and report["ok"] == (not failed)
    assert all(check["detail"] and check["fix"] for check in failed)
    assert rig.config.key not in result.output
    return {check["check"]: check for check in report["checks"]}, [check["check"] for check in failed]


@pytest.fixture
def rig(rig):
    save_config(rig.state, rig.config)
    return rig


async def test_a_sound_pi_passes_and_is_not_taken_for_a_running_receiver(rig, air):
    await air.repeat(ibeacon(1))
    checks, _ = await examined(rig)
    assert [checks[check]["status"] for check in CHECKS[:8]] == ["ok"] * 8
    assert (await rig.at_collector())["last_packet"] is None


async def test_a_running_receiver_is_asked_and_not_disturbed(rig, air):
    (rig.state / "config.json").unlink()
    await air.repeat(ibeacon(1))
    async with rig.receiver():
        await rig.hears(name(1))
        files = rig.files()
        checks, failed = await examined(rig)
        assert not failed and checks["key"]["status"] == checks["adverts"]["status"] == "ok"
        assert (await air.calls("StartDiscovery"), await air.calls("StopDiscovery")) == (1, 0)
        assert rig.files() == files
        assert (await examined(rig, key="mistyped"))[1] == ["key"]
    assert not (await examined(rig, key=rig.config.key))[1]


async def test_rfkill_is_named_with_its_remedy(rig, air):
    await air.order("power", False)
    for switch, kind in (("rfkill0", "wlan"), ("rfkill1", "bluetooth")):
        for file, text in (("type", kind), ("soft", int(kind == "bluetooth")), ("hard", 0)):
            rig.write(f"sys/class/rfkill/{switch}/{file}", text)
    assert (await examined(rig))[1] == ["adapter", "rfkill"]
    printed = (await rig.command("doctor")).stdout
    assert "blocked by rfkill" in printed and "$ sudo rfkill unblock bluetooth" in printed


async def test_each_fault_of_bluetooth_is_told_apart(rig, air):
    async def fails(check, words):
        checks, failed = await examined(rig)
        assert failed == [check] and words in f"{checks[check]['detail']} {checks[check]['fix']}"

    await fails("adverts", "No adverts")
    await air.order("fail", "GetManagedObjects", ["org.freedesktop.DBus.Error.AccessDenied"])
    await fails("permissions", "usermod -aG bluetooth")
    await air.order("power", False)
    await fails("adapter", "bluetoothctl power on")
    await air.order("plug", False)
    await fails("adapter", "No Bluetooth adapter")
    air.stop_bluez()
    await fails("bluez", "systemctl enable --now bluetooth")
    air.stop_bus()
    await fails("bluez", "system bus")


def test_the_wrong_adapter_or_one_without_low_energy(tmp_path):
    bluez = BlueZ(adapters={"hci1": Adapter(can_scan=False, powered=True)})
    assert check_adapter(bluez, Host(tmp_path), "hci0").fix.endswith("--adapter hci1")
    assert "Low Energy" in check_adapter(bluez, Host(tmp_path), "").detail


async def test_rare_adverts_are_warned_of(rig, air):
    async def once():
        await until(air.scanning)
        await air.emit(ibeacon(1))

    (checks, failed), _ = await asyncio.gather(examined(rig), once())
    assert not failed and checks["adverts"]["status"] == "warn" and "Low rate" in checks["adverts"]["detail"]


async def test_each_fault_of_the_link_is_told_apart(rig, monkeypatch):
    async def login_page(*_):
        return web.Response(text="<h1>Welcome, guest</h1>")

    checks, _ = await examined(rig, key="mistyped")
    assert checks["route"]["status"] == "ok" and "galleria enroll H" in checks["key"]["detail"]
    rig.network.meddle = login_page
    checks, _ = await examined(rig)
    assert "login page" in checks["route"]["detail"] and checks["key"]["status"] == "skip"
    rig.network.down = True
    assert "Cannot reach" in (await examined(rig))[0]["route"]["detail"]

    behind = SimpleNamespace(time=lambda: time.time() - 14 * 86_400)
    monkeypatch.setattr("galleria_receiver.delivery.link.time", behind)
    save_config(rig.state, replace(rig.config, collector=rig.harness.url, key=""))
    checks, _ = await examined(rig)
    assert "14 days behind" in checks["clock"]["detail"]
    assert (checks["route"]["status"], checks["key"]["status"]) == ("ok", "fail")


async def test_under_voltage_and_a_damaged_file(rig):
    rig.write("sys/class/hwmon/hwmon0/name", "rpi_volt")
    rig.write("sys/class/hwmon/hwmon0/in0_lcrit_alarm", 1)
    (rig.state / "config.json").write_text("{")
    checks, failed = await examined(rig)
    assert "power" in failed and "config.json is damaged" in checks["key"]["detail"]


@pytest.mark.parametrize(
    ("card", "words"),
    [({"f_flag": os.ST_RDONLY}, "read-only"), ({"f_favail": 0}, "inodes"), ({"f_bavail": 0}, "full")],
)
def test_each_fault_of_the_card(tmp_path, monkeypatch, card, words):
    sound = {"f_flag": 0, "f_files": 1000, "f_favail": 1000, "f_bavail": 1 << 20, "f_frsize": 4096}
    with monkeypatch.context() as patch:
        patch.setattr(os, "statvfs", lambda _: SimpleNamespace(**sound | card))
        finding = check_disk(tmp_path / "not yet made", 1 << 20, None)
    assert finding.status == "fail" and words in finding.detail
