"""Group commit: all the packets that arrive during one write to the disk, or just after, share the next."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from galleria_collector.errors import StoreBusy, StoreError
from galleria_collector.ingest.commits import Commits
from galleria_collector.ingest.gathering import Gathering
from galleria_collector.ingest.parsing import Packet
from galleria_collector.store.database import Database
from galleria_collector.store.locks import PAUSE_SECONDS
from galleria_collector.store.pending import LOCKED_SECONDS

log = logging.getLogger(__name__)

_Result = TypeVar("_Result")
_RETRY_SECONDS = 2.0
_HUNG_SECONDS = 15.0


class PacketWriter:
    def __init__(self, database: Database) -> None:
        self.waiting_sightings = 0
        self._failure: str | None = None
        self._writing_since: float | None = None
        self._locked_since: float | None = None
        self._database = database
        self._waiting: list[tuple[Packet, asyncio.Future[bool]]] = []
        self._wake = asyncio.Event()
        self._closing = False
        self._gathering = Gathering()
        self._thread = ThreadPoolExecutor(1, "writer")

    @property
    def failure(self) -> str | None:
        """Why packets cannot be stored, until they can."""
        if self._writing_since is not None and time.monotonic() - self._writing_since > _HUNG_SECONDS:
            return f"The disk of {self._database.path} does not answer. Check that it is sound."
        return self._failure

    async def open(self) -> None:
        self._commits = await self._on_thread(lambda: Commits(self._database.path))
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        self._closing = True
        self._wake.set()
        try:
            await self._task
        finally:
            await self._on_thread(self._commits.close)
            self._thread.shutdown()

    async def store(self, packet: Packet) -> bool:
        """Returns once the packet is on disk: False if it was there already."""
        stored = asyncio.get_running_loop().create_future()
        self._waiting.append((packet, stored))
        self.waiting_sightings += len(packet) + 1
        self._gathering.arrived(packet.receiver, now := time.monotonic())
        if len(self._waiting) == 1 or not self._gathering.seconds_left(now):
            self._wake.set()
        return bool(await stored)

    async def _run(self) -> None:
        while not self._closing or self._waiting:
            await self._woken_within(_RETRY_SECONDS if self._failure else None)
            if not self._closing and (seconds := self._gathering.seconds_left(time.monotonic())):
                self._wake.clear()
                await self._woken_within(seconds)
            self._writing_since = time.monotonic()
            # Polled, since waiting for a thread's lock would stop the event loop.
            while not self._database.write_lock.acquire(blocking=False):
                await asyncio.sleep(0.002)
            try:
                if not self._closing:
                    self._wake.clear()
                batch, self._waiting = self._waiting, []
                self._gathering.committing(time.monotonic())
                if batch:
                    await self._settle(batch)
                elif self._failure:
                    await self._try_the_disk()
            finally:
                self._database.write_lock.release()
                self._writing_since = None
            await asyncio.sleep(0 if self._locked_since is None else PAUSE_SECONDS)

    async def _woken_within(self, seconds: float | None) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._wake.wait()

    async def _settle(self, batch: list[tuple[Packet, asyncio.Future[bool]]]) -> None:
        try:
            fresh = await self._on_thread(lambda: self._commits.commit([packet for packet, _ in batch]))
        except Exception as error:
            if isinstance(error, StoreBusy) and self._lock_may_be_brief():
                self._waiting[:0] = batch
                self._wake.set()
                return
            self._fail(error)
            for _, stored in batch:
                if not stored.done():
                    stored.set_exception(StoreError(self._failure))
        else:
            if any(fresh):
                self._recover()
            for (_, stored), is_fresh in zip(batch, fresh, strict=True):
                if not stored.done():
                    stored.set_result(is_fresh)
        self._locked_since = None
        self.waiting_sightings -= sum(len(packet) + 1 for packet, _ in batch)

    def _lock_may_be_brief(self) -> bool:
        """Once the store is known to be locked, packets are refused at once."""
        self._locked_since = self._locked_since or time.monotonic()
        return self._failure is None and time.monotonic() - self._locked_since < LOCKED_SECONDS

    async def _try_the_disk(self) -> None:
        """So that the collector is seen to be well again even before a packet comes."""
        with contextlib.suppress(StoreError):
            await self._on_thread(self._commits.try_the_disk)
            self._recover()

    def _recover(self) -> None:
        if self._failure:
            log.warning("Packets can be stored again.")
        self._failure = None

    def _fail(self, error: Exception) -> None:
        if str(error) != self._failure:
            expected = isinstance(error, StoreError)
            log.error("Refusing packets, so receivers keep them: %s", error, exc_info=not expected)
        self._failure = str(error)

    async def _on_thread(self, work: Callable[[], _Result]) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)
