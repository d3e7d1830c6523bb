"""A real collector, fed by the demo or by a recording."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from datetime import datetime
from pathlib import Path

from galleria_analytics.files import DateRules, read_sightings
from galleria_analytics.people.evidence import Counts
from galleria_analytics.rooms import load_model
from galleria_analytics.visits import Visits
from galleria_collector.clock import SimulatedClock
from galleria_collector.collector import Collector, Mode
from galleria_collector.features.calibration.models import adopt
from galleria_collector.features.people.service import People
from galleria_collector.server import serve
from galleria_collector.store import Store
from galleria_console.demo.launch import ReplaySettings
from galleria_console.demo.playback import Script, play
from galleria_console.demo.recording import Recording
from galleria_console.demo.simulated_days import Demo, demo_plan, store_counts
from galleria_floorplans import GalleriaError, Plan, parse_plan


@asynccontextmanager
async def demo_collector(data: Path, speed: float = 20, seed: int = 0) -> AsyncIterator[Collector]:
    plan = demo_plan()
    demo = Demo(plan, datetime.now(plan.zone).date(), seed)
    model = demo.learn_rooms()
    with Store.open(data, write=True) as store:
        adopt(store, model, "the demo", demo.start)
        demo.store_this_morning(store)
    clock = SimulatedClock(demo.start, speed, paused=True)
    async with _hosted(plan, data, "demo", demo, plan.receivers, clock) as collector:
        # The days before arrive over the first seconds, so that the console need not wait for them.
        storing = asyncio.create_task(_store_all(demo.earlier_slots(model), collector))
        counting = asyncio.create_task(_keep_counting(demo, collector))
        try:
            yield collector
        finally:
            storing.cancel()
            counting.cancel()


async def _store_all(slots: Iterator[tuple[Visits, Counts]], collector: Collector) -> None:
    while (slot := await asyncio.to_thread(next, slots, None)) is not None:
        await asyncio.to_thread(collector.store.visits.save, slot[0], collector.plan)
        await asyncio.to_thread(store_counts, collector.store, collector.plan, slot[1])


async def _keep_counting(demo: Demo, collector: Collector) -> None:
    """The gate, the door counters and the desk report as each minute ends."""
    clock, since = collector.clock, demo.start
    while True:
        await clock.sleep(60 - clock.now() % 60)
        counts, since = demo.counted(since, now := clock.now()), now
        if counts.size:
            await asyncio.to_thread(store_counts, collector.store, collector.plan, counts)
            await collector.state(People).supply()


def replay_collector(data: Path, settings: ReplaySettings) -> AbstractAsyncContextManager[Collector]:
    plan = parse_plan(settings["plan"])
    model = load_model(Path(settings["model"]), plan) if settings["model"] else None
    sightings = read_sightings(
        [Path(name) for name in settings["files"]], plan, DateRules(**settings["dates"])
    )
    files = ", ".join(settings["files"])
    if not len(sightings):
        raise GalleriaError(f"{files}: there are no sightings to replay.")
    if not (known := [name for name in sightings.receivers if name in plan.receivers]):
        raise GalleriaError(
            f"{files}: none of its receivers ({', '.join(sightings.receivers[:5])}) is in the plan of "
            f"{plan.name}. Give the plan that it was recorded under."
        )
    recording = Recording(sightings)
    if model is not None:
        with Store.open(data, write=True) as store:
            adopt(store, model, "the replay", recording.start)
    return _hosted(
        plan,
        data,
        "replay",
        recording,
        known,
        SimulatedClock(recording.start, settings["speed"], paused=True),
    )


@asynccontextmanager
async def _hosted(
    plan: Plan, data: Path, mode: Mode, script: Script, receivers: Iterable[str], clock: SimulatedClock
) -> AsyncIterator[Collector]:
    async with serve(plan, data, clock=clock, mode=mode) as collector:
        keys = collector.credentials.enroll_all(tuple(receivers))
        playing = asyncio.create_task(_play_to_the_end(script, collector, keys, clock))
        try:
            yield collector
        finally:
            playing.cancel()
            with suppress(asyncio.CancelledError):
                await playing


async def _play_to_the_end(
    script: Script, collector: Collector, keys: Mapping[str, str], clock: SimulatedClock
) -> None:
    since = clock.now()
    clock.set(paused=False)
    await play(script, collector.url, keys, clock, since)
    collector.live.ended = True
    clock.set(paused=True)
