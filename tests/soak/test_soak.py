"""A short seeded part of the soak, and proof that its checks can fail."""

import gzip
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from galleria_analytics.records import Sightings
from galleria_collector.store import Store
from galleria_collector.store.archive.moving import archive_finished_days
from galleria_collector.store.database import FILE
from galleria_floorplans import load_plan
from soak.kills.audit import audit, in_archive, in_database
from soak.kills.ledger import Ledger, Span
from soak.kills.museum import RELEASE
from soak.lasting.flatness import growing
from tests.support.collector import NOON

DAY = 86_400


def soak(*arguments):
    command = [sys.executable, "-m", "soak", *arguments]
    ended = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def test_nothing_is_lost_or_doubled_in_a_few_kills():
    said = soak("kills", "--kills", "12")
    assert "12 kills of the collector" in said and "Checked: 0 " not in said


@pytest.mark.long
def test_a_few_days_stay_flat():
    assert "2 days archived" in soak("month", "--days", "3")


@pytest.fixture
def ledger(tmp_path):
    """Of a release's folder with one more packet in the archive, and one in the database."""
    (tmp_path / FILE).write_bytes(gzip.decompress((RELEASE / "galleria.db.gz").read_bytes()))
    ledger = Ledger(in_database(tmp_path))
    rows = [ledger.new_sighting("H", NOON + days * DAY + second) for days in (1, 2) for second in range(5)]
    ledger.promised.sightings.update(row.key for row in rows)
    add(tmp_path, rows)
    with Store.open(tmp_path, write=True) as store:
        archive_finished_days(store, load_plan(RELEASE / "plan.toml"), NOON + 2 * DAY)
    assert len(in_database(tmp_path)) == 5
    assert audit(tmp_path, ledger, at_rest=True) == []
    return ledger


def add(folder, rows):
    with Store.open(folder, write=True) as store:
        store.sightings.add(Sightings.from_rows(rows))


def change(folder, statement, *values):
    with closing(sqlite3.connect(folder / FILE)) as db, db:
        db.execute(statement, values)


def test_a_lost_packet_is_found(tmp_path, ledger):
    change(tmp_path, "DELETE FROM sightings")
    (fault,) = audit(tmp_path, ledger)
    assert fault.startswith("5 sightings are lost")


def test_a_packet_stored_again_a_moment_later_is_found(tmp_path, ledger):
    add(tmp_path, [row._replace(time=row.time + 0.002) for row in list(ledger.sent.values())[:5]])
    (fault,) = audit(tmp_path, ledger)
    assert fault.startswith("5 sightings are doubled")


def test_a_row_left_in_both_database_and_archive_is_found_at_rest(tmp_path, ledger):
    row = in_archive(tmp_path)[0]
    ids = "(SELECT id FROM beacons WHERE name = ?), (SELECT id FROM receivers WHERE name = ?)"
    values = (round(row.time * 1000), row.beacon, row.receiver, round(row.rssi * 100))
    change(tmp_path, f"INSERT INTO sightings VALUES (?, {ids}, ?, 0)", *values)
    assert audit(tmp_path, ledger) == []
    (fault,) = audit(tmp_path, ledger, at_rest=True)
    assert fault.startswith("read as it lies, 1 sightings are doubled")


def test_broken_promises_of_the_desk_and_of_an_erasure_are_found(tmp_path, ledger):
    ledger.promised.alerts.add(("no such alert", 1))
    ledger.promised.counts.add(("gate", NOON, 12_345))
    ledger.promised.erased.add(Span("soak-0", NOON, NOON + 3 * DAY))
    alert, count, erasure = audit(tmp_path, ledger)
    assert "no such alert" in alert and "there 0 times" in count and "after their erasure" in erasure


def test_a_slow_leak_is_found_and_warming_up_is_not():
    days = [
        {"memory, MB": 100 + 2 * day, "tick, ms": min(5 + 5 * day, 20), "open descriptors": 40}
        for day in range(30)
    ]
    assert [fault.split()[0] for fault in growing(days)] == ["memory,"]
