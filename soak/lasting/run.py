"""Plays a scene to a real collector with a real console attached, and measures both in each period."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, aclosing, suppress
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from benchmarks._louvre import Line, request
from galleria_collector.auth.credentials import Credentials
from galleria_collector.store import Store
from galleria_collector.store.database import FILE
from galleria_console.client import Client
from galleria_receiver.packet import packet_ids
from soak.lasting.crowds import Scene, Step
from soak.lasting.flatness import Period, early_and_late, growing
from soak.lasting.hosts import host_collector, host_console, received
from soak.processes import FORKS, Child, SoakFailure
from tests.support.collector import until

_PATIENCE_SECONDS = 120


class Host:
    def __init__(self, log: Path, function: Callable[..., None], *arguments: object) -> None:
        self._pipe, its_end = FORKS.Pipe()
        with its_end:
            self.child = Child(log, function, its_end, *arguments)
        self.process = psutil.Process(self.child.pid)

    async def ask(self, *order: object) -> Any:
        self._pipe.send(order)
        return await self.answer()

    async def answer(self) -> Any:
        try:
            return await asyncio.wait_for(received(self._pipe), _PATIENCE_SECONDS)
        except (EOFError, OSError):
            raise SoakFailure(f"A process died or hung:\n{self.child.output[-4000:]}") from None

    def seconds(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in (self.process, *self.process.children()))

    async def aclose(self) -> None:
        self._pipe.close()
        with suppress(TimeoutError):
            await asyncio.wait_for(self.child.ended(), 30)
        self.child.kill()


class Player:
    def __init__(self, scene: Scene, data: Path, collector: Host, console: Host, client: Client) -> None:
        self.now, self.sightings = scene.start, 0
        self._data, self._collector, self._console, self._client = data, collector, console, client
        self._keys = Credentials(data).enroll_all(scene.plan.receivers)
        self._ids = {name: packet_ids() for name in self._keys}
        self._lines = {name: Line(int(client.url.rpartition(":")[2])) for name in self._keys}

    async def play(self, steps: Iterator[Step]) -> Period:
        """The median of each measure over the steps that had visitors, and the log at its largest."""
        samples: defaultdict[str, list[float]] = defaultdict(list)
        log = 0
        for step in steps:
            tick = await self._step(step)
            log = max(log, (self._data / f"{FILE}-wal").stat().st_size)
            if any(step.heard.values()):
                for name, value in (tick | self._held()).items():
                    samples[name].append(value)
        await until(self._console_is_current)
        workers = sum(each.memory_info().rss for each in self._collector.process.children())
        medians = {name: median(values) for name, values in samples.items()}
        return medians | {"workers' memory, MB": workers / 1e6, "write-ahead log, MB": log / 1e6}

    async def _step(self, step: Step) -> dict[str, float]:
        await self._collector.ask("advance", step.end - self.now)
        self.now = step.end
        statuses = await asyncio.gather(
            *(
                self._lines[name].post(
                    request(name, self._keys[name], next(self._ids[name]), heard, self.now)
                )
                for name, heard in step.heard.items()
            )
        )
        if set(statuses) != {200}:
            raise SoakFailure(f"Packets were answered with {sorted(set(statuses))}.")
        self.sightings += sum(map(len, step.heard.values()))
        seconds, blocks, failures = await self._collector.ask("tick", None)
        if failures:
            raise SoakFailure(f"Parts of the collector failed: {failures}")
        if step.gate:
            await self._client.post("/v1/counts", {"rows": step.gate})
        for _ in range(step.forecasts):
            await self._client.run_job("forecast", {})
        if step.keys:
            await self._console.ask(*step.keys)
        return {"tick, ms": 1000 * seconds, "collector's objects, thousands": blocks / 1000}

    def _held(self) -> dict[str, float]:
        held = {}
        for name, host in (("collector's", self._collector), ("console's", self._console)):
            held[f"{name} memory, MB"] = host.process.memory_info().rss / 1e6
            held[f"{name} descriptors"] = host.process.num_fds()
        return held

    async def _console_is_current(self) -> bool:
        return await self._console.ask() >= self.now - 1


async def run_lasting(folder: Path, scene: Scene) -> None:
    data, periods = folder / "data", []
    folder.mkdir(parents=True)
    async with AsyncExitStack() as stack:
        setting = (scene.plan.source, data, scene.start, scene.speed)
        collector = await stack.enter_async_context(
            aclosing(Host(folder / "collector.log", host_collector, *setting))
        )
        address = await collector.answer()
        console = await stack.enter_async_context(
            aclosing(Host(folder / "console.log", host_console, *address))
        )
        await console.answer()
        client = Client(*address)
        stack.push_async_callback(client.close)
        player = Player(scene, data, collector, console, client)
        for number, steps in enumerate(scene.periods, 1):
            periods.append(await player.play(steps))
            if number == 1:
                print("Each period:", "; ".join(periods[0]))
            print(f"{number:>4}", *(f"{value:8.1f}" for value in periods[-1].values()), flush=True)
        print(f"Processor time: collector {collector.seconds():,.0f} s, console {console.seconds():,.0f} s.")
    for name, (early, late) in early_and_late(periods).items():
        print(f"{name:<26}{early:8.1f} early,{late:8.1f} late; ratio {late / early:.2f}")
    faults = growing(periods) + _unfinished(data, scene, player.sightings)
    faults += [host.child.output for host in (collector, console) if "Traceback" in host.child.output]
    if faults:
        raise SoakFailure("\n".join(faults))


def _unfinished(data: Path, scene: Scene, sent: int) -> list[str]:
    """A collector that did not do its work would be flat too."""
    with Store.open(data) as store:
        stored, visits = store.sightings.count(), store.visits.count()
        forecasts = len(store.documents.names("forecast"))
    days = len(list(data.glob("archive/*.parquet")))
    print(f"{stored:,} sightings, {visits:,} visits, {forecasts:,} forecasts kept; {days} days archived.")
    faults = [] if stored == sent else [f"{sent:,} sightings were acknowledged, and {stored:,} are stored"]
    return faults + (["no day was archived"] if scene.archives and not days else [])
