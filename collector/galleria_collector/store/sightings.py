"""The record that everything else can be rebuilt from."""

import sqlite3
import time
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import inf

import numpy as np

from galleria_analytics.arrays import Bools, Ints, Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_collector.store.columns import (
    as_json,
    bulk_inserts,
    integer_columns,
    json_columns,
    milliseconds,
)
from galleria_collector.store.database import Database

DROP_ERASED = """
DELETE FROM sightings WHERE (time, beacon, receiver, rssi) IN (
    SELECT s.time, s.beacon, s.receiver, s.rssi
    FROM erasures e CROSS JOIN beacons b ON b.name = e.beacon
    CROSS JOIN sightings s ON s.beacon = b.id
        AND s.time BETWEEN max(e.began * 1000, :first) AND min(e.ended * 1000 - 1, :last)
    WHERE e.ended >= :first / 1000.0)
"""
_DELETE = "DELETE FROM sightings WHERE time = ? AND beacon = ? AND receiver = ? AND rssi = ?"
_COLUMNS = "sightings (time, beacon, receiver, rssi)"
_ROWS_A_TRANSACTION = 20_000


def encode(sightings: Sightings, beacon_ids: Sequence[int], receiver_ids: Sequence[int]) -> Ints:
    """Rows of time, beacon, receiver and RSSI in the units of the table."""
    return np.column_stack(
        [
            np.rint(sightings.time * 1000).astype(np.int64),
            np.asarray(beacon_ids, dtype=np.int64)[sightings.beacon],
            np.asarray(receiver_ids, dtype=np.int64)[sightings.receiver],
            np.rint(sightings.rssi * 100).astype(np.int64),
        ]
    )


class StoredSightings:
    """Periods run from `start` up to, but not including, `end`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, sightings: Sightings, progress: Progress = no_progress) -> int:
        """Stores those that are neither there already nor erased, and says how many.

        It takes many short transactions, so that packets need not wait. If one fails, or the user interrupts,
        what the others added is taken out again.
        """
        with self._database.writing() as db:
            beacon_ids = _ids(db, "beacons", sightings.beacons)
            receiver_ids = _ids(db, "receivers", sightings.receivers)
        order = np.argsort(sightings.time, kind="stable")
        added, new_rows = 0, []
        try:
            for first in range(0, len(order), _ROWS_A_TRANSACTION):
                rows = order[first : first + _ROWS_A_TRANSACTION]
                part = encode(sightings.select(rows), beacon_ids, receiver_ids)
                with self._database.writing() as db:
                    new_rows.append(rows[_insert(db, part)])
                    bounds = {"first": int(part[0, 0]), "last": int(part[-1, 0])}
                    added += len(new_rows[-1]) - db.execute(DROP_ERASED, bounds).rowcount
                progress((first + len(part)) / len(order))
                make_way()
        except BaseException:
            for rows in reversed(new_rows):
                with self._database.writing() as db:
                    db.executemany(_DELETE, encode(sightings.select(rows), beacon_ids, receiver_ids).tolist())
            raise
        return added

    def beacon_names(self) -> list[str]:
        """Every name that the store knows a beacon by, the oldest first."""
        query = """SELECT name FROM beacons UNION ALL SELECT DISTINCT beacon FROM erasures
            UNION ALL SELECT DISTINCT about_beacon FROM documents WHERE about_moment IS NOT NULL"""
        with self._database.reading() as db:
            return list(dict.fromkeys(name for (name,) in db.execute(query) if name))

    def read(
        self, start: float = -inf, end: float = inf, beacons: Collection[str] | None = None
    ) -> Sightings:
        """In order of time."""
        with self._database.reading() as db:
            parts = [
                _columns(db, "sightings", *bounds, beacons) for bounds in _pieces(db, start, end, 200_000)
            ]
            return _decode(db, [np.concatenate(column) for column in zip(*parts, strict=True)])

    def chunks(self, start: float = -inf, end: float = inf, rows: int = 200_000) -> Iterator[Sightings]:
        """In order of time, about so many rows at once. No transaction is held between chunks."""
        first, last = milliseconds(start), milliseconds(end)
        while first < last:
            with self._database.reading() as db:
                until = cut(db, first, last, rows)
                chunk = _decode(db, _columns(db, "sightings", first, until, None))
            if len(chunk):
                yield chunk
            first = until

    def untimed(self, start: float = -inf, end: float = inf) -> Sightings:
        """Those whose true time is unknown, with the time their receiver claimed."""
        with self._database.reading() as db:
            return _decode(
                db, _columns(db, "untimed_sightings", milliseconds(start), milliseconds(end), None)
            )

    def packets(self, start: float = -inf, end: float = inf) -> Iterator[tuple[str, str, float, float]]:
        """Receiver, id, time sent and time received of the packets received in the period."""
        query = """SELECT name, p.id, sent / 1000.0, received / 1000.0
            FROM packets p JOIN receivers r ON r.id = p.receiver WHERE received >= ? AND received < ?"""
        with self._database.reading() as db:
            yield from db.execute(query, (milliseconds(start), milliseconds(end)))

    def span(self) -> tuple[float, float] | None:
        query = "SELECT (SELECT min(time) FROM sightings), (SELECT max(time) FROM sightings)"
        with self._database.reading() as db:
            first, last = db.execute(query).fetchone()
        return None if first is None else (first / 1000, last / 1000)

    def count(self, start: float = -inf, end: float = inf) -> int:
        query = "SELECT count(*) FROM sightings WHERE time >= ? AND time < ?"
        with self._database.reading() as db:
            return int(db.execute(query, (milliseconds(start), milliseconds(end))).fetchone()[0])

    def start_of_last(self, rows: int, start: float, end: float) -> float:
        """The earliest moment of a period after which it holds no more than about so many rows."""
        query = "SELECT time FROM sightings WHERE time >= ? AND time < ? ORDER BY time DESC LIMIT 1 OFFSET ?"
        with self._database.reading() as db:
            found = db.execute(query, (milliseconds(start), milliseconds(end), rows)).fetchone()
        return start if found is None else float(found[0] / 1000)


def make_way() -> None:
    """Between the transactions of long work: a collector in another process polls for the write lock."""
    time.sleep(0.02)


def _insert(db: sqlite3.Connection, rows: Ints) -> Bools:
    """True for the rows that were not there before."""
    db.execute("SAVEPOINT bulk")
    added = sum(db.execute(*statement).rowcount for statement in bulk_inserts(_COLUMNS, rows))
    if added in (0, len(rows)):
        return np.full(len(rows), added > 0)
    db.execute("ROLLBACK TO bulk")
    one = f"INSERT OR IGNORE INTO {_COLUMNS} VALUES (?, ?, ?, ?)"
    return np.array([db.execute(one, row).rowcount for row in rows.tolist()], dtype=bool)


def _ids(db: sqlite3.Connection, table: str, names: Sequence[str]) -> list[int]:
    db.executemany(f"INSERT OR IGNORE INTO {table} (name) VALUES (?)", [(name,) for name in names])
    return [db.execute(f"SELECT id FROM {table} WHERE name = ?", (name,)).fetchone()[0] for name in names]


def cut(db: sqlite3.Connection, first: int, last: int, rows: int) -> int:
    query = "SELECT time FROM sightings WHERE time >= ? AND time < ? ORDER BY time LIMIT 1 OFFSET ?"
    found = db.execute(query, (first, last, rows)).fetchone()
    return last if found is None else max(int(found[0]), first + 1)


def _pieces(db: sqlite3.Connection, start: float, end: float, rows: int) -> list[tuple[int, int]]:
    cuts, last = [milliseconds(start)], milliseconds(end)
    while len(cuts) == 1 or cuts[-1] < last:
        cuts.append(cut(db, cuts[-1], last, rows))
    return list(pairwise(cuts))


def _columns(
    db: sqlite3.Connection, table: str, first: int, last: int, beacons: Collection[str] | None
) -> list[Ints]:
    query = f"SELECT * FROM {table} WHERE time >= ? AND time < ?"
    values: list[object] = [first, last]
    if beacons is not None:
        query += " AND beacon IN (SELECT id FROM beacons WHERE name IN (SELECT value FROM json_each(?)))"
        values.append(as_json(beacons))
    return integer_columns(db, "time beacon receiver rssi", f"{query} ORDER BY time", values)


def _decode(db: sqlite3.Connection, columns: list[Ints]) -> Sightings:
    moments, beacon_ids, receiver_ids, rssi = columns
    beacon, beacons = _names(db, "beacons", beacon_ids)
    receiver, receivers = _names(db, "receivers", receiver_ids)
    return Sightings(moments / 1000, beacon, receiver, (rssi / 100).astype(np.float32), beacons, receivers)


def _names(db: sqlite3.Connection, table: str, ids: Ints) -> tuple[Ints, tuple[str, ...]]:
    used = np.flatnonzero(np.bincount(ids))
    query = f"SELECT name FROM {table} WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id"
    (names,) = json_columns(db, "name", query, [as_json(used.tolist())])
    return np.searchsorted(used, ids).astype(np.int32), tuple(names)
