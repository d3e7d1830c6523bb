"""Learning the site as the day goes on. The work is done in a worker process, beside ingest."""

import asyncio
import logging
import time
from math import inf

from typing_extensions import TypedDict

from galleria_analytics.rooms.frames import resample
from galleria_analytics.rooms.lessons import lesson
from galleria_analytics.rooms.outages import with_outages
from galleria_collector.collector import Collector
from galleria_collector.features.calibration import learned
from galleria_collector.features.calibration.service import Calibration
from galleria_collector.http.bodies import Body
from galleria_collector.jobs.task import Job, task
from galleria_floorplans import GalleriaError

log = logging.getLogger(__name__)
LOOK_EVERY_SECONDS = 2.0
REST = 50
"""Once something is learned, it rests this many times as long as a lesson took, to spare the processor."""
_MOST_HASTE = 5
"""A clock that runs fast shortens the rest, but by no more than this factor."""
FEWEST_NEW_SIGHTINGS = 200


class Lesson(Body):
    """A lesson takes the latest sightings, so it has no parameters."""


class LessonLearned(TypedDict):
    """`learned` is False if what was known rests on more, or if too few beacons moved."""

    learned: bool


@task("learn", writes=True)
def learn(job: Job, params: Lesson) -> LessonLearned:
    """Learns the site from the latest sightings, with no labels. The collector runs it by itself."""
    store, plan = job.store, job.plan
    reset = learned.stamps(store).get(learned.RESET, -inf)
    # A clock that was set back leaves the reset in the future, where it must not stop all learning.
    since = max(reset if reset <= job.now else -inf, learned.placed_since(store, plan))
    known = learned.stored_site(store, plan)
    frames = with_outages(resample(learned.latest_sightings(store, since, job.now), plan), plan)
    site = lesson(frames, plan, known, job.progress)
    if site is None or site is known or learned.stamps(store).get(learned.RESET, -inf) != reset:
        return {"learned": False}
    learned.keep(store, site, job.now)
    return {"learned": True}


async def keep_learning(collector: Collector) -> None:
    calibration, clock = collector.state(Calibration), collector.clock
    heard_until = -inf
    while True:
        await asyncio.sleep(LOOK_EVERY_SECONDS)
        now = clock.now()
        if calibration.seconds_to_lesson() or clock.paused or not calibration.learns:
            continue
        stored = collector.store.sightings
        since = heard_until if heard_until <= now else -inf
        if await asyncio.to_thread(stored.start_of_last, FEWEST_NEW_SIGHTINGS, since, now) == since:
            continue
        heard_until, began = now, time.monotonic()
        calibration.last_lesson, calibration.in_lesson = clock.monotonic(), True
        try:
            await collector.jobs.run_in_background(learn, Lesson())
            await calibration.follow_model()
        except GalleriaError as error:
            log.warning("The site could not be learned, which will be tried again: %s", error)
        finally:
            calibration.in_lesson = False
        rest = REST * (time.monotonic() - began) / min(max(clock.speed, 1), _MOST_HASTE)
        calibration.rest_until = time.monotonic() + rest
