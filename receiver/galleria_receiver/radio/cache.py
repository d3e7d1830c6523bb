"""Bounds bleak's memory of passers-by. This is the one place that reaches into bleak's private state.

bleak holds every device until BlueZ announces its removal, and has no public way to forget one.
"""

import time
from collections.abc import Callable
from typing import Any

from bleak import BleakScanner
from bleak.backends.bluezdbus.manager import get_global_bluez_manager

_DEVICE = "org.bluez.Device1"


class DeviceCache:
    """Lives as long as one connection to the bus."""

    def __init__(self, limit: int, follows: Callable[[str], bool]) -> None:
        self._limit = self._trim_at = limit
        self._follows = follows
        self._objects: dict[str, Any] = {}
        self._seen: dict[str, Any] = {}
        self.first_trimmed: float | None = None
        """bleak ignores a forgotten device until BlueZ announces it anew, or the connection is renewed."""

    async def attach(self, scanner: BleakScanner) -> None:
        # Should a later bleak rename these, scanning goes on unbounded and the test of strangers says so.
        self._objects = getattr(await get_global_bluez_manager(), "_properties", {})
        self._seen = getattr(getattr(scanner, "_backend", None), "seen_devices", {})

    def trim(self) -> None:
        """Once over the limit, forgets the oldest strangers until half of it is left."""
        if len(self._objects) <= self._trim_at:
            return
        strangers = [
            path
            for path, interfaces in self._objects.items()
            if _DEVICE in interfaces and not self._follows(interfaces[_DEVICE].get("Address", ""))
        ]
        for path in strangers[: -(self._limit // 2)]:
            del self._objects[path]
            self._seen.pop(path, None)
            self.first_trimmed = self.first_trimmed or time.monotonic()
        self._trim_at = max(self._limit, len(self._objects) + self._limit // 2)
