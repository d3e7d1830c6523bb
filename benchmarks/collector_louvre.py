"""A museum of the Louvre's size, in real time, on a real collector process with no trained model.

Synthetic: 400 rooms and receivers, and 8,000 beacons that change room every five minutes on average. Each
receiver posts about 100 sightings every 5 s. A beacon is right if it is shown in a room that it was in during
the last 10 s. The age of the counts is that of the newest snapshot, plus the 5 s a sighting may wait for its
packet.

A console follows the stream throughout. Yesterday's visits are in the store and one room is over its
capacity, so the collector starts all its own jobs: forecasts, advice, odd visits and learning the site.

The start lasts until its first forecast, for which the twin is fitted once a day. Then comes an ordinary day,
of 300 s or as many as an argument gives. Then a process spins beside it. Last, every receiver also drains an
hour's backlog as fast as the collector lets it.
"""

import asyncio
import itertools
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter, deque
from datetime import datetime
from pathlib import Path

import aiohttp
import numpy as np
import psutil
from _louvre import (
    BEACONS,
    NAMES,
    NEXT_DOOR,
    RECEIVERS,
    ROOMS,
    Line,
    collector_in,
    heard_in,
    plan_text,
    request,
)

from galleria_collector.store import Store
from galleria_floorplans import parse_plan
from galleria_sim.twin import Entries, fit_twin

STEADY_SECONDS, BESIDE_SECONDS, DRAIN_SECONDS = 300, 30, 20
STAY_SECONDS = 300
CROWDED_ROOM, CROWD = 105, 30
VISITS_YESTERDAY = 13_000


class Museum:
    def __init__(self, collector, keys: dict[str, str], session: aiohttp.ClientSession) -> None:
        self.collector, self.keys, self.session = collector, keys, session
        self.random = np.random.default_rng(0)
        self.places = deque([self.random.permutation(BEACONS) % ROOMS], maxlen=11)
        self.places[0][:CROWD] = CROWDED_ROOM
        self.waits: list[float] = []
        self.ages: list[float] = []
        self.refused = self.drained = self.megabytes = 0
        self.process, self.counted_at = psutil.Process(collector.process.pid), time.time()
        self.ids = map(str, itertools.count())

    async def get(self, path: str) -> dict:
        async with self.session.get(path) as reply:
            return await reply.json()

    async def walk(self) -> None:
        while True:
            await asyncio.sleep(1)
            here = self.places[-1]
            onward = NEXT_DOOR[here, self.random.integers(4, size=BEACONS)]
            onward[:CROWD] = CROWDED_ROOM
            self.places.append(np.where(self.random.random(BEACONS) < 1 / STAY_SECONDS, onward, here))

    async def report(self, room: int) -> None:
        name, line = RECEIVERS[room], Line(self.collector.port)
        for due in itertools.count(time.monotonic() + 5 * room / ROOMS, 5):
            await asyncio.sleep(due - time.monotonic())
            heard = heard_in(room, self.places[-1], time.time(), self.random)
            began = time.monotonic()
            self.refused += await line.post(request(name, self.keys[name], next(self.ids), heard)) != 200
            self.waits.append(time.monotonic() - began)

    async def drain(self, room: int) -> None:
        name, line = RECEIVERS[room], Line(self.collector.port)
        heard = heard_in(room, self.places[0], time.time() - 3600, self.random)
        await asyncio.sleep(room / ROOMS)
        for turn in range(720):
            old = [(beacon, rssi, moment + 5 * turn) for beacon, rssi, moment in heard]
            while await line.post(request(name, self.keys[name], f"old-{turn}", old)) == 429:
                await asyncio.sleep(1)
            self.drained += len(old)
            await asyncio.sleep(0.05)

    async def watch(self) -> None:
        """As a console does. The counts are oldest just before the next ones come."""
        async with self.session.ws_connect("/v1/stream") as stream:
            async for message in stream:
                self.ages.append(self.age())
                self.counted_at = datetime.fromisoformat(message.json()["now"]).timestamp()
                resident = sum(each.memory_info().rss for each in (self.process, *self.process.children()))
                self.megabytes = max(self.megabytes, resident / 1e6)
        raise ConnectionError("The collector closed the stream.")

    def age(self) -> float:
        return time.time() - self.counted_at + 5

    def processor_seconds(self) -> np.ndarray:
        """Of the collector, and of its workers, also those that have ended."""
        own, workers = self.process.cpu_times(), [each.cpu_times() for each in self.process.children()]
        living = sum(each.user + each.system for each in workers)
        return np.array([own.user + own.system, own.children_user + own.children_system + living])

    async def jobs_done(self) -> Counter[str]:
        async with self.session.get("/metrics") as reply:
            found = re.findall(r'jobs_total{kind="(\w+)",state="done"} (\d+)', await reply.text())
        return Counter({kind: int(count) for kind, count in found})

    async def share_right(self) -> float:
        """Of the beacons in a sample of rooms; one that is shown nowhere, or somewhere else, is wrong."""
        right = wrong = 0
        rooms, lately = self.random.choice(ROOMS, 50, replace=False), np.array(self.places)
        replies = await asyncio.gather(*(self.get(f"/v1/rooms/r{room}") for room in rooms))
        for room, reply in zip(rooms, replies, strict=True):
            shown, there = {who["beacon"] for who in reply["present"]}, lately == room
            ever, always = (
                {NAMES[beacon] for beacon in np.flatnonzero(was)} for was in (there.any(0), there.all(0))
            )
            right += len(shown & ever)
            wrong += max(len(shown - ever), len(always - shown))
        return right / (right + wrong)

    async def forecast(self) -> str:
        began = time.monotonic()
        async with self.session.post("/v1/jobs", json={"kind": "forecast"}) as reply:
            job = await reply.json()
        while job.get("state") in ("queued", "running"):
            job = await self.get(f"/v1/jobs/{job['id']}?wait=30")
        return job["error"] or f"{time.monotonic() - began:.1f} s"

    def tell(self, part: str, right: float, wait_target: float = 0.1) -> None:
        wait, age = np.percentile(self.waits, 99), max(*self.ages, self.age())
        print(part)
        print(
            f"  receipt in {wait:.3f} s at the 99th percentile "
            f"(target {wait_target}, ratio {wait / wait_target:.2f}); median {np.median(self.waits):.3f} s"
        )
        print(f"  {len(self.waits):,} live packets, {self.refused} refused")
        print(f"  counts at most {age:.1f} s old (target 10, ratio {age / 10:.2f})")
        print(f"  {right:.1%} of beacons right (target 98%)")
        print(f"  {self.megabytes:.0f} MB resident with its workers (target 1,000)")
        self.begin()

    def begin(self) -> None:
        self.waits, self.ages, self.refused, self.megabytes = [], [], 0, 0


async def starting(museum: Museum) -> None:
    began = time.monotonic()
    async with asyncio.timeout(600):
        while not (await museum.jobs_done())["keep_forecast"]:
            await asyncio.sleep(5)
    museum.tell(f"The start, for {time.monotonic() - began:.0f} s (synthetic)", await museum.share_right())
    print(f"  {museum.processor_seconds().sum():.0f} s of the processor")


async def ordinary_day(museum: Museum, seconds: float) -> None:
    jobs, before, began = await museum.jobs_done(), museum.processor_seconds(), time.monotonic()
    museum.begin()
    await asyncio.sleep(seconds)
    own, workers = (museum.processor_seconds() - before) / (time.monotonic() - began)
    jobs = await museum.jobs_done() - jobs
    museum.tell(f"An ordinary day, for {seconds:g} s", await museum.share_right())
    print(
        f"  {own + workers:.3f} of a core (target 0.3, ratio {(own + workers) / 0.3:.2f}): "
        f"the collector {own:.3f}, its workers {workers:.3f}"
    )
    print(f"  jobs that it started: {', '.join(f'{count} {kind}' for kind, count in jobs.items()) or 'none'}")
    print(f"  a forecast on request: {await museum.forecast()} (target 10)")


async def beside_a_busy_core(museum: Museum) -> None:
    museum.begin()
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as spinner:
        try:
            await asyncio.sleep(BESIDE_SECONDS)
            share = psutil.Process(spinner.pid).cpu_times().user / BESIDE_SECONDS
            museum.tell(f"Beside a process that spun on {share:.2f} of a core", await museum.share_right())
        finally:
            spinner.kill()


async def measure(collector, keys: dict[str, str], seconds: float) -> None:
    headers = {"Authorization": f"Bearer {collector.token}"}
    async with aiohttp.ClientSession(collector.url, headers=headers) as session, asyncio.TaskGroup() as group:
        museum = Museum(collector, keys, session)
        work = museum.walk(), museum.watch(), *map(museum.report, range(ROOMS))
        tasks = list(map(group.create_task, work))
        await starting(museum)
        await ordinary_day(museum, seconds)
        await beside_a_busy_core(museum)
        tasks += map(group.create_task, map(museum.drain, range(ROOMS)))
        await asyncio.sleep(DRAIN_SECONDS)
        rate = museum.drained / DRAIN_SECONDS
        museum.tell("While every receiver drains an hour's backlog", await museum.share_right(), 0.5)
        print(f"  the backlog arrives {rate / 8000:.1f} times as fast as it was heard")
        for task in tasks:
            task.cancel()


def store_yesterday(data: Path) -> None:
    """Six hours of arrivals around this time of day, which keep about as many inside as there are beacons."""
    plan, random, then = parse_plan(plan_text()), np.random.default_rng(0), time.time() - 86_400
    twin, entered = fit_twin(None, plan), np.sort(then + 3600 * random.uniform(-3, 3, VISITS_YESTERDAY))
    entrances = twin.habits.draw_entrances(VISITS_YESTERDAY, random)
    visits = twin.walk(Entries(entered, entrances, np.full(VISITS_YESTERDAY, then + 7 * 3600)), random)
    with Store.open(data, write=True) as store:
        store.visits.save(visits, plan)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        collector, keys = collector_in(Path(folder))
        store_yesterday(collector.data)
        with collector:
            asyncio.run(measure(collector, keys, float(sys.argv[1]) if sys.argv[1:] else STEADY_SECONDS))
            collector.kill()
            began = time.monotonic()
            collector.start()
            print(f"Back after a kill in {time.monotonic() - began:.1f} s")


if __name__ == "__main__":
    main()
