"""Keeps the receivers' last known state across a restart, and records their outages."""

import asyncio
import contextlib
from dataclasses import replace

from galleria_collector.core import Collector
from galleria_collector.errors import StoreError
from galleria_collector.live.receivers import DOWN
from galleria_collector.outages import SHORTEST_SECONDS, Outage, open_outages, save_outage

_KIND, _NAME = "status", "receivers"
_CHECK_SECONDS = 10.0
_SAVE_SECONDS = 30.0


class ReceiverLog:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._open = {outage.receiver: outage for outage in open_outages(collector.store)}
        self._saved = set(self._open)
        self._checking = asyncio.Lock()

    async def check(self) -> None:
        async with self._checking:
            await self._check()

    async def _check(self) -> None:
        collector = self._collector
        now = collector.clock.now()
        down = {name: state for name, state in collector.receivers.states(now).items() if state in DOWN}
        for name, state in down.items():
            last = None if state == "deaf" else collector.receivers.statuses[name].last_packet
            outage = self._open.setdefault(name, Outage(name, state, last or now))
            if name not in self._saved and now - outage.start >= SHORTEST_SECONDS:
                await asyncio.to_thread(save_outage, collector.store, outage)
                self._saved.add(name)
        for name in self._open.keys() - down.keys():
            if name in self._saved:
                await asyncio.to_thread(save_outage, collector.store, replace(self._open[name], end=now))
            self._saved.discard(name)
            del self._open[name]


async def prepare(collector: Collector) -> None:
    if saved := collector.store.documents.get(_KIND, _NAME):
        collector.receivers.restore(saved.body)


async def run(collector: Collector) -> None:
    log, loop = collector.state(ReceiverLog), asyncio.get_running_loop()
    saved = loop.time()
    try:
        while True:
            await log.check()
            if loop.time() - saved >= _SAVE_SECONDS:
                await asyncio.to_thread(
                    collector.store.documents.put, _KIND, _NAME, collector.receivers.saved()
                )
                saved = loop.time()
            await asyncio.gather(collector.clock.sleep(_CHECK_SECONDS), asyncio.sleep(0.2))
    except asyncio.CancelledError:
        with contextlib.suppress(StoreError):
            await asyncio.to_thread(collector.store.documents.put, _KIND, _NAME, collector.receivers.saved())
        raise
