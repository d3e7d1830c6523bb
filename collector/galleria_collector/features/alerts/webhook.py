"""Passes alerts on to the museum's own system. A slow or dead one holds up nothing but its own messages."""

import asyncio
import contextlib
import logging
from dataclasses import dataclass, field
from itertools import takewhile
from urllib.parse import urlsplit

import aiohttp
from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import Alert, Event
from galleria_collector.features.alerts.replies import AlertDetail, WebhookStatus, in_detail
from galleria_collector.live.replies import Mode
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import ENGLISH, in_language, to_tr, tr

log = logging.getLogger(__name__)

MOST_WAITING = 1000
MOST_AHEAD = 8
"""The newest urgent messages wait for no other. The rest take turns, so that they use few sockets."""
TIMEOUT_SECONDS = 10.0
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0
GIVE_UP_SECONDS = 86_400.0
REFUSALS = 5
"""Tries for a message that the other end refuses outright."""
_KIND = "webhook message"
_MODES = {"demo": to_tr("demo"), "replay": to_tr("replay")}
_EVENTS = {
    "raised": to_tr("{museum}, alert raised: {text}"),
    "worsened": to_tr("{museum}, alert worsened: {text}"),
    "acknowledged": to_tr("{museum}, alert acknowledged: {text}"),
    "cleared": to_tr("{museum}, alert cleared: {text}"),
}


class WebhookMessage(TypedDict):
    id: str
    event: Event
    museum: str
    mode: Mode
    text: str
    alert: AlertDetail


@dataclass(eq=False)
class _Delivery:
    message: WebhookMessage
    give_up_at: float
    task: asyncio.Task[None] | None = None
    ended: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def urgent(self) -> bool:
        return self.message["alert"]["urgent"] and self.message["event"] in ("raised", "worsened")


def museum_and_mode(name: str, mode: Mode) -> str:
    """So that a demo's alert is not taken for a real one."""
    return name if mode == "live" else f"{name} ({tr(_MODES[mode])})"


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise GalleriaError("The webhook must be a web address that begins with http:// or https://.")
    return url


class Webhook:
    """Each message goes at least once, also across a restart. The URL may be a secret."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._url: str | None = None
        self._language = ENGLISH
        self._waiting: dict[str, _Delivery] = {}
        self._news = asyncio.Event()
        self._turn = asyncio.Lock()
        self._problem: str | None = None

    def send_to(self, url: str, language: str = ENGLISH) -> None:
        self._url, self._language = checked_url(url), language
        for left in self._collector.store.documents.list(_KIND):
            self._add(left.body, age=max(self._collector.clock.now() - left.when, 0.0))
        self._news.set()

    def status(self) -> WebhookStatus | None:
        problem = self._problem and tr(self._problem)
        return None if self._url is None else {"waiting": len(self._waiting), "problem": problem}

    def tell(self, event: Event, alert: Alert) -> None:
        if self._url is None:
            return
        collector, step = self._collector, alert.steps[-1]
        with in_language(self._language):
            described = in_detail(alert, collector.plan)
            text = tr(
                _EVENTS[event],
                museum=museum_and_mode(collector.plan.name, collector.mode),
                text=described["text"],
            )
        message: WebhookMessage = {
            "id": f"{alert.id}-{step.number}",
            "event": event,
            "museum": collector.plan.name,
            "mode": collector.mode,
            "text": text,
            "alert": described,
        }
        about = None if alert.worst.beacon is None else (alert.worst.beacon, step.at)
        collector.store.documents.put_soon(_KIND, message["id"], message, when=step.at, about=about)
        self._add(message, age=0.0)
        self._news.set()

    async def run(self) -> None:
        while self._url is None:
            await self._news.wait()
        timeout = aiohttp.ClientTimeout(total=TIMEOUT_SECONDS)
        async with aiohttp.ClientSession(timeout=timeout) as session, asyncio.TaskGroup() as deliveries:
            while True:
                self._news.clear()
                for delivery in self._waiting.values():
                    if delivery.task is None or delivery.task.done():
                        delivery.task = deliveries.create_task(self._deliver(delivery, session, self._url))
                await self._news.wait()

    def _add(self, message: WebhookMessage, age: float) -> None:
        give_up_at = self._collector.clock.monotonic() + GIVE_UP_SECONDS - age
        self._waiting.setdefault(message["id"], _Delivery(message, give_up_at))
        if len(self._waiting) > MOST_WAITING:
            oldest = next(iter(self._waiting.values()))
            self._end(oldest)
            if oldest.task:
                oldest.task.cancel()

    def _end(self, delivery: _Delivery) -> None:
        del self._waiting[delivery.message["id"]]
        self._collector.store.documents.delete_soon(_KIND, delivery.message["id"])
        delivery.ended.set()

    async def _deliver(self, delivery: _Delivery, session: aiohttp.ClientSession, url: str) -> None:
        if not delivery.urgent:
            for earlier in self._earlier_of_its_alert(delivery):
                await earlier.ended.wait()
        pause, refusals = FIRST_PAUSE, 0
        while refusals < REFUSALS and self._collector.clock.monotonic() < delivery.give_up_at:
            async with contextlib.nullcontext() if self._goes_ahead(delivery) else self._turn:
                status = await self._post(session, url, delivery.message)
            if 200 <= status < 300:
                break
            if 300 <= status < 500 and status not in (408, 429):
                refusals += 1
            await asyncio.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)
        else:
            log.warning("The webhook never took message %s, which is dropped.", delivery.message["id"])
        self._end(delivery)

    def _earlier_of_its_alert(self, delivery: _Delivery) -> list[_Delivery]:
        earlier = takewhile(lambda other: other is not delivery, self._waiting.values())
        return [other for other in earlier if other.message["alert"]["id"] == delivery.message["alert"]["id"]]

    def _goes_ahead(self, delivery: _Delivery) -> bool:
        return delivery in [each for each in self._waiting.values() if each.urgent][-MOST_AHEAD:]

    async def _post(self, session: aiohttp.ClientSession, url: str, message: WebhookMessage) -> int:
        """The status of the reply, or 0 for none."""
        try:
            async with session.post(url, json=message, allow_redirects=False) as reply:
                status, problem = reply.status, f"it answers {reply.status}" if reply.status >= 300 else None
        except aiohttp.ClientSSLError:
            status, problem = 0, to_tr("its certificate is not trusted")
        except (aiohttp.ClientError, TimeoutError):
            status, problem = 0, to_tr("it does not answer")
        if problem and problem != self._problem:
            log.warning("The webhook fails: %s. Its messages are kept, and tried again.", problem)
        self._problem = problem
        return status


async def keep_delivering(collector: Collector) -> None:
    await collector.state(Webhook).run()
