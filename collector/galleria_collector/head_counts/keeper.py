"""Keeps the live picture's people per beacon in step with the head counts."""

import asyncio
from itertools import pairwise

from galleria_analytics.visits import Visits
from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.head_counts.estimate import current_estimate, day_summary, entry_times
from galleria_collector.head_counts.records import stored_bookings, stored_gate_counts, stored_typed


class HeadCounts:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._revising = asyncio.Lock()

    async def revise(self) -> None:
        collector = self._collector
        async with self._revising:
            under_way, now = await collector.live.open_visits(), collector.clock.now()
            estimate = await asyncio.to_thread(
                current_estimate, collector.store, collector.plan, now, under_way
            )
            collector.live.estimate = estimate
            collector.live.extras["people_error"] = round(estimate.relative_error, 3)

    async def report(self) -> Json:
        under_way = await self._collector.live.open_visits()
        return await asyncio.to_thread(self._report, under_way, self._collector.clock.now())

    def _report(self, under_way: Visits, now: float) -> Json:
        collector = self._collector
        plan, estimate = collector.plan, collector.live.estimate
        today = plan.local(now).date()
        return {
            "people_per_beacon": estimate.people_per_beacon,
            "relative_error": estimate.relative_error,
            "source": estimate.source,
            "today": day_summary(collector.store, plan, today, under_way, now),
            "periods": self._periods(under_way, now),
            "typed": [
                {
                    "since": collector.iso(total.start),
                    "at": collector.iso(total.end),
                    "visitors": total.people,
                    "who": total.who,
                }
                for total in stored_typed(collector.store, *plan.day_bounds(today))
            ],
        }

    def _periods(self, under_way: Visits, now: float) -> list[Json]:
        """Today slot by slot, or hour by hour under open admission."""
        store, plan = self._collector.store, self._collector.plan
        today = plan.local(now).date()
        midnight, end = plan.day_bounds(today)
        slots = [slot.start for slot in plan.slots_on(today)]
        starts = slots or [float(hour) for hour in range(int(midnight), int(end), 3600)]
        entries = entry_times(store, midnight, end, under_way)
        booked, gate = stored_bookings(store, plan, midnight, end), stored_gate_counts(store, midnight, end)
        periods = []
        for start, (first, last) in zip(starts, pairwise([midnight, *starts[1:], end]), strict=True):
            counts = [count.visitors for count in gate if first < count.time <= last]
            bookings = booked.visitors[(booked.time >= first) & (booked.time < last)]
            beacons = int(((entries >= first) & (entries < last)).sum())
            if slots or beacons or counts or len(bookings):
                periods.append(
                    {
                        "start": self._collector.iso(start),
                        "booked": int(bookings.sum()) if len(bookings) else None,
                        "counted": sum(counts) if counts else None,
                        "beacons": beacons,
                    }
                )
        return periods
