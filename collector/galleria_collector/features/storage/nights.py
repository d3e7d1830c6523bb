"""Each night the collector archives the day, and wipes what retention has deleted."""

import asyncio
import logging
from datetime import time, timedelta
from math import inf

from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.storage.jobs import FinishedDays, archive
from galleria_collector.store.archive.moving import has_finished_days
from galleria_collector.store.space import wipe
from galleria_floorplans import GalleriaError, Plan

log = logging.getLogger(__name__)

AT = time(3)
NIGHT_SECONDS = 2 * 3600.0
SETTLED_SECONDS = 3600.0
"""A collector that was off at night catches up once it has run this long."""
_LOOK_EVERY_SECONDS = 60.0
_RETRY_SECONDS = 1800.0


class Nights:
    def __init__(self, collector: Collector) -> None:
        self.done_at = -inf
        self.failure: str | None = None
        """Why the last try failed, until one succeeds."""


async def keep_archiving(collector: Collector) -> None:
    clock, nights = collector.clock, collector.state(Nights)
    started = clock.monotonic()
    while True:
        await clock.sleep(with_slack(clock, _RETRY_SECONDS if nights.failure else _LOOK_EVERY_SECONDS))
        now = clock.now()
        due = _last_due(collector.plan, now)
        may_start = now - due < NIGHT_SECONDS or clock.monotonic() - started >= SETTLED_SECONDS
        if may_start and not due <= nights.done_at <= now:
            try:
                await _archive(collector, now)
            except GalleriaError as error:
                log.error("Archiving failed, and will be tried again: %s", error)
                nights.failure = str(error)
            else:
                nights.done_at, nights.failure = now, None


def _last_due(plan: Plan, now: float) -> float:
    today = plan.local(now).date()
    due = plan.moment(today, AT)
    return due if due <= now else plan.moment(today - timedelta(days=1), AT)


async def _archive(collector: Collector, now: float) -> None:
    store = collector.store
    if await asyncio.to_thread(has_finished_days, store, collector.plan, now):
        moved = await collector.jobs.run_in_background(archive, FinishedDays())
        log.info("Archived %d sightings.", moved["sightings"])
    # Not in the job: packets wait longer for their own process before that is an alert.
    await asyncio.to_thread(wipe, store, may_pause=False)
