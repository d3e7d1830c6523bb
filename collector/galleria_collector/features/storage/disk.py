"""A disk that is filling, or a store that refuses."""

import asyncio
from statistics import median

from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import URGENT, WARNING, Finding, OpenAlerts
from galleria_collector.features.alerts.troubles.storage import DiskFilling, StoreRefuses
from galleria_collector.live.picture import Picture

LOW_BYTES, LAST_BYTES = 1e9, 2e8
WARNING_HOURS, URGENT_HOURS = 14 * 24.0, 24.0
FIRST_DAY_HOURS = 72.0
"""On the first day the night's archiving has not been seen, so only a disk that fills this soon is told."""
_KEPT_HOURS = 8 * 24
_EVERY_SECONDS = 30.0
_CLEAR_SECONDS = 120.0
_KEY = "disk"

Sample = tuple[float, int, int]
"""When, the bytes free on the disk, and the bytes of the store."""


class Disk:
    """Judges the space that is left by its size, and by how fast it has been going."""

    def __init__(self, collector: Collector) -> None:
        self.hours_left: float | None = None
        self.samples: list[Sample] = []
        """The first of each hour, for a week and a day."""
        self._free: int | None = None

    def measure(self, now: float, free_bytes: int, used_bytes: int) -> None:
        self.samples = [each for each in self.samples if 0 <= now - each[0] < _KEPT_HOURS * 3600]
        if not self.samples or now // 3600 > self.samples[-1][0] // 3600:
            self.samples.append((now, free_bytes, used_bytes))
        self._free = free_bytes
        self.hours_left = self._hours_left(now, free_bytes, used_bytes)

    def findings(self, alerts: OpenAlerts) -> list[Finding]:
        slack, hours = 1.5 if _KEY in alerts else 1.0, self.hours_left
        soon = hours is not None and hours < WARNING_HOURS * slack
        if self._free is None or not (soon or self._free < LOW_BYTES * slack):
            return []
        urgent = self._free < LAST_BYTES or (
            hours is not None and hours < URGENT_HOURS and self._daily_losses()
        )
        trouble = DiskFilling(self._free, hours if soon else None)
        return [Finding(_KEY, "disk", trouble, URGENT if urgent else WARNING, clear_after=_CLEAR_SECONDS)]

    def _hours_left(self, now: float, free: int, used: int) -> float | None:
        if losses := self._daily_losses():
            # The store swells each day until the night's archiving, and needs room for that too.
            swell = max(used, *(each[2] for each in self.samples[-24:])) - used
            loss = median(losses)
            return 24 * max(free - swell, 0) / loss if loss > 0 else None
        hours, growth = (now - self.samples[0][0]) / 3600, used - self.samples[0][2]
        left = free / growth * hours if hours >= 1 and growth > 0 else None
        return left if left is not None and left < FIRST_DAY_HOURS else None

    def _daily_losses(self) -> list[int]:
        """From each hour to the same hour of the next day, whichever program took the space."""
        free = {when // 3600: free for when, free, _ in self.samples}
        return [free[hour - 24] - left for hour, left in free.items() if hour - 24 in free]


def watch_disk(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    findings = collector.state(Disk).findings(alerts)
    if error := picture.storage_error:
        findings.append(
            Finding(_KEY, "disk", StoreRefuses(error), URGENT + 1, size=1, clear_after=_CLEAR_SECONDS)
        )
    return findings


async def keep_measuring(collector: Collector) -> None:
    store, clock, disk = collector.store, collector.clock, collector.state(Disk)
    if saved := await asyncio.to_thread(store.documents.get, _KEY, "samples"):
        disk.samples = [(when, free, used) for when, free, used in saved.body]
    while True:
        free, used = await asyncio.to_thread(lambda: (store.free_bytes(), store.used_bytes()))
        before = disk.samples[-1:]
        disk.measure(clock.now(), free, used)
        if before and before != disk.samples[-1:]:
            store.documents.put_soon(_KEY, "samples", disk.samples, when=clock.now())
        await clock.sleep(with_slack(clock, _EVERY_SECONDS))
