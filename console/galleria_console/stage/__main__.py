"""The stage's process. It says where its collector is, and runs until its standard input closes."""

import asyncio
import json
import logging
import os
import shutil
import sys
from pathlib import Path

from galleria_floorplans import GalleriaError


async def host(folder: Path) -> None:
    from galleria_console.stage.hosting import demo_collector, replay_collector

    order, data = json.loads((folder / "order.json").read_text(encoding="utf-8")), folder / "data"
    hosted = (
        demo_collector(data, order["speed"], order["seed"])
        if order["mode"] == "demo"
        else replay_collector(data, order)
    )
    async with hosted as collector:
        print(json.dumps({"url": collector.url, "token": collector.token}), flush=True)
        closed = asyncio.Event()
        asyncio.get_running_loop().add_reader(sys.stdin, closed.set)
        await closed.wait()
        asyncio.get_running_loop().remove_reader(sys.stdin)
    # The console clears up too, but not when it was killed.
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    # Threads only slow the linear algebra on arrays this small.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    logging.basicConfig(level=logging.WARNING)
    try:
        asyncio.run(host(Path(sys.argv[1])))
    except GalleriaError as error:
        print(json.dumps({"error": str(error)}), flush=True)
