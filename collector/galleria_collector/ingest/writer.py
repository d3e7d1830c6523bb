"""Group commit: all the packets that arrive during one write to the disk share the next."""

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import Sequence

import aiosqlite
import numpy as np

from galleria_analytics.arrays import Ints
from galleria_collector.errors import StoreBusy, StoreError
from galleria_collector.ingest.parsing import Packet, as_sightings
from galleria_collector.store.columns import as_json, bulk_inserts, milliseconds
from galleria_collector.store.database import BUSY_SECONDS, TRY_MILLISECONDS, WRITER_PRAGMAS, Database
from galleria_collector.store.failures import explained
from galleria_collector.store.locks import PAUSE_SECONDS, sole_writer_of
from galleria_collector.store.packets import SEEN_BEFORE, split_id
from galleria_collector.store.pending import LOCKED_SECONDS
from galleria_collector.store.rows import encode
from galleria_collector.store.sightings import DROP_ERASED

log = logging.getLogger(__name__)

_CACHED_NAMES = 100_000
_RETRY_SECONDS = 2.0
_HUNG_SECONDS = 15.0
_TRIAL_WRITE = """
INSERT OR REPLACE INTO documents VALUES ('trial', '', 1, '', 0, NULL, NULL, zeroblob(262144));
DELETE FROM documents WHERE kind = 'trial';
"""
_ADD_PACKETS = """
INSERT OR IGNORE INTO packets SELECT
json_extract(value, '$[0]'), json_extract(value, '$[1]'),
json_extract(value, '$[2]'), json_extract(value, '$[3]')
FROM json_each(?)
"""


class PacketWriter:
    def __init__(self, database: Database) -> None:
        self.waiting_sightings = 0
        self._failure: str | None = None
        self._writing_since: float | None = None
        self._locked_since: float | None = None
        self._database = database
        self._waiting: list[tuple[Packet, asyncio.Future[bool]]] = []
        self._wake = asyncio.Event()
        self._closing = False
        self._ids: dict[str, dict[str, int]] = {"beacons": {}, "receivers": {}}

    @property
    def failure(self) -> str | None:
        """Why packets cannot be stored, until they can."""
        if self._writing_since is not None and time.monotonic() - self._writing_since > _HUNG_SECONDS:
            return f"The disk of {self._database.path} does not answer. Check that it is sound."
        return self._failure

    async def open(self) -> None:
        with explained(self._database.path):
            self._db = await aiosqlite.connect(
                self._database.path, timeout=BUSY_SECONDS, isolation_level=None
            )
            await self._db.executescript(
                f"{WRITER_PRAGMAS} PRAGMA cache_size = -16000; PRAGMA busy_timeout = {TRY_MILLISECONDS};"
            )
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        self._closing = True
        self._wake.set()
        try:
            await self._task
        finally:
            await self._db.close()

    async def store(self, packet: Packet) -> bool:
        """Returns once the packet is on disk: False if it was there already."""
        stored = asyncio.get_running_loop().create_future()
        self._waiting.append((packet, stored))
        self.waiting_sightings += len(packet) + 1
        self._wake.set()
        return bool(await stored)

    async def _run(self) -> None:
        while not self._closing or self._waiting:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_SECONDS if self._failure else None):
                    await self._wake.wait()
            self._writing_since = time.monotonic()
            # Polled, since waiting for a thread's lock would stop the event loop.
            while not self._database.write_lock.acquire(blocking=False):
                await asyncio.sleep(0.002)
            try:
                if not self._closing:
                    self._wake.clear()
                batch, self._waiting = self._waiting, []
                if batch:
                    await self._settle(batch)
                elif self._failure:
                    await self._try_the_disk()
            finally:
                self._database.write_lock.release()
                self._writing_since = None
            await asyncio.sleep(0 if self._locked_since is None else PAUSE_SECONDS)

    async def _settle(self, batch: list[tuple[Packet, asyncio.Future[bool]]]) -> None:
        try:
            fresh = await self._commit([packet for packet, _ in batch])
        except Exception as error:
            if isinstance(error, StoreBusy) and self._lock_may_be_brief():
                self._waiting[:0] = batch
                self._wake.set()
                return
            self._fail(error)
            for _, stored in batch:
                if not stored.done():
                    stored.set_exception(StoreError(self._failure))
        else:
            if any(fresh):
                self._recover()
            for (_, stored), is_fresh in zip(batch, fresh, strict=True):
                if not stored.done():
                    stored.set_result(is_fresh)
        self._locked_since = None
        self.waiting_sightings -= sum(len(packet) + 1 for packet, _ in batch)

    def _lock_may_be_brief(self) -> bool:
        """Once the store is known to be locked, packets are refused at once."""
        self._locked_since = self._locked_since or time.monotonic()
        return self._failure is None and time.monotonic() - self._locked_since < LOCKED_SECONDS

    async def _try_the_disk(self) -> None:
        """So that the collector is seen to be well again even before a packet comes."""
        try:
            with sole_writer_of(self._database.path), explained(self._database.path):
                await self._db.executescript(_TRIAL_WRITE)
        except StoreError:
            await self._db.rollback()
        else:
            self._recover()

    def _recover(self) -> None:
        if self._failure:
            log.warning("Packets can be stored again.")
        self._failure = None

    def _fail(self, error: Exception) -> None:
        # Ids handed out in the failed transaction were never stored.
        for ids in self._ids.values():
            ids.clear()
        if str(error) != self._failure:
            expected = isinstance(error, StoreError)
            log.error("Refusing packets, so receivers keep them: %s", error, exc_info=not expected)
        self._failure = str(error)

    async def _commit(self, packets: list[Packet]) -> list[bool]:
        with sole_writer_of(self._database.path), explained(self._database.path):
            try:
                await self._run_sql("BEGIN IMMEDIATE")
                fresh = await self._add_packets(packets)
                new = [packet for packet, is_fresh in zip(packets, fresh, strict=True) if is_fresh and packet]
                await self._add_sightings([packet for packet in new if not packet.times_unknown])
                await self._add_untimed([packet for packet in new if packet.times_unknown])
                await self._db.commit()
            except BaseException:
                await self._db.rollback()
                raise
        return fresh

    async def _add_packets(self, packets: list[Packet]) -> list[bool]:
        receivers = await self._ids_of("receivers", [packet.receiver for packet in packets])
        # Escaped, since an id may be any text and SQLite's ends at a NUL.
        keys = [(by, json.dumps(packet.id)[1:-1]) for by, packet in zip(receivers, packets, strict=True)]
        asked = as_json((*key, *split_id(key[1])) for key in keys)
        seen = {keys[position] for position in json.loads(await self._run_sql(SEEN_BEFORE, [asked]))}
        fresh, rows = [], []
        for key, packet in zip(keys, packets, strict=True):
            fresh.append(key not in seen)
            seen.add(key)
            if fresh[-1]:
                rows.append((*key, milliseconds(packet.sent), milliseconds(packet.received)))
        await self._run_sql(_ADD_PACKETS, [as_json(rows)])
        return fresh

    async def _add_sightings(self, packets: list[Packet]) -> None:
        if packets:
            rows = await self._rows(packets)
            for statement, values in bulk_inserts("sightings", rows[np.argsort(rows[:, 0])]):
                await self._run_sql(statement, values)
            await self._db.execute_fetchall(
                DROP_ERASED, {"first": int(rows[:, 0].min()), "last": int(rows[:, 0].max())}
            )

    async def _add_untimed(self, packets: list[Packet]) -> None:
        if packets:
            rows = await self._rows(packets)
            await self._db.executemany("INSERT INTO untimed_sightings VALUES (?, ?, ?, ?, ?)", rows.tolist())

    async def _rows(self, packets: list[Packet]) -> Ints:
        sightings = as_sightings(packets)
        beacons = await self._ids_of("beacons", sightings.beacons)
        rows = encode(sightings, beacons, await self._ids_of("receivers", sightings.receivers))
        received = np.repeat([milliseconds(packet.received) for packet in packets], list(map(len, packets)))
        return np.column_stack([rows, received - rows[:, 0]])

    async def _ids_of(self, table: str, names: Sequence[str]) -> list[int]:
        ids = self._ids[table]
        if len(ids) > _CACHED_NAMES:
            ids.clear()
        if unknown := [name for name in names if name not in ids]:
            listed = [as_json(unknown)]
            await self._run_sql(
                f"INSERT OR IGNORE INTO {table} (name) SELECT value FROM json_each(?)", listed
            )
            query = f"""SELECT json_group_object(name, id) FROM {table}
                WHERE name IN (SELECT value FROM json_each(?))"""
            ids.update(json.loads(await self._run_sql(query, listed)))
        return [ids[name] for name in names]

    async def _run_sql(self, statement: str, values: Sequence[object] = ()) -> str:
        """The first value that it yields, if any."""
        rows = list(await self._db.execute_fetchall(statement, values))
        return str(rows[0][0]) if rows else ""
