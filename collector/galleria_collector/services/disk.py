"""Measures the disk for its alert."""

import asyncio

from galleria_collector.alerts.board import AlertBoard
from galleria_collector.clock import with_slack
from galleria_collector.core import Collector

_EVERY_SECONDS = 30.0


async def run(collector: Collector) -> None:
    store, clock = collector.store, collector.clock
    while True:
        free, used = await asyncio.to_thread(lambda: (store.free_bytes(), store.used_bytes()))
        collector.state(AlertBoard).disk.measure(clock.now(), free, used)
        await clock.sleep(with_slack(clock, _EVERY_SECONDS))
