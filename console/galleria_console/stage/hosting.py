"""A real collector, fed by the demo or by a recording."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from galleria_analytics.files import DateRules, read_sightings
from galleria_analytics.rooms import load_model
from galleria_collector.calibration.models import adopt
from galleria_collector.clock import SimulatedClock
from galleria_collector.core import Collector, Mode
from galleria_collector.server import serve
from galleria_collector.store import Store
from galleria_console.stage.demo import Demo
from galleria_console.stage.playback import Script, play
from galleria_console.stage.recording import Recording
from galleria_floorplans import GalleriaError, Plan, load_plan, parse_plan


def demo_collector(data: Path, speed: float = 20, seed: int = 0) -> AbstractAsyncContextManager[Collector]:
    plan = load_plan("borghese")
    demo = Demo(plan, datetime.now(plan.zone).date(), seed)
    model = demo.learn_rooms()
    with Store.open(data, write=True) as store:
        adopt(store, model, "the demo", demo.start)
        demo.store_the_past(store, model)
    return _hosted(plan, data, "demo", demo, plan.receivers, SimulatedClock(demo.start, speed, paused=True))


def replay_collector(data: Path, order: Mapping[str, Any]) -> AbstractAsyncContextManager[Collector]:
    plan = parse_plan(order["plan"])
    model = load_model(Path(order["model"]), plan) if order["model"] else None
    sightings = read_sightings([Path(name) for name in order["files"]], plan, DateRules(**order["dates"]))
    files = ", ".join(order["files"])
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
        plan, data, "replay", recording, known, SimulatedClock(recording.start, order["speed"], paused=True)
    )


@asynccontextmanager
async def _hosted(
    plan: Plan, data: Path, mode: Mode, script: Script, receivers: Iterable[str], clock: SimulatedClock
) -> AsyncIterator[Collector]:
    async with serve(plan, data, clock=clock, mode=mode) as collector, asyncio.TaskGroup() as tasks:
        keys = collector.credentials.enroll_all(tuple(receivers))
        playing = tasks.create_task(_play_to_the_end(script, collector, keys, clock))
        yield collector
        playing.cancel()


async def _play_to_the_end(
    script: Script, collector: Collector, keys: Mapping[str, str], clock: SimulatedClock
) -> None:
    since = clock.now()
    clock.set(paused=False)
    await play(script, collector.url, keys, clock, since)
    collector.live.extras["ended"] = True
    clock.set(paused=True)
