"""Keeps the receivers' last known state across a restart, and records their outages."""

import asyncio
from dataclasses import asdict, replace

from galleria_collector.collector import Collector
from galleria_collector.features.receivers.records import SHORTEST_SECONDS, Outage, open_outages, save_outage
from galleria_collector.live.receivers import DOWN, Status

_KIND, _NAME = "status", "receivers"
_SAVE_SECONDS = 30.0


class ReceiverLog:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._open = {outage.receiver: outage for outage in open_outages(collector.store)}
        self._saved = set(self._open)

    def check(self) -> None:
        """With each picture, so that a day read again has the same gaps as the live estimate had."""
        store, receivers, now = self._collector.store, self._collector.receivers, self._collector.clock.now()
        down = {name: state for name, state in receivers.states().items() if state in DOWN}
        for name, state in down.items():
            silence = None if state == "deaf" else receivers.silence(name)
            outage = self._open.setdefault(name, Outage(name, state, now - (silence or 0.0)))
            if name not in self._saved and now - outage.start >= SHORTEST_SECONDS:
                save_outage(store, outage)
                self._saved.add(name)
        for name in self._open.keys() - down.keys():
            outage = self._open.pop(name)
            if name in self._saved:
                heard = now - (receivers.silence(name) or 0.0)
                # The clock may have been set back meanwhile.
                save_outage(store, replace(outage, end=max(heard, outage.start)))
                self._saved.remove(name)


async def restore(collector: Collector) -> None:
    collector.live.watchers["the log of outages"] = lambda: collector.state(ReceiverLog).check()
    if saved := collector.store.documents.get(_KIND, _NAME):
        collector.receivers.restore({name: Status(**status) for name, status in saved.body.items()})
        if not collector.plan.receivers and saved.when:
            collector.receivers.off_for = collector.clock.now() - saved.when


async def keep_logging(collector: Collector) -> None:
    try:
        while True:
            await asyncio.sleep(_SAVE_SECONDS)
            save(collector)
    finally:
        save(collector)


def save(collector: Collector) -> None:
    statuses = {name: asdict(status) for name, status in collector.receivers.to_store().items()}
    collector.store.documents.put_soon(_KIND, _NAME, statuses, when=collector.clock.now())
