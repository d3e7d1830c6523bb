"""The lines that wait for one target. Each target has its own, so none waits behind another."""

import asyncio
import logging
from dataclasses import asdict, dataclass

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.webhook import museum_and_mode
from galleria_collector.features.notifications.target import Target
from galleria_collector.store.documents import About
from galleria_floorplans.language import tr_n, written

log = logging.getLogger(__name__)

GATHER_SECONDS = 2.0
"""Alerts that come together go in one message."""
REST_SECONDS = 5.0
"""Between messages, since chats refuse a sender who floods them."""
FIRST_PAUSE, LONGEST_PAUSE = 2.0, 30.0
GIVE_UP_SECONDS = 86_400.0
MOST_WAITING = 500
LONGEST_LINE, LONGEST_MESSAGE = 300, 1500
"""Discord takes 2,000 characters, with the title and any escapes."""


@dataclass(frozen=True)
class Line:
    text: str
    urgent: bool
    at: float


class Outbox:
    """It keeps one line an alert: the newest says all that an unsent one did. They outlast a restart."""

    def __init__(self, collector: Collector, target: Target) -> None:
        self.target = target
        self.problem: str | None = None
        self.last_sent: float | None = None
        self._collector = collector
        self._kind = f"notification {target.fingerprint}"
        self._lines = {each.name: Line(**each.body) for each in collector.store.documents.list(self._kind)}
        self._news = asyncio.Event()

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, key: str, line: Line, about: About | None = None) -> None:
        self._lines.pop(key, None)
        self._lines[key] = line
        self._collector.store.documents.put_soon(self._kind, key, asdict(line), when=line.at, about=about)
        if len(self._lines) > MOST_WAITING:
            self._remove(min(self._lines, key=lambda other: self._lines[other].urgent))
        self._news.set()

    async def run(self) -> None:
        pause = FIRST_PAUSE
        while True:
            while not self._lines:
                self._news.clear()
                await self._news.wait()
                await asyncio.sleep(GATHER_SECONDS)
            if await self._send_some():
                pause = FIRST_PAUSE
                await asyncio.sleep(REST_SECONDS)
            else:
                await asyncio.sleep(pause)
                pause = min(2 * pause, LONGEST_PAUSE)

    async def _send_some(self) -> bool:
        if not (chosen := self._next_message()):
            return True
        collector, urgent = self._collector, sum(line.urgent for line in chosen.values())
        title = museum_and_mode(collector.plan.name[:100], collector.mode)
        if urgent:
            title = tr_n("{museum}: urgent alert", "{museum}: {n} urgent alerts", urgent, museum=title)
        problem = await self.target.send(title, map(self._worded, chosen.values()), urgent > 0)
        if problem and problem != self.problem:
            log.warning("Notifications do not reach %s: %s. They are kept.", self.target.name, problem)
        self.problem = problem
        if problem is None:
            self.last_sent = collector.clock.now()
            for key in [key for key, line in chosen.items() if self._lines.get(key) is line]:
                self._remove(key)
        return problem is None

    def _next_message(self) -> dict[str, Line]:
        """Urgent lines first, as many as fit."""
        too_old = self._collector.clock.now() - GIVE_UP_SECONDS
        for key in [key for key, line in self._lines.items() if line.at < too_old]:
            self._remove(key)
        chosen, length = {}, 0
        for key, line in sorted(self._lines.items(), key=lambda item: not item[1].urgent):
            length += len(self._worded(line)) + 1
            if length <= LONGEST_MESSAGE:
                chosen[key] = line
        return chosen

    def _worded(self, line: Line) -> str:
        """With its time, since it may have waited."""
        local, today = map(self._collector.plan.local, (line.at, self._collector.clock.now()))
        day = "" if local.date() == today.date() else written(local, "%d %b ")
        return f"{day}{local:%H:%M} {line.text}"[:LONGEST_LINE]

    def _remove(self, key: str) -> None:
        del self._lines[key]
        self._collector.store.documents.delete_soon(self._kind, key)
