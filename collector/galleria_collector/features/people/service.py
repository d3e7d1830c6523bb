"""Keeps the live estimate of people supplied with what is stored, and has it learn from earlier days."""

import asyncio
from collections import OrderedDict
from datetime import date
from itertools import count
from math import inf

from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.live import LivePeople
from galleria_analytics.people.timeline import Timeline
from galleria_analytics.visits import Visits
from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.people.evidence import (
    LEARNING_DAYS,
    LEARNING_DAYS_WITHOUT_BEACONS,
    fingerprint,
    learning_start,
    stored_counts,
    stored_record,
    stored_timeline,
)

__all__ = ["People", "keep_learning", "keep_supplying", "stored_timeline"]

_EVERY_SECONDS = 10.0
_HOUR = 3600.0
_DAYS_IN_MEMORY = 3


class People:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._supplying, self._learning = asyncio.Lock(), asyncio.Lock()
        self._seen: dict[str, tuple[float, float, object]] = {}
        self._past: OrderedDict[date, tuple[object, Timeline]] = OrderedDict()

    async def supply(self) -> None:
        """Hands over the latest counts, and reads today again if anything older has changed."""
        collector, live = self._collector, self._collector.live
        async with self._supplying:
            now = collector.clock.now()
            midnight, since = self._midnight(now), (now // _HOUR - 1) * _HOUR
            changed = await self._has_changed("today", midnight, since)
            counts = await asyncio.to_thread(
                stored_counts, collector.store, collector.plan, since - 1, now + _HOUR
            )
            await live.with_people(lambda people: people.give(counts, since - 1))
            if changed or live.people.behind:
                start, estimator = live.people.at_midnight or (-inf, None)
                if estimator is None or start != midnight:
                    estimator = Estimator(collector.plan, (await live.with_people(_estimator)).habits)
                await self._replay(estimator.copy(), midnight)

    async def learn(self) -> None:
        """Reads the earlier days again if they have changed, as after an import. It takes some seconds."""
        collector = self._collector
        async with self._learning:
            now = collector.clock.now()
            days = LEARNING_DAYS if collector.plan.receivers else LEARNING_DAYS_WITHOUT_BEACONS
            start = await asyncio.to_thread(learning_start, collector.store, collector.plan, now, days)
            end = min(self._midnight(now), (now // _HOUR - 1) * _HOUR)
            if await self._has_changed("earlier", start, end):
                people = await self._replayed(Estimator(collector.plan), start)
                async with self._supplying:
                    await collector.live.use_people(people)
                await self.supply()

    async def estimates(self, times: list[float]) -> list[Estimate | None]:
        """That of the last whole minute at each moment. None where the museum was closed, or had no data."""
        await self.supply()
        plan, live = self._collector.plan, self._collector.live
        remembered = await live.with_people(lambda people: dict(people.estimates))
        # Just after a replay, the latest minute may still be missing.
        remembered.setdefault(live.picture.now // MINUTE * MINUTE, live.picture.people)
        minutes = [time // MINUTE * MINUTE for time in times]
        today = plan.local(self._collector.clock.now()).date()
        days = {
            day: await self._day(day) for day in {plan.local(each).date() for each in minutes} if day < today
        }
        return [
            days[day].at(minute) if (day := plan.local(minute).date()) in days else remembered.get(minute)
            for minute in minutes
        ]

    async def _day(self, day: date) -> Timeline:
        collector = self._collector
        start, end = collector.plan.day_bounds(day)
        mark = await asyncio.to_thread(fingerprint, collector.store, start, end + 6 * _HOUR)
        if self._past.get(day, (None,))[0] != mark:
            under_way = await collector.live.open_visits()
            given = (collector.store, collector.plan, start, end, under_way)
            self._past[day] = mark, await asyncio.to_thread(stored_timeline, *given)
        timeline = self._past[day][1]
        while len(self._past) > _DAYS_IN_MEMORY:
            self._past.popitem(last=False)
        return timeline

    async def _has_changed(self, part: str, start: float, end: float) -> bool:
        """Whether the period last asked about holds other evidence now. At first, whether it holds any."""
        store = self._collector.store
        first, last, mark = self._seen.get(part) or (start, end, None)
        mark = mark or await asyncio.to_thread(fingerprint, store, 0.0, 0.0)
        found = await asyncio.to_thread(fingerprint, store, first, last)
        latest = (
            found
            if (start, end) == (first, last)
            else await asyncio.to_thread(fingerprint, store, start, end)
        )
        self._seen[part] = start, end, latest
        return found != mark

    async def _replay(self, estimator: Estimator, start: float) -> None:
        at_midnight = start, estimator.copy()
        people = await self._replayed(estimator, start)
        people.at_midnight = at_midnight
        await self._collector.live.use_people(people)

    async def _replayed(self, estimator: Estimator, start: float) -> LivePeople:
        collector = self._collector
        under_way, now = await collector.live.open_visits(), collector.clock.now()

        def replay(visits: Visits) -> LivePeople:
            people = LivePeople(collector.plan, estimator, start)
            people.replay(stored_record(collector.store, collector.plan, start, now + _HOUR, visits), now)
            return people

        return await asyncio.to_thread(replay, under_way)

    def _midnight(self, now: float) -> float:
        return self._collector.plan.moment(self._collector.plan.local(now).date())


def _estimator(people: LivePeople) -> Estimator:
    return people.latest.copy()


async def keep_supplying(collector: Collector) -> None:
    """Another process may import counts."""
    for turn in count():
        # Visits that ended while the collector was off are stored just after it starts.
        collector.live.people.behind |= turn == 1
        await collector.state(People).supply()
        await collector.clock.sleep(with_slack(collector.clock, _EVERY_SECONDS))


async def keep_learning(collector: Collector) -> None:
    while True:
        await collector.state(People).learn()
        await collector.clock.sleep(with_slack(collector.clock, 6 * _EVERY_SECONDS))
