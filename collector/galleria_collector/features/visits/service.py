"""Stores finished visits as the day goes, and has periods rebuilt when sightings come late."""

import asyncio
import logging
import sqlite3
import time

import numpy as np

from galleria_analytics.visits import Visits
from galleria_collector.clock import with_slack
from galleria_collector.collector import Collector
from galleria_collector.features.visits.changes import VisitChanges
from galleria_collector.features.visits.jobs import rebuild
from galleria_collector.features.visits.recorder import SLACK_SECONDS, Span, VisitRecorder
from galleria_collector.http.bodies import Period
from galleria_floorplans import GalleriaError

log = logging.getLogger(__name__)
EVERY_SECONDS = 1.0
RECORDING_REST, REBUILDING_REST = 20, 5
"""Each rests this many times as long as it last took, so that it never crowds out ingest."""
QUICK_SECONDS = 10.0
RETRY_SECONDS = 60.0


async def keep_recording(collector: Collector) -> None:
    live, clock = collector.live, collector.clock
    tracked_from = await live.with_tracker(lambda tracker: tracker.first_heard)
    recorder = await asyncio.to_thread(
        VisitRecorder,
        collector.store,
        collector.plan,
        collector.state(VisitChanges),
        tracked_from,
        clock.now(),
    )
    rebuilding: asyncio.Task[None] | None = None
    try:
        while True:
            began = time.monotonic()
            await _record(collector, recorder)
            if recorder.to_rebuild and (rebuilding is None or rebuilding.done()):
                rebuilding = asyncio.create_task(_rebuild(collector, recorder, recorder.to_rebuild))
            await asyncio.sleep(max(EVERY_SECONDS, min(30.0, RECORDING_REST * (time.monotonic() - began))))
    finally:
        if rebuilding is not None:
            rebuilding.cancel()


async def _record(collector: Collector, recorder: VisitRecorder) -> None:
    late, clock = collector.ingest.take_late(), collector.clock
    # On a clock that runs fast, a moment's delay in the machine makes every packet look late.
    if late and (clock.speed <= 1 or clock.now() - late[0] > with_slack(clock, SLACK_SECONDS)):
        recorder.note_late(late)
    finished, tracked_from = await collector.live.with_tracker(lambda t: (t.take_finished(), t.first_heard))
    visitors = _without(finished, collector.live.ignored)
    try:
        await asyncio.to_thread(recorder.record, visitors, tracked_from, collector.clock.now())
    except (GalleriaError, sqlite3.Error) as error:
        if len(visitors):
            log.warning("Finished visits could not be stored, and will be rebuilt: %s", error)
            recorder.note_late((float(visitors.entered.min()), float(visitors.left.max())))


async def _rebuild(collector: Collector, recorder: VisitRecorder, span: Span) -> None:
    began, additions = time.monotonic(), recorder.additions
    period = Period(start=collector.iso(span[0] - 1), end=collector.iso(span[1] + 1))
    try:
        await collector.jobs.run_in_background(rebuild, period)
    except GalleriaError as error:
        log.warning("Visits could not be rebuilt, which will be tried again: %s", error)
        await asyncio.sleep(RETRY_SECONDS)
        return
    if recorder.additions == additions:
        recorder.to_rebuild = None
    took = time.monotonic() - began
    await asyncio.sleep(REBUILDING_REST * took if took > QUICK_SECONDS else took)


def _without(visits: Visits, beacons: frozenset[str]) -> Visits:
    return visits.select(np.array([beacon not in beacons for beacon in visits.beacons], dtype=bool))
