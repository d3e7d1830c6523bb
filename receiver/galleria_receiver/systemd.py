"""The units that keep the receiver running and BlueZ forgetful, and the signs of life systemd expects."""

import os
import pwd
import shlex
import socket
import sys
from contextlib import suppress
from pathlib import Path

from galleria_receiver.settings import MOST_MEGABYTES

UNIT_FILE = "galleria-receiver.service"
BLUEZ_FOLDER = "/var/lib/bluetooth"
MOUNT_FILE = "var-lib-bluetooth.mount"
TIMER_FILE = "galleria-forget.timer"
FORGET = f"find {BLUEZ_FOLDER} -ignore_readdir_race -type f -path '*/cache/*' -delete"
"""BlueZ writes a file there for each named device that passes, and has no setting that stops it."""

_UNIT = """\
[Unit]
Description=Galleria beacon receiver
# It needs no network and no right clock to start: it spools, and times sightings from boot.
# It outlives restarts of bluetoothd.
Wants=bluetooth.service
After=bluetooth.service
StartLimitIntervalSec=0

[Service]
Type=notify
ExecStart={python} -m galleria_receiver run --state {state}
User={user}
Restart=always
RestartSec=5
WatchdogSec=90
# This needs the memory cgroup, which Raspberry Pi OS leaves off. So the receiver also stops
# by itself at {megabytes} MB, which lets it save its packets first.
MemoryMax={hard_megabytes}M
UMask=0077

ProtectSystem=strict
ProtectHome=read-only
ReadWritePaths={state}
NoNewPrivileges=yes
CapabilityBoundingSet=
PrivateDevices=yes
PrivateTmp=yes
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
LockPersonality=yes
SystemCallArchitectures=native
SystemCallFilter=@system-service
SystemCallErrorNumber=EPERM

[Install]
WantedBy=multi-user.target
"""

_MOUNT = f"""\
[Unit]
Description=Keep BlueZ's notes on passing devices off the card
Before=bluetooth.service

[Mount]
What=tmpfs
Where={BLUEZ_FOLDER}
Type=tmpfs
Options=mode=0700,size=16M,nr_inodes=4096,nosuid,nodev,noexec

[Install]
WantedBy=bluetooth.service
"""

_FORGET = f"""\
[Unit]
Description=Delete BlueZ's notes on passing devices
ConditionPathIsDirectory={BLUEZ_FOLDER}

[Service]
Type=oneshot
ExecStart={FORGET}
# Otherwise every run is written to the log, and so to the card.
LogLevelMax=notice
ProtectSystem=strict
ReadWritePaths={BLUEZ_FOLDER}
NoNewPrivileges=yes
PrivateNetwork=yes
"""

_TIMER = """\
[Unit]
Description=Delete BlueZ's notes on passing devices every minute

[Timer]
OnActiveSec=1min
OnUnitActiveSec=1min
AccuracySec=5s

[Install]
WantedBy=timers.target
"""


def unit_files(state: Path) -> dict[str, str]:
    """The text of each, by its name."""
    return {
        UNIT_FILE: unit_text(state),
        MOUNT_FILE: _MOUNT,
        "galleria-forget.service": _FORGET,
        TIMER_FILE: _TIMER,
    }


def install_commands(state: Path) -> list[str]:
    files = " ".join(shlex.quote(str(state.resolve() / name)) for name in unit_files(state))
    return [
        f"sudo install -m 644 {files} /etc/systemd/system/",
        "sudo systemctl daemon-reload",
        # What is on the card goes first, since the mount would hide it.
        "sudo systemctl stop bluetooth",
        f"sudo {FORGET}",
        f"sudo systemctl enable --now {MOUNT_FILE} {TIMER_FILE}",
        "sudo systemctl enable galleria-receiver",
        "sudo systemctl restart bluetooth galleria-receiver",
    ]


def unit_text(state: Path) -> str:
    """Runs as the user who set it up, so that `doctor` and `top` need no sudo."""
    user = pwd.getpwuid(os.getuid()).pw_name
    return _UNIT.format(
        python=_quoted(sys.executable),
        state=_quoted(str(state.resolve())),
        user=user,
        megabytes=MOST_MEGABYTES,
        hard_megabytes=MOST_MEGABYTES + 50,
    )


def notify(message: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(message.encode(), "\0" + address[1:] if address[0] == "@" else address)


def _quoted(path: str) -> str:
    return '"' + path.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'
