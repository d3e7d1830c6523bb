"""Scores the visits under way, for the alert that one stands out."""

import asyncio

from galleria_collector.alerts.board import AlertBoard
from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.tasks.standouts import FEWEST_VISITS, HISTORY_SECONDS

_EVERY_SECONDS = 60.0
_REST_SECONDS = 3.0
"""In real time, so that a fast clock does not keep a worker busy."""


async def run(collector: Collector) -> None:
    board, clock = collector.state(AlertBoard), collector.clock
    due = clock.now() + _EVERY_SECONDS
    try:
        while True:
            await clock.sleep(due - clock.now())
            due = clock.now() + _EVERY_SECONDS
            board.standouts = await _score(collector)
            await asyncio.sleep(_REST_SECONDS)
    finally:
        # Else their alerts would stand for as long as the scoring fails.
        board.standouts = []


async def _score(collector: Collector) -> list[Json]:
    """With nobody inside, or too few visits to compare them with, no worker need start."""
    if not collector.live.snapshot["inside"]["beacons"]:
        return []
    since = collector.clock.now() - HISTORY_SECONDS
    if await asyncio.to_thread(collector.store.visits.count, since) < FEWEST_VISITS:
        return []
    found: list[Json] = (await collector.jobs.run("standouts", {}, background=True))["standouts"]
    return found
