"""Takes an erased visit out of memory too, and finishes an erasure that another process could not."""

import asyncio
from contextlib import suppress

from galleria_collector.collector import Collector
from galleria_collector.errors import StoreError
from galleria_collector.store import Store
from galleria_collector.store.erasure import finish_erasures
from galleria_collector.store.locks import archive_lock, waiting_at_most
from galleria_collector.store.rows import erasures
from galleria_collector.store.space import unwiped, wipe

_EVERY_SECONDS = 5.0
_FINISH_EVERY_SECONDS = 20.0


class Erasures:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._seen = 0
        self._following = asyncio.Lock()

    async def follow(self) -> None:
        live = self._collector.live
        async with self._following:
            new = await asyncio.to_thread(self.take_new)
        if not new:
            return
        self._collector.jobs.forget_results()
        last_heard = dict(zip(live.positions.beacon, live.positions.last_heard.tolist(), strict=True))
        # A beacon that has been heard since is in other hands by now.
        gone = [beacon for beacon, start, end in new if start <= last_heard.get(beacon, end) < end]
        await live.with_tracker(lambda tracker: tracker.forget(gone))
        await live.refresh()

    def take_new(self) -> list[tuple[str, float, float]]:
        with self._collector.store.reading() as db:
            new = erasures(db, self._seen)
        self._seen += len(new)
        return new


async def prepare(collector: Collector) -> None:
    collector.state(Erasures).take_new()


async def keep_following(collector: Collector) -> None:
    while True:
        await asyncio.sleep(_EVERY_SECONDS)
        await collector.state(Erasures).follow()


async def keep_finishing(collector: Collector) -> None:
    while True:
        await asyncio.sleep(_FINISH_EVERY_SECONDS)
        # A store that is locked or full has an alert of its own.
        with suppress(StoreError), waiting_at_most(1.0):
            await asyncio.to_thread(_finish, collector.store)


def _finish(store: Store) -> None:
    if store.archive.unfinished_erasures() and not store.archive.damaged:
        with archive_lock(store.folder):
            finish_erasures(store)
    with store.reading() as db:
        owed = unwiped(db, erasures_only=True)
    if owed:
        wipe(store, may_pause=False, waits=False)
