"""The collector and the console, each in a process of its own, so that each one's memory is its own."""

import asyncio
import logging
import sys
import time
from collections.abc import AsyncIterator
from multiprocessing.connection import Connection
from pathlib import Path

from galleria_collector.clock import SimulatedClock
from galleria_collector.server import serve
from galleria_floorplans import parse_plan


def host_collector(pipe: Connection, plan: str, data: Path, start: float, speed: float) -> None:
    """Its clock stands still between orders. `speed` only tells it to space out its periodic work."""

    async def host() -> None:
        clock = SimulatedClock(start, speed, paused=True)
        async with serve(parse_plan(plan), data, clock=clock) as collector:
            pipe.send((collector.url, collector.token))
            async for order, value in _orders(pipe):
                if order == "advance":
                    clock.advance(value)
                    pipe.send(None)
                else:
                    began = time.process_time()
                    await collector.live.refresh()
                    seconds = time.process_time() - began
                    failures = [f"{each.part}: {each.error}" for each in collector.live.health.failures]
                    pipe.send((seconds, sys.getallocatedblocks(), failures))

    logging.basicConfig(level=logging.INFO)
    asyncio.run(host())


def host_console(pipe: Connection, url: str, token: str) -> None:
    """Presses the keys that it is sent, and answers with the museum's time as the console has it."""
    from tests.support.console import open_console

    async def host() -> None:
        async with open_console(url, token, size=(120, 40)) as desk:
            pipe.send(None)
            async for keys in _orders(pipe):
                await desk.press(*keys)
                pipe.send(desk.app.link.now)

    asyncio.run(host())


async def received(pipe: Connection) -> object:
    """Raises EOFError once the other end has closed."""
    loop, ready = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(pipe, ready.set)
    try:
        await ready.wait()
    finally:
        loop.remove_reader(pipe)
    return pipe.recv()


async def _orders(pipe: Connection) -> AsyncIterator:
    try:
        while True:
            yield await received(pipe)
    except EOFError:
        return
