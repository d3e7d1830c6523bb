"""The latest snapshot, for any number of readers. A slow one skips ahead, so nothing queues up for it."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from math import inf


class Feed:
    def __init__(self) -> None:
        self._text: Callable[[], str] = str
        self.readers = 0
        self._published = -inf
        self._closed = False
        self._changed = asyncio.Event()

    @property
    def text(self) -> str:
        """In the reader's language."""
        return self._text()

    @property
    def age(self) -> float:
        """Real seconds since the last snapshot."""
        return time.monotonic() - self._published

    def publish(self, text: Callable[[], str]) -> None:
        self._text, self._published = text, time.monotonic()
        changed, self._changed = self._changed, asyncio.Event()
        changed.set()

    def close(self) -> None:
        self._closed = True
        self._changed.set()

    async def follow(self, pause: float) -> AsyncIterator[str]:
        """Now, and after every change, with at least `pause` real seconds between."""
        while not self._closed:
            changed = self._changed
            yield self.text
            await asyncio.sleep(pause)
            await changed.wait()
