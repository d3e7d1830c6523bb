"""True times on a machine with no real-time clock.

Sightings are timed in seconds since boot, which never jump, and put on the wall clock only as they are sent.
"""

import time
from dataclasses import dataclass

from galleria_receiver.host import Host


@dataclass(frozen=True)
class Boot:
    id: str
    began: float
    """Unix time at which the monotonic clock read zero."""
    checked: bool
    """Whether `began` comes from the collector or NTP, rather than from the Pi's own guess."""


class Clock:
    def __init__(self, host: Host) -> None:
        self._host = host
        self.boot_id = host.boot_id()
        self._began_by_collector: float | None = None

    def set_by_collector(self, collector_time: float, asked: float, answered: float) -> None:
        """Takes the collector's time as read halfway through the exchange; a slow one says little."""
        if self._began_by_collector is None or answered - asked < 1:
            self._began_by_collector = collector_time - (asked + answered) / 2

    def boot(self) -> Boot:
        if self._began_by_collector is not None:
            return Boot(self.boot_id, self._began_by_collector, checked=True)
        return Boot(self.boot_id, time.time() - time.monotonic(), self._host.clock_synchronised())

    def rebase(self, boot: Boot) -> tuple[float, float, bool]:
        """The wall clock now, the shift that puts a moment of `boot` on it, and whether that is known.

        shift = (wall − monotonic) + (boot.began − this boot's began). The second term is zero within one
        boot, and can be trusted across a reboot only if both beginnings were checked.
        """
        wall = time.time()
        shift = wall - time.monotonic()
        if boot.id == self.boot_id:
            return wall, shift, True
        current = self.boot()
        return wall, shift + boot.began - current.began, boot.checked and current.checked
