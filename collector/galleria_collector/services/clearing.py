"""Notes the beacons that come into rooms already checked, whether or not a console is open."""

from galleria_collector.clearing import Clearing
from galleria_collector.core import Collector


async def prepare(collector: Collector) -> None:
    collector.live.watchers.append(collector.state(Clearing).watch)


async def run(collector: Collector) -> None:
    await collector.state(Clearing).keep_saving()
