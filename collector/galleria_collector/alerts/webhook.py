"""Passes alerts on to the museum's own system. A slow or dead one holds up nothing but this queue."""

import asyncio
import contextlib
import logging
from collections import deque
from collections.abc import Callable
from urllib.parse import urlsplit

import aiohttp

from galleria_collector.alerts.alert import Alert
from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.errors import StoreError
from galleria_floorplans import GalleriaError

log = logging.getLogger(__name__)

MOST_WAITING = 1000
TIMEOUT_SECONDS = 10.0
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0
GIVE_UP_SECONDS = 86_400.0
REFUSALS = 5
"""Tries for a message that the other end refuses outright, which would else block those behind it."""
_KIND = "webhook message"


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
    """Messages go in order and at least once, also across a restart. The URL may be a secret."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._url: str | None = None
        self._waiting: deque[tuple[float, Json]] = deque(maxlen=MOST_WAITING)
        self._stored: set[str] = set()
        self._news = asyncio.Event()
        self._problem: str | None = None

    def send_to(self, url: str) -> None:
        self._url = checked_url(url)
        self._news.set()

    def status(self) -> Json | None:
        return None if self._url is None else {"waiting": len(self._waiting), "problem": self._problem}

    def tell(self, event: str, alert: Alert) -> None:
        if self._url is None:
            return
        collector, described = self._collector, alert.in_full(self._collector.plan)
        simulated = "" if collector.mode == "live" else f" ({collector.mode})"
        message = {
            "id": f"{alert.id}-{len(alert.steps)}",
            "event": event,
            "museum": collector.plan.name,
            "mode": collector.mode,
            "text": f"{collector.plan.name}{simulated}, alert {event}: {described['text']}",
            "alert": described,
        }
        self._waiting.append((alert.steps[-1].at, message))
        self._news.set()

    async def run(self) -> None:
        while self._url is None:
            await self._news.wait()
        left = await asyncio.to_thread(self._collector.store.documents.list, _KIND)
        self._stored = {document.name for document in left}
        newer = [entry for entry in self._waiting if entry[1]["id"] not in self._stored]
        self._waiting = deque([*((each.when, each.body) for each in left), *newer], MOST_WAITING)
        async with aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(total=TIMEOUT_SECONDS)) as session:
            while True:
                self._news.clear()
                while self._waiting:
                    await self._deliver_first(session, self._url)
                await self._news.wait()

    async def _deliver_first(self, session: aiohttp.ClientSession, url: str) -> None:
        first = made, message = self._waiting[0]
        pause, refusals = FIRST_PAUSE, 0
        while refusals < REFUSALS and self._collector.clock.now() - made < GIVE_UP_SECONDS:
            await self._match_store()
            status = await self._post(session, url, message)
            if 200 <= status < 300:
                break
            refusals += 300 <= status < 500 and status not in (408, 429)
            await self._pause(pause)
            pause = min(2 * pause, LONGEST_PAUSE)
        else:
            log.warning("The webhook never took message %s, which is dropped.", message["id"])
        if self._waiting and self._waiting[0] is first:
            self._waiting.popleft()
        await self._match_store()

    async def _pause(self, seconds: float) -> None:
        """Messages that come meanwhile are stored at once, in case the collector is stopped."""
        until = asyncio.get_running_loop().time() + seconds
        while True:
            try:
                async with asyncio.timeout_at(until):
                    await self._news.wait()
            except TimeoutError:
                return
            self._news.clear()
            await self._match_store()

    async def _post(self, session: aiohttp.ClientSession, url: str, message: Json) -> int:
        """The status of the reply, or 0 for none."""
        try:
            async with session.post(url, json=message, allow_redirects=False) as reply:
                status, problem = reply.status, f"it answers {reply.status}" if reply.status >= 300 else None
        except aiohttp.ClientSSLError:
            status, problem = 0, "its certificate is not trusted"
        except (aiohttp.ClientError, TimeoutError):
            status, problem = 0, "it does not answer"
        if problem and problem != self._problem:
            log.warning("The webhook fails: %s. Its messages are kept, and tried again.", problem)
        self._problem = problem
        return status

    async def _match_store(self) -> None:
        """A store that refuses does not stop delivery: the message may be about that very disk."""
        documents = self._collector.store.documents
        waiting = {message["id"]: (made, message) for made, message in self._waiting}
        for name in self._stored - waiting.keys():
            await _attempt(documents.delete, _KIND, name)
        for name, (made, message) in waiting.items():
            if name not in self._stored:
                beacon = message["alert"]["beacon"]
                await _attempt(documents.put, _KIND, name, message, "", made, 1, beacon and (beacon, made))
        self._stored = set(waiting)


async def _attempt(write: Callable[..., object], *arguments: object) -> None:
    with contextlib.suppress(StoreError):
        await asyncio.to_thread(write, *arguments)
