"""Deletes what is older than the museum chose to keep. By default that is nothing."""

import asyncio
import logging

from galleria_collector.collector import Collector
from galleria_collector.errors import StoreBusy
from galleria_collector.store.erasure import Retention, expire
from galleria_collector.store.locks import waiting_at_most
from galleria_collector.store.pending import LOCKED_SECONDS
from galleria_collector.store.space import Wipe, wipe

log = logging.getLogger(__name__)

_EVERY_SECONDS, _RETRY_SECONDS = 3600.0, 60.0


async def keep_expiring(collector: Collector) -> None:
    """Wipes only the first time. From then on that waits for the night, since packets must wait for it."""
    wiped = False
    while collector.retention != Retention():
        try:
            # A long wait for another program would also hold up the collector's stop.
            with waiting_at_most(LOCKED_SECONDS):
                await _expire(collector)
                if not wiped:
                    wiped = await asyncio.to_thread(wipe, collector.store, may_pause=False) is not Wipe.IN_USE
        except StoreBusy as error:
            log.warning("Old data will be deleted later. %s", error)
            await collector.clock.sleep(_RETRY_SECONDS)
        else:
            await collector.clock.sleep(_EVERY_SECONDS)


async def _expire(collector: Collector) -> None:
    steps, deleted = expire(collector.store, collector.retention, collector.clock.now()), 0
    while (rows := await asyncio.to_thread(next, steps, -1)) >= 0:
        deleted += rows
    if deleted:
        log.info("Deleted %d sightings and visits that were past their retention.", deleted)
