"""Packets into the database, many to a transaction. It all runs on the writer's thread."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import filterfalse
from pathlib import Path

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_collector.ingest.parsing import Packet, as_sightings
from galleria_collector.store.columns import as_json, bulk_inserts, milliseconds
from galleria_collector.store.database import BUSY_SECONDS, TRY_MILLISECONDS, WRITER_PRAGMAS
from galleria_collector.store.failures import explained
from galleria_collector.store.locks import sole_writer_of
from galleria_collector.store.packets import SEEN_BEFORE, split_id
from galleria_collector.store.rows import encode
from galleria_collector.store.sightings import DROP_ERASED

_CACHED_NAMES = 100_000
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


class Commits:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._ids: dict[str, dict[str, int]] = {"beacons": {}, "receivers": {}}
        with explained(path):
            self._db = sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None)
            self._db.executescript(
                f"{WRITER_PRAGMAS} PRAGMA cache_size = -16000; PRAGMA busy_timeout = {TRY_MILLISECONDS};"
            )

    def close(self) -> None:
        self._db.close()

    def commit(self, packets: list[Packet]) -> list[bool]:
        """Returns once they are on disk, with False for each that was there already."""
        with self._alone():
            self._db.execute("BEGIN IMMEDIATE")
            try:
                fresh = self._add_packets(packets)
                new = [packet for packet, is_fresh in zip(packets, fresh, strict=True) if is_fresh and packet]
                self._add_sightings([packet for packet in new if not packet.times_unknown])
                self._add_untimed([packet for packet in new if packet.times_unknown])
                self._db.commit()
            except BaseException:
                # Ids handed out in the failed transaction were never stored.
                for ids in self._ids.values():
                    ids.clear()
                raise
        return fresh

    def try_the_disk(self) -> None:
        with self._alone():
            self._db.executescript(_TRIAL_WRITE)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        with sole_writer_of(self._path), explained(self._path):
            try:
                yield
            finally:
                self._db.rollback()

    def _add_packets(self, packets: list[Packet]) -> list[bool]:
        receivers = self._ids_of("receivers", [packet.receiver for packet in packets])
        # Escaped, since an id may be any text and SQLite's ends at a NUL.
        keys = [(by, json.dumps(packet.id)[1:-1]) for by, packet in zip(receivers, packets, strict=True)]
        asked = as_json((*key, *split_id(key[1])) for key in keys)
        seen = {keys[position] for position in json.loads(self._run_sql(SEEN_BEFORE, [asked]))}
        fresh, rows = [], []
        for key, packet in zip(keys, packets, strict=True):
            fresh.append(key not in seen)
            seen.add(key)
            if fresh[-1]:
                rows.append((*key, milliseconds(packet.sent), milliseconds(packet.received)))
        self._run_sql(_ADD_PACKETS, [as_json(rows)])
        return fresh

    def _add_sightings(self, packets: list[Packet]) -> None:
        if packets:
            rows = self._rows(packets)
            for statement, values in bulk_inserts("sightings", rows[np.argsort(rows[:, 0])]):
                self._run_sql(statement, values)
            self._db.execute(DROP_ERASED, {"first": int(rows[:, 0].min()), "last": int(rows[:, 0].max())})

    def _add_untimed(self, packets: list[Packet]) -> None:
        if packets:
            rows = self._rows(packets)
            self._db.executemany("INSERT INTO untimed_sightings VALUES (?, ?, ?, ?, ?)", rows.tolist())

    def _rows(self, packets: list[Packet]) -> Ints:
        sightings = as_sightings(packets)
        beacons = self._ids_of("beacons", sightings.beacons)
        rows = encode(sightings, beacons, self._ids_of("receivers", sightings.receivers))
        received = np.repeat([milliseconds(packet.received) for packet in packets], list(map(len, packets)))
        return np.column_stack([rows, received - rows[:, 0]])

    def _ids_of(self, table: str, names: Sequence[str]) -> list[int]:
        ids = self._ids[table]
        if len(ids) > _CACHED_NAMES:
            ids.clear()
        if unknown := list(filterfalse(ids.__contains__, names)):
            listed = [as_json(unknown)]
            self._run_sql(f"INSERT OR IGNORE INTO {table} (name) SELECT value FROM json_each(?)", listed)
            query = f"""SELECT json_group_object(name, id) FROM {table}
                WHERE name IN (SELECT value FROM json_each(?))"""
            ids.update(json.loads(self._run_sql(query, listed)))
        return list(map(ids.__getitem__, names))

    def _run_sql(self, statement: str, values: Sequence[object] = ()) -> str:
        """The first value that it yields, if any."""
        rows = self._db.execute(statement, values).fetchall()
        return str(rows[0][0]) if rows else ""
