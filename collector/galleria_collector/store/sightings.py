"""The record that everything else can be rebuilt from: the database's sightings and the archive's, as one."""

import sqlite3
from collections.abc import Collection, Iterator
from math import inf

import numpy as np

from galleria_analytics.arrays import Bools, Ints, Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_collector.store.archive.reading import Archive
from galleria_collector.store.columns import bulk_inserts, milliseconds
from galleria_collector.store.database import Database, make_way
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.packets import stored_packets
from galleria_collector.store.rows import (
    NO_ROWS,
    add_names,
    among,
    cut,
    decode,
    encode,
    rows_in,
    time_after,
    union,
)

DROP_ERASED = """
DELETE FROM sightings WHERE (time, beacon, receiver, rssi) IN (
    SELECT s.time, s.beacon, s.receiver, s.rssi
    FROM erasures e CROSS JOIN beacons b ON b.name = e.beacon
    CROSS JOIN sightings s ON s.beacon = b.id
        AND s.time BETWEEN max(e.began * 1000, :first) AND min(e.ended * 1000 - 1, :last)
    WHERE e.ended >= :first / 1000.0)
"""
DELETE_ONE = "DELETE FROM sightings WHERE time = ? AND beacon = ? AND receiver = ? AND rssi = ?"
_COLUMNS = "sightings (time, beacon, receiver, rssi)"
ROWS_A_TRANSACTION = 20_000
_ROWS_AT_ONCE = 500_000


class StoredSightings:
    """Periods run from `start` up to, but not including, `end`."""

    def __init__(self, database: Database, archive: Archive) -> None:
        self._database, self._archive = database, archive

    def add(self, sightings: Sightings, progress: Progress = no_progress) -> int:
        """Stores those that are neither there already nor erased, and says how many.

        It takes many short transactions, so that packets need not wait. If one fails, or the user interrupts,
        what the others added is taken out again.
        """
        with archive_lock(self._database.path.parent):
            return self._add(sightings, progress)

    def _add(self, sightings: Sightings, progress: Progress) -> int:
        with self._database.writing() as db:
            beacon_ids = add_names(db, "beacons", sightings.beacons)
            receiver_ids = add_names(db, "receivers", sightings.receivers)
        order = np.argsort(sightings.time, kind="stable")
        added, new_rows = 0, []
        try:
            for first in range(0, len(order), ROWS_A_TRANSACTION):
                rows = order[first : first + ROWS_A_TRANSACTION]
                part = encode(sightings.select(rows), beacon_ids, receiver_ids)
                bounds = {"first": int(part[0, 0]), "last": int(part[-1, 0])}
                wanted = ~self._archived(part)
                with self._database.writing() as db:
                    new_rows.append(rows[wanted][_insert(db, part[wanted])])
                    added += len(new_rows[-1]) - db.execute(DROP_ERASED, bounds).rowcount
                progress((first + len(part)) / len(order))
                make_way()
        except BaseException:
            for rows in reversed(new_rows):
                with self._database.writing() as db:
                    part = encode(sightings.select(rows), beacon_ids, receiver_ids)
                    db.executemany(DELETE_ONE, part.tolist())
            raise
        return added

    def _archived(self, rows: Ints) -> Bools:
        """Which of these rows, in order of time, the archive has. They may be few and years apart."""
        found, times, done = np.zeros(len(rows), dtype=bool), rows[:, 0], 0
        while done < len(rows):
            first = int(times[done])
            until = self._archive.reach(0, first, int(times[-1]) + 1)
            part = slice(done, done := int(np.searchsorted(times, until)))
            found[part] = among(rows[part], self._archive.rows(first, until))
        return found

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
        parts = self._parts(milliseconds(start), milliseconds(end), _ROWS_AT_ONCE, beacons)
        return self._decode(np.concatenate([NO_ROWS, *parts]))

    def chunks(self, start: float = -inf, end: float = inf, rows: int = 200_000) -> Iterator[Sightings]:
        """In order of time, about so many rows at once. No transaction is held between chunks."""
        return map(self._decode, self._parts(milliseconds(start), milliseconds(end), rows))

    def untimed(self, start: float = -inf, end: float = inf) -> Sightings:
        """Those whose true time is unknown, with the time their receiver claimed."""
        with self._database.reading() as db:
            return decode(db, rows_in(db, "untimed_sightings", milliseconds(start), milliseconds(end)))

    def packets(self, start: float = -inf, end: float = inf) -> Iterator[tuple[str, str, float, float]]:
        return stored_packets(self._database, start, end)

    def span(self) -> tuple[float, float] | None:
        query = "SELECT (SELECT min(time) FROM sightings), (SELECT max(time) FROM sightings)"
        with self._database.reading() as db:
            live = db.execute(query).fetchone()
        ends = [moment / 1000 for moment in (*live, *self._archive.span()) if moment is not None]
        return (min(ends), max(ends)) if ends else None

    def count(self, start: float = -inf, end: float = inf) -> int:
        first, last = milliseconds(start), milliseconds(end)
        query = "SELECT count(*) FROM sightings WHERE time >= ? AND time < ?"
        with self._database.reading() as db:
            live = int(db.execute(query, (first, last)).fetchone()[0])
        return (
            sum(map(len, self._parts(first, last, _ROWS_AT_ONCE)))
            if self._archive.days(first, last)
            else live
        )

    def heard_by(self, receiver: str, start: float, end: float) -> bool:
        first, last = milliseconds(start), milliseconds(end)
        query = """SELECT id, EXISTS (SELECT 1 FROM sightings WHERE time >= ? AND time < ? AND receiver = id)
            FROM receivers WHERE name = ?"""
        with self._database.reading() as db:
            found = db.execute(query, (first, last, receiver)).fetchone()
        return found is not None and bool(found[1] or found[0] in self._archive.rows(first, last)[:, 2])

    def start_of_last(self, rows: int, start: float, end: float) -> float:
        """The earliest moment of a period after which it holds no more than about so many rows."""
        first, last = milliseconds(start), milliseconds(end)
        found = self._back(rows, first, last)
        if not self._archive.days(first if found is None else found, last):
            return start if found is None else found / 1000
        while first < last:
            step = min(rows, _ROWS_AT_ONCE)
            found, since = (
                self._back(step, first, last),
                self._archive.reach(step, first, last, backwards=True),
            )
            since = since if found is None else max(found, since)
            times = self._rows(since, last)[:, 0]
            if len(times) > rows:
                return float(times[-rows - 1] / 1000)
            rows, last = rows - len(times), since
        return start

    def _back(self, rows: int, first: int, last: int) -> int | None:
        with self._database.reading() as db:
            return time_after(db, rows, first, last, backwards=True)

    def _parts(
        self, first: int, last: int, rows: int, beacons: Collection[str] | None = None
    ) -> Iterator[Ints]:
        while first < last:
            with self._database.reading() as db:
                until = cut(db, first, last, rows)
            until = self._archive.reach(rows, first, until)
            part = self._rows(first, until, beacons)
            # Cut where the database alone would, so that archiving changes no result.
            if len(part) > rows:
                until = max(int(part[rows, 0]), first + 1)
                part = part[: np.searchsorted(part[:, 0], until)]
            if len(part):
                yield part
            first = until

    def _rows(self, first: int, last: int, beacons: Collection[str] | None = None) -> Ints:
        # The database first: a row that has left it by now is in the archive.
        with self._database.reading() as db:
            live = rows_in(db, "sightings", first, last, beacons)
        return union(live, self._archive.rows(first, last, beacons))

    def _decode(self, rows: Ints) -> Sightings:
        with self._database.reading() as db:
            return decode(db, rows)


def _insert(db: sqlite3.Connection, rows: Ints) -> Bools:
    """True for the rows that were not there before."""
    db.execute("SAVEPOINT bulk")
    added = sum(db.execute(*statement).rowcount for statement in bulk_inserts(_COLUMNS, rows))
    if added in (0, len(rows)):
        return np.full(len(rows), added > 0)
    db.execute("ROLLBACK TO bulk")
    one = f"INSERT OR IGNORE INTO {_COLUMNS} VALUES (?, ?, ?, ?)"
    return np.array([db.execute(one, row).rowcount for row in rows.tolist()], dtype=bool)
