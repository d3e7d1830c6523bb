"""The checks of the Pi itself: disk and power."""

import os
import shlex
import shutil
from pathlib import Path

from galleria_receiver.doctor.finding import Finding
from galleria_receiver.host import Host, card_fault, nearest_folder
from galleria_receiver.packet import HOT_CELSIUS
from galleria_receiver.status import Health

FREE_SPACE = "sudo journalctl --vacuum-size=20M && sudo apt clean"
REMOUNT = "sudo mount -o remount,rw /"
_AT_RISK = "Packets are still sent, but a backlog would not survive a reboot."


def check_disk(state: Path, spool_bytes: int, health: Health | None) -> Finding:
    folder = nearest_folder(state)
    quoted = shlex.quote(str(folder))
    if fault := card_fault(state):
        full = "full" in fault or "inodes" in fault
        return Finding("fail", f"{fault.capitalize()}. {_AT_RISK}", FREE_SPACE if full else REMOUNT)
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        return Finding(
            "fail", f"This user cannot write in {folder}. {_AT_RISK}", f'sudo chown "$USER" {quoted}'
        )
    free = shutil.disk_usage(folder).free
    if health and health["spool_fault"]:
        return Finding(
            "fail", f"The spool cannot be used: {health['spool_fault']}. {_AT_RISK}", f"ls -l {quoted}"
        )
    if free < spool_bytes:
        return Finding(
            "warn", f"Only {free >> 20} MB free; a full spool takes {spool_bytes >> 20} MB.", FREE_SPACE
        )
    backlog = f" Packets waiting: {health['backlog']}, dropped: {health['dropped']}." if health else ""
    return Finding("ok", f"{free >> 20:,} MB free.{backlog}")


def check_power(host: Host) -> Finding:
    under_voltage, temperature = host.under_voltage(), host.temperature()
    if under_voltage:
        detail = (
            "Under-voltage, which upsets the radio and corrupts cards. Shut down and fit the official supply."
        )
        return Finding("fail", detail, "sudo poweroff")
    if temperature is not None and temperature >= HOT_CELSIUS:
        detail = f"{temperature:.0f} °C, at which the Pi slows itself down. Give it air or a heat sink."
        return Finding("warn", detail, "vcgencmd measure_temp")
    if under_voltage is None:
        return Finding("skip", "This machine does not report its supply.")
    return Finding(
        "ok", "The supply is steady" + ("." if temperature is None else f", {temperature:.0f} °C.")
    )
