"""The checks of the Pi itself: disk, power, memory, and what BlueZ remembers."""

import os
import shlex
import shutil
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

from galleria_receiver import systemd
from galleria_receiver.doctor.finding import Finding
from galleria_receiver.host import Host, card_fault, nearest_folder
from galleria_receiver.packet import HOT_CELSIUS
from galleria_receiver.settings import MOST_MEGABYTES
from galleria_receiver.status import Health

FREE_SPACE = "sudo journalctl --vacuum-size=20M && sudo apt clean"
REMOUNT = "sudo mount -o remount,rw /"
WRITE_UNITS = "galleria-receiver setup --unit"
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


def check_strangers(host: Host) -> Finding:
    """Only root may look into BlueZ's folder, so this checks what keeps it empty."""
    if not host.has(systemd.BLUEZ_FOLDER):
        return Finding("skip", f"This machine has no {systemd.BLUEZ_FOLDER}.")
    cleared = host.has(f"/etc/systemd/system/timers.target.wants/{systemd.TIMER_FILE}")
    in_memory = host.is_in_memory(systemd.BLUEZ_FOLDER)
    if cleared and in_memory:
        return Finding("ok", "BlueZ's notes on passing devices stay off the card, and go every minute.")
    kept = "for a minute" if cleared else "until the next boot" if in_memory else "for ever"
    return Finding(
        "warn",
        f"BlueZ keeps the name and address of each watch and earbud that passes, in {systemd.BLUEZ_FOLDER} "
        f"{'in memory' if in_memory else 'on the card'}, {kept}. Run the commands that setup prints.",
        WRITE_UNITS,
    )


def check_memory(host: Host) -> Finding:
    own_limit = f"The receiver stops by itself at {MOST_MEGABYTES} MB, and its unit starts it again."
    if host.limits_memory():
        return Finding("ok", f"{own_limit} The unit's MemoryMax holds too.")
    return Finding(
        "ok",
        f"{own_limit} The unit's MemoryMax does nothing here, because the memory cgroup is off. To have "
        "both, add cgroup_enable=memory to the line in /boot/firmware/cmdline.txt and reboot.",
    )


def check_library() -> Finding:
    spec = find_spec("dbus_fast.message")
    if spec and (spec.origin or "").endswith(tuple(EXTENSION_SUFFIXES)):
        return Finding("ok", "dbus-fast, which carries every advert, is compiled.")
    return Finding(
        "warn",
        "dbus-fast runs as plain Python, as it has no wheel for 32-bit ARM. It works, but each advert takes "
        "more of the processor. If this Pi cannot keep up in a crowd, use the 64-bit Raspberry Pi OS.",
        "top -b -n 1 | head -n 12",
    )
