"""Keeps the live estimate of people supplied with what is stored, and has it learn from earlier days."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Callable
from datetime import date
from math import inf

from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.live import LivePeople, Midnight
from galleria_analytics.people.timeline import Timeline
from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.people.evidence import (
    LEARNING_DAYS,
    LEARNING_DAYS_WITHOUT_BEACONS,
    counts_fingerprint,
    fingerprint,
    learning_start,
    stored_counts,
    stored_record,
    stored_timeline,
)
from galleria_collector.features.visits.changes import VisitChanges
from galleria_collector.store import Store

_EVERY_SECONDS = 10.0
_HOUR = 3600.0
_DAYS_IN_MEMORY = 3
_QUICK_SECONDS, _REST = 2.0, 20
"""After a replay that was not quick, changed visits wait so many times as long, to leave time for ingest."""


class _Watch:
    def __init__(self, store: Store, mark: Callable[[Store, float, float], object]) -> None:
        self._store, self._mark = store, mark
        self._seen: tuple[float, float, object] | None = None

    def has_changed(self, start: float, end: float) -> bool:
        """Whether the period last asked about holds other evidence now. At first, whether it holds any."""
        first, last, before = self._seen or (start, end, self._mark(self._store, 0.0, 0.0))
        # The new period first: a change between the two looks is then found twice, rather than never.
        latest = self._mark(self._store, start, end)
        found = latest if (start, end) == (first, last) else self._mark(self._store, first, last)
        self._seen = start, end, latest
        return found != before


class People:
    """Today is always read from the estimator as it stood at midnight, so no reading builds on another."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._supplying, self._learning = asyncio.Lock(), asyncio.Lock()
        self._todays_counts = _Watch(collector.store, counts_fingerprint)
        self._earlier_days = _Watch(collector.store, fingerprint)
        self._visit_changes = collector.state(VisitChanges)
        self._visit_changes_read, self._resting_until = -inf, -inf
        self._must_learn = False
        self._past: OrderedDict[date, tuple[object, Timeline]] = OrderedDict()

    async def supply(self) -> None:
        """Hands over the latest counts, and reads today again if its visits or older counts have changed."""
        collector, live = self._collector, self._collector.live
        async with self._supplying:
            now = collector.clock.now()
            since = _recent_start(now)
            if await asyncio.to_thread(self._today_has_changed, self._midnight(now), since):
                live.people.behind = True
            counts = await asyncio.to_thread(
                stored_counts, collector.store, collector.plan, since - 1, now + _HOUR
            )
            await live.with_people(lambda people: people.give(counts, since - 1))
            if live.people.behind:
                await self._replay_today(live.people.at_midnight)

    async def learn(self) -> None:
        """Reads the earlier days again if they have changed, as after an import. It takes some seconds."""
        collector, store, plan = self._collector, self._collector.store, self._collector.plan
        async with self._learning:
            now = collector.clock.now()
            days = LEARNING_DAYS if plan.receivers else LEARNING_DAYS_WITHOUT_BEACONS
            start = await asyncio.to_thread(learning_start, store, plan, now, days)
            midnight = self._midnight(now)
            end = min(midnight, _recent_start(now))
            if await asyncio.to_thread(self._earlier_days.has_changed, start, end):
                self._must_learn = True
            if not self._must_learn:
                return
            under_way = await collector.live.open_visits()
            learned = await asyncio.to_thread(
                lambda: Midnight.after(
                    stored_record(store, plan, start, midnight, under_way), plan, start, midnight
                )
            )
            async with self._supplying:
                await self._replay_today(learned)
                self._must_learn = midnight != self._midnight(collector.clock.now())

    async def estimates(self, times: list[float]) -> list[Estimate | None]:
        """That of the last whole minute at each moment. None where the museum was closed, or had no data."""
        plan, live = self._collector.plan, self._collector.live
        # `keep_supplying` sleeps while the clock is paused.
        if live.people.behind or self._collector.clock.paused:
            await self.supply()
        remembered = await live.with_people(lambda people: dict(people.estimates))
        # Just after a replay, the latest minute may still be missing.
        remembered.setdefault(live.picture.now // MINUTE * MINUTE, live.picture.people)
        minutes = [moment // MINUTE * MINUTE for moment in times]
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

    def _today_has_changed(self, midnight: float, since: float) -> bool:
        return self._todays_counts.has_changed(midnight, since) or (
            time.monotonic() >= self._resting_until
            and self._visit_changes.others() > self._visit_changes_read
        )

    async def _replay_today(self, known: Midnight | None) -> None:
        collector, plan, began = self._collector, self._collector.plan, time.monotonic()
        under_way, now = await collector.live.open_visits(), collector.clock.now()
        start = known or Midnight(self._midnight(now), Estimator(plan))
        if start.time != self._midnight(now):
            # The clock has leapt to another day. The old habits serve until the days between are read.
            start, self._must_learn = (
                Midnight(self._midnight(now), Estimator(plan, start.estimator.habits)),
                True,
            )
        changes = await asyncio.to_thread(self._visit_changes.others)

        def replay() -> LivePeople:
            record = stored_record(collector.store, plan, start.time, now + _HOUR, under_way)
            return LivePeople.replayed(plan, start, record, now)

        await collector.live.use_people(await asyncio.to_thread(replay))
        self._visit_changes_read, took = max(changes, self._visit_changes_read), time.monotonic() - began
        self._resting_until = began + _REST * took if took > _QUICK_SECONDS else -inf

    def _midnight(self, now: float) -> float:
        return self._collector.plan.moment(self._collector.plan.local(now).date())


def _recent_start(now: float) -> float:
    """Counts from this hour on are read at every turn. Older ones are only watched."""
    return (now // _HOUR - 1) * _HOUR


async def keep_supplying(collector: Collector) -> None:
    """Another process may import counts."""
    while True:
        await collector.state(People).supply()
        await collector.clock.sleep(with_slack(collector.clock, _EVERY_SECONDS))


async def keep_learning(collector: Collector) -> None:
    while True:
        await collector.state(People).learn()
        await collector.clock.sleep(with_slack(collector.clock, 6 * _EVERY_SECONDS))
