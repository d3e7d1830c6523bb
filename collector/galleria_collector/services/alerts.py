"""Raises alerts from each snapshot, and keeps their log."""

from galleria_collector.alerts.board import AlertBoard
from galleria_collector.core import Collector


async def prepare(collector: Collector) -> None:
    collector.live.watchers.append(collector.state(AlertBoard).watch)


async def run(collector: Collector) -> None:
    board = collector.state(AlertBoard)
    try:
        await board.keep_saving()
    finally:
        await board.save()
