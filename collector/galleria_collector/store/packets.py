"""The packets that were received. Their ids are kept for ever, so that a retry is always recognised.

A receiver counts its packets, so old ones are kept as runs of numbers: about 4 bytes each instead of 50.
"""

import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from itertools import groupby
from math import inf

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_collector.store.columns import as_json, json_columns, milliseconds
from galleria_collector.store.database import Database, make_way
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.schema import has_archive

SEEN_BEFORE = """
SELECT json_group_array(j.key) FROM json_each(?) j
WHERE EXISTS (
    SELECT 1 FROM packets p
    WHERE p.receiver = json_extract(j.value, '$[0]') AND p.id = json_extract(j.value, '$[1]')
) OR json_extract(j.value, '$[3]') <= (
    SELECT last FROM packet_runs r
    WHERE r.receiver = json_extract(j.value, '$[0]') AND r.prefix = json_extract(j.value, '$[2]')
        AND r.first <= json_extract(j.value, '$[3]')
    ORDER BY r.first DESC LIMIT 1)
"""
"""Takes a list of [receiver, id, *split_id(id)], and gives the positions of those that are stored."""
_COUNTED = re.compile(r"(.*?)(0|[1-9][0-9]{0,14})", re.DOTALL)
_NOT_COUNTED = -1
_UNPACKED = "received >= (SELECT packed FROM upkeep) AND received < ?"
_PACKETS_A_TRANSACTION = 10_000


def split_id(packet_id: str) -> tuple[str, int]:
    """The text before its closing number, and that number."""
    match = _COUNTED.fullmatch(packet_id)
    return (match[1], int(match[2])) if match else (packet_id, _NOT_COUNTED)


def stored_packets(
    database: Database, start: float = -inf, end: float = inf
) -> Iterator[tuple[str, str, float, float]]:
    """Receiver, id, time sent and time received of the packets received in the period."""
    period = {"first": milliseconds(start), "last": milliseconds(end)}
    with database.reading() as db:
        # SQLite sorts years of them on disk. The table goes with the transaction.
        db.execute("CREATE TEMP TABLE unpacked AS SELECT * FROM packets LIMIT 0")
        if has_archive(db):
            db.executemany("INSERT INTO unpacked VALUES (?, ?, ?, ?)", _unpacked(db, period))
        query = """SELECT name, p.id, sent / 1000.0, received / 1000.0
            FROM (SELECT * FROM packets UNION ALL SELECT * FROM unpacked) p
            JOIN receivers r ON r.id = p.receiver
            WHERE received >= :first AND received < :last ORDER BY p.receiver, p.id"""
        yield from db.execute(query, period)


def has_unpacked(database: Database, before: int) -> bool:
    with database.reading() as db:
        return db.execute(f"SELECT 1 FROM packets WHERE {_UNPACKED}", (before,)).fetchone() is not None


def pack_packets(database: Database, before: int, report: Callable[[], None]) -> None:
    """Makes runs of those received before that millisecond. One with no neighbour in number stays."""
    query = f"SELECT * FROM packets WHERE (receiver, id) > (?, ?) AND {_UNPACKED} ORDER BY 1, 2 LIMIT ?"
    after = (-1, "")
    while True:
        # The lock keeps two programs from packing the same packet, and holds up no new one.
        with archive_lock(database.path.parent):
            with database.reading() as db:
                values = (*after, before, _PACKETS_A_TRANSACTION)
                receivers, ids, *times = json_columns(db, "receiver id sent received", query, values)
            if not ids:
                break
            runs, table = list(_runs(receivers, ids)), np.array(times, dtype=np.int64)
            with database.writing() as db:
                for run in runs:
                    _store_run(db, receivers[run[0]], [ids[at] for at in run], table[:, run])
        after = (receivers[-1], ids[-1])
        report()
        make_way()
    with database.writing() as db:
        db.execute("UPDATE upkeep SET packed = ?", (before,))


def _runs(receivers: list[int], ids: list[str]) -> Iterator[list[int]]:
    """The positions of each run of two or more, in order of number."""
    keyed = sorted(
        (by, *split_id(name), at) for at, (by, name) in enumerate(zip(receivers, ids, strict=True))
    )
    counted = [key for key in keyed if key[2] != _NOT_COUNTED]
    for _, run in groupby(enumerate(counted), lambda each: (*each[1][:2], each[1][2] - each[0])):
        if len(positions := [key[3] for _, key in run]) > 1:
            yield positions


def _store_run(db: sqlite3.Connection, receiver: int, ids: list[str], times: Ints) -> None:
    prefix, first = split_id(ids[0])
    run = (receiver, prefix, first, first + len(ids) - 1, int(times[1].min()), int(times[1].max()))
    db.execute("INSERT INTO packet_runs VALUES (?, ?, ?, ?, ?, ?, ?)", (*run, _compress(times)))
    query = "DELETE FROM packets WHERE receiver = ? AND id IN (SELECT value FROM json_each(?))"
    db.execute(query, (receiver, as_json(ids)))


def _unpacked(db: sqlite3.Connection, period: dict[str, int]) -> Iterator[tuple[int, str, int, int]]:
    query = (
        "SELECT receiver, prefix, first, times FROM packet_runs WHERE latest >= :first AND earliest < :last"
    )
    for receiver, prefix, first, times in db.execute(query, period):
        for number, (sent, received) in enumerate(_decompress(times).T.tolist(), first):
            yield receiver, f"{prefix}{number}", sent, received


def _compress(times: Ints) -> bytes:
    """Steps between the times sent, then between those received, as 64-bit integers.

    The lowest bytes of them all come first, then the next, so that zlib meets long stretches of the same.
    """
    steps = np.diff(times, prepend=0).astype("<i8").ravel()
    return zlib.compress(steps.view(np.uint8).reshape(-1, 8).T.tobytes())


def _decompress(packed: bytes) -> Ints:
    steps = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(8, -1).T.copy().view("<i8")
    return steps.reshape(2, -1).cumsum(axis=1)
