"""Learning the site beside ingest, in the museum of collector_louvre.py, on a real collector process."""

import asyncio
import tempfile
from pathlib import Path

import aiohttp
from _louvre import ROOMS, collector_in
from collector_louvre import Museum

SECONDS = 150


async def measure(collector, keys):
    headers = {"Authorization": f"Bearer {collector.token}"}
    async with aiohttp.ClientSession(collector.url, headers=headers) as session, asyncio.TaskGroup() as group:
        museum = Museum(collector, keys, session)
        work = museum.walk(), museum.watch(), *map(museum.report, range(ROOMS))
        tasks = list(map(group.create_task, work))
        await asyncio.sleep(SECONDS)
        learned = (await museum.get("/v1/calibration"))["learned"]
        museum.tell("While it learns (synthetic)", await museum.share_right())
        print(f"  learned from {learned['moves']} moves" if learned else "  nothing was learned")
        for task in tasks:
            task.cancel()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        collector, keys = collector_in(Path(folder))
        with collector:
            asyncio.run(measure(collector, keys))
