"""Party sizes that the desk noted without naming a beacon. Each goes to the next beacon to come in."""

import asyncio
from collections import deque
from typing import NamedTuple

from galleria_analytics.records import Handout
from galleria_collector.collector import Collector
from galleria_collector.features.people.records import save_handouts, stored_handouts
from galleria_collector.features.people.service import People

WAIT_SECONDS = 600.0
MOST_WAITING = 100
_ALREADY_IN_SECONDS = 45.0
"""The desk may be in the first room, where a beacon is heard before its party is noted."""


class _Note(NamedTuple):
    time: float
    people: int
    who: str


class DeskNotes:
    def __init__(self, collector: Collector) -> None:
        self.waiting: deque[_Note] = deque()
        self._collector = collector
        self._matching, self._added = asyncio.Lock(), asyncio.Event()

    def add(self, people: int, who: str) -> None:
        self.waiting.append(_Note(self._collector.clock.now(), people, who))
        self._added.set()

    async def until_one_waits(self) -> None:
        while not self.waiting:
            self._added.clear()
            await self._added.wait()

    async def match(self) -> None:
        collector, now = self._collector, self._collector.clock.now()
        async with self._matching:
            while self.waiting and not 0 <= now - self.waiting[0].time <= WAIT_SECONDS:
                self.waiting.popleft()
            if not self.waiting:
                return
            earlier = await asyncio.to_thread(stored_handouts, collector.store, now - 3 * WAIT_SECONDS, now)
            noted = {each.beacon for each in earlier} | collector.live.ignored
            inside = (each for each in collector.live.positions if each.state == "inside")
            matched = False
            for entered, beacon in sorted(
                (each.entered, each.beacon) for each in inside if each.beacon not in noted
            ):
                if self.waiting and entered >= (note := self.waiting[0]).time - _ALREADY_IN_SECONDS:
                    handout = Handout(min(entered, now), beacon, note.people)
                    await asyncio.to_thread(save_handouts, collector.store, [handout], note.who)
                    self.waiting.popleft()
                    matched = True
        if matched:
            await collector.state(People).supply()


async def keep_matching(collector: Collector) -> None:
    notes = collector.state(DeskNotes)
    while True:
        await notes.until_one_waits()
        await notes.match()
        await collector.clock.sleep(2 * max(collector.clock.speed, 1))
