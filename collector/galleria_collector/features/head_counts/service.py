"""Keeps the live picture's people per beacon in step with the head counts."""

import asyncio

from galleria_analytics.people.admissions.checking import SetAside
from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.head_counts.estimate import Entries, checked_estimate
from galleria_collector.features.head_counts.summary import HeadCountSummary, summarise_today

_EVERY_SECONDS = 15.0


class HeadCounts:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._revising = asyncio.Lock()
        self.set_aside: list[SetAside] = []
        """The counts that the beacons contradict at present."""

    async def revise(self) -> None:
        collector = self._collector
        async with self._revising:
            given = (collector.store, collector.plan, collector.clock.now(), self._tracked())
            estimate, self.set_aside = await asyncio.to_thread(checked_estimate, *given)
            collector.live.ratio = estimate

    async def report(self) -> HeadCountSummary:
        collector = self._collector
        given = (collector.store, collector.plan, collector.live.ratio, self._tracked())
        return await asyncio.to_thread(summarise_today, *given, collector.clock.now())

    def _tracked(self) -> Entries:
        positions, staff = self._collector.live.positions, self._collector.live.ignored
        entries = zip(positions.beacon, positions.entered.tolist(), strict=True)
        return [entry for entry in entries if entry[0] not in staff]


async def keep_revising(collector: Collector) -> None:
    """Beacons come in, and another process may import counts."""
    while True:
        await collector.state(HeadCounts).revise()
        await collector.clock.sleep(with_slack(collector.clock, _EVERY_SECONDS))
