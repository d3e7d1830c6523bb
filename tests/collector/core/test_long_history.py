"""Old visits and documents add nothing to a day's work, counted in steps of SQLite's machine."""

import sqlite3

from galleria_collector.store import Store
from tests.support.collector import NOON, running_collector

OLD_ROWS = 5000
_OLD = f"""WITH RECURSIVE old(n, at) AS (
    SELECT 1, {NOON} - 100 * 86400 UNION ALL SELECT n + 1, at - 3600 FROM old WHERE n < {OLD_ROWS})"""
VISITS = f"{_OLD} INSERT INTO visits SELECT n, n, 'b' || (n % 50), '', at, at + 600 FROM old"
DOCUMENTS = f"""{_OLD} INSERT INTO documents
    SELECT ?, n, 1, '', at, NULL, NULL, json_object('cleared', at + 60) FROM old"""


async def test_starting_and_showing_a_day_read_no_old_rows(tmp_path, monkeypatch):
    hundreds, connect = [], sqlite3.connect

    def counting(*arguments, **options):
        db = connect(*arguments, **options)
        db.set_progress_handler(lambda: hundreds.append(1), 100)
        return db

    with Store.open(tmp_path, write=True) as store, store.writing() as db:
        db.execute(VISITS)
        for kind in ("alert", "outage", "handout", "gate counts", "forecast score"):
            db.execute(DOCUMENTS, (kind,))
    monkeypatch.setattr(sqlite3, "connect", counting)
    # Only a small database is checked at the start, and that reads it all.
    monkeypatch.setattr("galleria_collector.store.database.Database.check", lambda self: None)

    async with running_collector(tmp_path) as museum:
        await museum.stand({"b1": "hall"}, seconds=10)
        for path in (
            "beacons",
            "alerts",
            "receivers",
            "head-counts",
            "rooms/hall",
            "history?step_seconds=300",
        ):
            await museum.get(f"/v1/{path}")

    # Reading one kind of old row takes at least four steps for each.
    assert 0 < 100 * len(hundreds) < 3 * OLD_ROWS, len(hundreds)
