"""Compares a data folder with the ledger: as Galleria reads it, and as SQLite and DuckDB do."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import duckdb

from galleria_collector.store import Store
from galleria_collector.store.database import FILE
from galleria_collector.store.schema import FORMAT
from soak.kills.ledger import Ledger, Promises, Row

_SIGHTINGS = """SELECT time / 1000.0, b.name, r.name, rssi / 100.0
    FROM sightings s JOIN beacons b ON b.id = s.beacon JOIN receivers r ON r.id = s.receiver"""


def audit(data: Path, ledger: Ledger, promised: Promises | None = None, at_rest: bool = False) -> list[str]:
    """The faults found.

    An archiving that was killed may leave a day both in its file and in the database. So the two are simply
    added up only `at_rest`, after one that ran to its end.
    """
    promised = promised or ledger.promised
    if (verdict := _ask(data, "PRAGMA integrity_check")) != [("ok",)]:
        return [f"the database is damaged: {verdict[:3]}"]
    faults = _lost_alerts(data, promised) + _lost_counts(data, promised)
    faults += ledger.faults(_as_galleria_reads(data), promised)
    if at_rest:
        found = in_database(data) + in_archive(data)
        faults += [f"read as it lies, {fault}" for fault in ledger.faults(found, promised)]
    return faults


def is_migrated(data: Path) -> bool:
    return _ask(data, "PRAGMA user_version") == [(FORMAT,)]


def in_database(data: Path) -> list[Row]:
    return list(map(Row._make, _ask(data, _SIGHTINGS)))


def in_archive(data: Path) -> list[Row]:
    if not any((data / "archive").glob("*.parquet")):
        return []
    query = "SELECT epoch_ms(time) / 1000.0, beacon, receiver, rssi::DOUBLE FROM read_parquet(?)"
    with duckdb.connect() as db:
        return list(map(Row._make, db.execute(query, [f"{data}/archive/*.parquet"]).fetchall()))


def _as_galleria_reads(data: Path) -> list[Row]:
    with Store.open(data) as store:
        read = store.sightings.read()
    beacons = [read.beacons[code] for code in read.beacon.tolist()]
    receivers = [read.receivers[code] for code in read.receiver.tolist()]
    return list(map(Row, read.time.tolist(), beacons, receivers, read.rssi.tolist()))


def _lost_alerts(data: Path, promised: Promises) -> list[str]:
    stored = {
        (name, step["level"])
        for name, body in _documents(data, "kind = 'alert' AND version > 1")
        for step in body["steps"]
        if step["event"] == "acknowledged"
    }
    return [f"the acknowledgement of alert {lost} is lost" for lost in promised.alerts - stored]


def _lost_counts(data: Path, promised: Promises) -> list[str]:
    stored = [
        ("gate", row[0], row[2]) for _, hour in _documents(data, "kind = 'gate counts'") for row in hour
    ]
    stored += [
        ("typed", body["since"], body["people"]) for _, body in _documents(data, "kind = 'typed count'")
    ]
    return [
        f"the count {count} is there {n} times"
        for count in promised.counts
        if (n := stored.count(count)) != 1
    ]


def _documents(data: Path, where: str) -> list[tuple]:
    rows = _ask(data, f"SELECT name, body FROM documents WHERE {where}")
    return [(name, json.loads(body)) for name, body in rows]


def _ask(data: Path, query: str) -> list[tuple]:
    # Read-only, so that the write-ahead log is left for the next collector as the kill left it.
    with closing(sqlite3.connect(f"{(data / FILE).as_uri()}?mode=ro", uri=True)) as db:
        return db.execute(query).fetchall()
