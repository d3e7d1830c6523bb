"""What the operating system tells about the machine. None means that this machine does not say."""

import os
import secrets
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path


@dataclass(frozen=True)
class Host:
    root: Path

    def boot_id(self) -> str:
        # Without one, every start is taken for a new boot, which is the safe mistake.
        return _text(self.root / "proc/sys/kernel/random/boot_id") or secrets.token_hex(16)

    def clock_synchronised(self) -> bool:
        return _text(self.root / "run/systemd/timesync/synchronized") is not None

    def temperature(self) -> float | None:
        """Of the processor, in °C."""
        try:
            return round(int(_text(self.root / "sys/class/thermal/thermal_zone0/temp") or "") / 1000, 1)
        except ValueError:
            return None

    def under_voltage(self) -> bool | None:
        for sensor in self.root.glob("sys/class/hwmon/*"):
            if _text(sensor / "name") == "rpi_volt":
                return _text(sensor / "in0_lcrit_alarm") == "1"
        return None

    def resident_bytes(self) -> int | None:
        """The memory that this process holds."""
        pages = (_text(self.root / "proc/self/statm") or "").split()
        return int(pages[1]) * os.sysconf("SC_PAGE_SIZE") if len(pages) > 1 else None

    def limits_memory(self) -> bool:
        """Whether the kernel's memory cgroup is on, without which systemd's MemoryMax does nothing."""
        controllers = _text(self.root / "sys/fs/cgroup/cgroup.controllers") or ""
        return "memory" in controllers.split() or os.access(self.root / "sys/fs/cgroup/memory", os.F_OK)

    def is_in_memory(self, folder: str) -> bool:
        mounts = (line.split()[1:3] for line in (_text(self.root / "proc/self/mounts") or "").splitlines())
        return [folder, "tmpfs"] in mounts

    def has(self, path: str) -> bool:
        return os.path.lexists(self.root / path.lstrip("/"))

    def adapters(self) -> list[str]:
        return sorted(path.name for path in self.root.glob("sys/class/bluetooth/hci*") if path.name.isalnum())

    def rfkill_blocks(self, adapter: str = "") -> set[str] | None:
        """Which of "soft" and "hard" block the named adapter, or else the least blocked one."""
        blocks = [
            {kind for kind in ("soft", "hard") if _text(switch / kind) == "1"}
            for switch in self.root.glob("sys/class/rfkill/*")
            if _text(switch / "type") == "bluetooth" and adapter in ("", _text(switch / "name"))
        ]
        return min(blocks, key=len, default=None)


def nearest_folder(path: Path) -> Path:
    """The path itself if it exists, or else the place where it would be made."""
    return next(place for place in (path.absolute(), *path.absolute().parents) if os.access(place, os.F_OK))


def card_fault(state: Path) -> str | None:
    """Why nothing could be written to the state folder's disk, found without writing to it."""
    try:
        card = os.statvfs(nearest_folder(state))
    except OSError:
        return "the card cannot be read"
    if card.f_flag & os.ST_RDONLY:
        return "the card is read-only"
    if card.f_files and card.f_favail < 10:
        return "the card is out of inodes"
    return "the card is full" if card.f_bavail * card.f_frsize < 1 << 20 else None


def version() -> str:
    for distribution in ("galleria-receiver", "galleria"):
        try:
            return metadata.version(distribution)
        except metadata.PackageNotFoundError:
            continue
    return "unknown"


def _text(path: Path) -> str | None:
    try:
        return path.read_text().strip()
    except (OSError, ValueError):
        return None
