"""Sightings as the store holds them: rows of time, beacon, receiver and RSSI, all integers.

Times are in Unix milliseconds, RSSI in hundredths of a dBm, and names are ids in the database. No row is
there twice, and their order is that of the four columns.
"""

import sqlite3
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from galleria_analytics.arrays import Bools, Ints
from galleria_analytics.records import Sightings
from galleria_collector.store.columns import as_json, integer_columns, json_columns, milliseconds

Span = tuple[str, float, float]
"""A beacon, and the start and end of a time of it that is erased, in Unix seconds."""
NO_ROWS: Ints = np.zeros((0, 4), dtype=np.int64)


def encode(sightings: Sightings, beacon_ids: Sequence[int], receiver_ids: Sequence[int]) -> Ints:
    return np.column_stack(
        [
            np.rint(sightings.time * 1000).astype(np.int64),
            np.asarray(beacon_ids, dtype=np.int64)[sightings.beacon],
            np.asarray(receiver_ids, dtype=np.int64)[sightings.receiver],
            np.rint(sightings.rssi * 100).astype(np.int64),
        ]
    )


def decode(db: sqlite3.Connection, rows: Ints) -> Sightings:
    moments, beacon_ids, receiver_ids, rssi = rows.T
    beacon, beacons = _names(db, "beacons", beacon_ids)
    receiver, receivers = _names(db, "receivers", receiver_ids)
    return Sightings(moments / 1000, beacon, receiver, (rssi / 100).astype(np.float32), beacons, receivers)


def known_ids(db: sqlite3.Connection, table: str, names: Collection[str]) -> list[int | None]:
    query = f"SELECT t.id FROM json_each(?) j LEFT JOIN {table} t ON t.name = j.value ORDER BY j.key"
    return json_columns(db, "id", query, [as_json(names)])[0]


def add_names(db: sqlite3.Connection, table: str, names: Sequence[str]) -> list[int]:
    """Their ids, whether they are new or not."""
    db.executemany(f"INSERT OR IGNORE INTO {table} (name) VALUES (?)", [(name,) for name in names])
    return [db.execute(f"SELECT id FROM {table} WHERE name = ?", (name,)).fetchone()[0] for name in names]


def rows_in(
    db: sqlite3.Connection, table: str, first: int, last: int, beacons: Collection[str] | None = None
) -> Ints:
    query = f"SELECT * FROM {table} WHERE time >= ? AND time < ?"
    values: list[object] = [first, last]
    if beacons is not None:
        query += " AND beacon IN (SELECT id FROM beacons WHERE name IN (SELECT value FROM json_each(?)))"
        values.append(as_json(beacons))
    return np.column_stack(integer_columns(db, "time beacon receiver rssi", f"{query} ORDER BY time", values))


def time_after(
    db: sqlite3.Connection, rows: int, first: int, last: int, backwards: bool = False
) -> int | None:
    """The time of the database's next sighting after so many, from either end of the period."""
    order = "time DESC" if backwards else "time"
    query = f"SELECT time FROM sightings WHERE time >= ? AND time < ? ORDER BY {order} LIMIT 1 OFFSET ?"
    found = db.execute(query, (first, last, rows)).fetchone()
    return None if found is None else int(found[0])


def cut(db: sqlite3.Connection, first: int, last: int, rows: int) -> int:
    """The end of a stretch from `first` that holds about so many of the database's sightings."""
    found = time_after(db, rows, first, last)
    return last if found is None else max(found, first + 1)


def erasures(db: sqlite3.Connection, skip: int = 0) -> list[Span]:
    """In the order they were made."""
    query = "SELECT beacon, began, ended FROM erasures WHERE rowid > ? ORDER BY rowid"
    return db.execute(query, (skip,)).fetchall()


def erased_by(sightings: Sightings, spans: Iterable[Span]) -> Bools:
    """For sightings in order of time."""
    erased, times = np.zeros(len(sightings), dtype=bool), np.rint(sightings.time * 1000)
    codes = {name: code for code, name in enumerate(sightings.beacons)}
    for beacon, start, end in spans:
        if beacon in codes:
            part = slice(*np.searchsorted(times, [milliseconds(start), milliseconds(end)]))
            erased[part] |= sightings.beacon[part] == codes[beacon]
    return erased


def within(rows: Ints, first: int, last: int) -> Ints:
    return rows[slice(*np.searchsorted(rows[:, 0], [first, last]))]


def union(one: Ints, other: Ints) -> Ints:
    if not len(one) or not len(other):
        return one if len(one) else other
    both = np.concatenate([one, other])
    order, is_first = _sorted(both)
    return both[order[is_first]]


def among(rows: Ints, others: Ints) -> Bools:
    """True for each row that is one of the others too."""
    if not len(rows) or not len(others) or np.array_equal(rows, others):
        return np.full(len(rows), len(others) > 0)
    order, is_first = _sorted(np.concatenate([others, rows]))
    first_alike = order[is_first][np.cumsum(is_first) - 1]
    found = np.empty(len(order), dtype=bool)
    found[order] = first_alike < len(others)
    return found[len(others) :]


def _sorted(rows: Ints) -> tuple[Ints, Bools]:
    """The stable order, and which rows in that order differ from the one before."""
    order = np.lexsort(rows.T[::-1])
    return order, np.concatenate([[True], np.diff(rows[order], axis=0).any(axis=1)])


def _names(db: sqlite3.Connection, table: str, ids: Ints) -> tuple[Ints, tuple[str, ...]]:
    used = np.flatnonzero(np.bincount(ids))
    query = f"SELECT name FROM {table} WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id"
    (names,) = json_columns(db, "name", query, [as_json(used.tolist())])
    return np.searchsorted(used, ids).astype(np.int32), tuple(names)
