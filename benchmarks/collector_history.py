"""What a user waits for with three years of the Borghese stored, over the same with one month. Target: 1.5.

Synthetic: see `_history.py`. Each figure is the processor time of a new collector, its job workers and a real
console, so nothing is cached but the files. It is the least of three runs, but the slow report is run once.
"""

import asyncio
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager
from datetime import timedelta
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from _history import NOW, PLAN, TODAY, Days

from galleria_collector.features.people.service import People
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.process import GALLERIA

STORES = {"a month": 30, "three years": 1096}
RUNS = 3
START, CONSOLE = "the collector's start", "opening the console"


def processor_seconds() -> float:
    return time.process_time() + sum(sum(each.cpu_times()[:2]) for each in psutil.Process().children())


async def idle() -> None:
    before = -1.0
    while (now := processor_seconds()) - before > 0.05:
        before = now
        await asyncio.sleep(2)


def days_back(first: int, last: int) -> dict[str, str]:
    start, end = (PLAN.local(PLAN.moment(TODAY - timedelta(days=back))) for back in (first, last))
    return {"start": start.isoformat(), "end": end.isoformat()}


async def measure(folder: Path, with_report: bool) -> dict[str, float]:
    seconds = {}

    @contextmanager
    def timed(work: str) -> Iterator[None]:
        began = processor_seconds()
        yield
        seconds[work] = processor_seconds() - began

    async with AsyncExitStack() as stack:
        with timed(START):
            museum = await stack.enter_async_context(running_collector(folder, PLAN, NOW, warm_jobs=True))
        # The collector answers meanwhile. It is waited for, or its cost would fall on what follows.
        with timed("background work after it"):
            await museum.collector.state(People).learn()
            await idle()
        with timed(CONSOLE):
            async with open_console(museum.url, museum.token, size=(120, 40)) as desk:
                await desk.sees(PLAN.name, "Paolina")
        seconds["the start and the console"] = seconds[START] + seconds[CONSOLE]
        with timed("the day's first forecast"):
            await museum.job("forecast")
        with timed("a later forecast"):
            await museum.job("forecast")
        with timed("a day's look back"):
            await museum.get("/v1/history", params=days_back(1, 0) | {"step_seconds": 300})
        if with_report:
            with timed("a month's report"):
                await museum.job("report", days_back(30, 0))
    return seconds


def main() -> None:
    runs: defaultdict[str, defaultdict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as name:
        days = Days()
        for store, earlier_days in STORES.items():
            days.store(Path(name, store), earlier_days)
            subprocess.run([*GALLERIA, "archive", "--data", Path(name, store)], check=True)
        for run in range(RUNS):
            for store in STORES:
                for work, seconds in asyncio.run(measure(Path(name, store), run == 0)).items():
                    runs[work][store].append(seconds)
    for work, stores in runs.items():
        month, years = map(min, stores.values())
        print(f"{work:<28}{month:7.2f} s, and{years:7.2f} s with three years; ratio {years / month:.2f}")


if __name__ == "__main__":
    main()
