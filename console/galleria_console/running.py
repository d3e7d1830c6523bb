"""Opens the screens on a collector, and closes up afterwards."""

import asyncio
import gc
from collections.abc import Callable, Mapping
from typing import Any

from galleria_console.app import Console, Preferences
from galleria_console.client import Client
from galleria_console.link import Link


def run_console(
    client: Client, look: Mapping[str, Any], rediscover: Callable[[Client], None] | None = None
) -> None:
    async def run() -> int | None:
        try:
            link = await Link.open(client)
            link.rediscover = rediscover or link.rediscover
            console = Console(link, Preferences(**look))
            # A full collection would otherwise walk all that was imported, and stall a key.
            gc.freeze()
            await console.run_async()
            return console.return_code
        finally:
            await client.close()

    if failure := asyncio.run(run()):
        raise SystemExit(failure)
