"""Erasure and retention, judged by the bytes of every file in the folder."""

import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pytest

from galleria_collector.features.erasure import service
from galleria_collector.store import Store, space
from galleria_collector.store.erasure import Retention, erase_span
from galleria_collector.store.space import wipe
from tests.collector.archive.days import DAY, add, archive, by_duckdb
from tests.collector.core.records import rows_of, visit
from tests.support.collector import NOON, SMALL_PLAN, running_collector, until

START = NOON - DAY
SPAN = ("--beacon", "secret", "--from", "2026-06-01", "--to", "2026-06-01")


def fill(store, start=START, count=3000):
    """Out of order, so that SQLite moves rows between pages. Gives the bytes that mark the secret visit."""
    rng = np.random.default_rng(1)
    moments = (start + rng.permutation(2 * count) * 0.317).round(3).tolist()
    secret, others = moments[:count], moments[count:]
    add(store, [(start - 1, "other", "H", -60), (start - 1, "secret", "H", -60)])
    with store.writing() as db:
        rows = [
            (round(at * 1000), beacon)
            for pair in zip(others, secret, strict=True)
            for beacon, at in enumerate(pair, 1)
        ]
        db.executemany("INSERT INTO sightings VALUES (?, ?, 1, -6000, 900)", rows)
    store.visits.save(visit("the-secret-visit", "secret", start), SMALL_PLAN)
    store.documents.put("note", "n", "a secret note", about=("secret", start + 1))
    return [b"the-secret-visit", b"a secret note", *(round(at * 1000).to_bytes(6) for at in secret)]


def found(marks, folder):
    # Read by another process: closing a file here would drop this one's SQLite locks on it.
    data = subprocess.run(
        ["find", folder, "-type", "f", "-exec", "cat", "{}", "+"], capture_output=True
    ).stdout
    return sum(mark in data for mark in marks)


def test_deleting_alone_leaves_copies_and_wiping_does_not(store):
    marks = fill(store)
    assert found(marks, store.folder) == len(marks)
    erase_span(store, "secret", 0, NOON)
    assert store.database.empty_log(1) and found(marks, store.folder) > 0
    wipe(store, may_pause=False)
    assert found(marks, store.folder) == 0 and store.sightings.count() == 3001


@pytest.mark.parametrize("archived", [False, True])
def test_erase_leaves_no_copy_in_the_folder_or_in_a_later_backup(store, galleria, archived):
    marks = fill(store)
    if archived:
        archive(store)
        (store.folder / "archive.part").write_bytes(marks[0])
    assert (
        galleria("erase", *SPAN, "--data", store.folder) == "Erased. Visits: 1; sightings: 3,001; notes: 1.\n"
    )
    galleria("backup", store.folder / "backup.db", "--data", store.folder)
    assert found(marks, store.folder) == 0
    assert {row[1] for row in by_duckdb(store.folder)} == ({"other"} if archived else set())
    assert store.sightings.read().beacons == ("other",) and store.sightings.count() == 3001


async def test_beside_a_reader_erase_says_so_and_the_collector_finishes(tmp_path, galleria, monkeypatch):
    monkeypatch.setattr(space, "READER_SECONDS", 0.1)
    monkeypatch.setattr(service, "_FINISH_EVERY_SECONDS", 0.1)
    async with running_collector(tmp_path) as museum:
        marks = fill(museum.store)
        with closing(sqlite3.connect(museum.store.database.path, isolation_level=None)) as reader:
            reader.execute("BEGIN").execute("SELECT count(*) FROM sightings").fetchone()
            (left,) = (await museum.request("DELETE", "/v1/visits/the-secret-visit")).json["copies_left"]
            said = galleria("erase", *SPAN, "--data", tmp_path, fails=True)
            assert "Another program is reading" in left and left in said and "not yet gone" in said
            assert found(marks, tmp_path) and (await museum.get("/v1/storage"))["unwiped"]

        async def wiped():
            return not (await museum.get("/v1/storage"))["unwiped"]

        await until(wiped)
        assert found(marks, tmp_path) == 0


async def test_a_large_database_is_wiped_only_on_request(museum, galleria, monkeypatch):
    monkeypatch.setattr(space, "BRIEF_BYTES", 1000)
    marks, data = fill(museum.store), ("--data", museum.store.folder)
    assert "Run `galleria archive` while the museum is closed" in galleria("erase", *SPAN, *data, fails=True)
    assert not galleria("archive", *data, "--json")["unwiped"] and found(marks, museum.store.folder) == 0


def test_erase_names_what_a_restore_set_aside(store, galleria, tmp_path):
    fill(store, count=10)
    galleria("backup", tmp_path / "backup.db", "--data", store.folder)
    store.close()
    aside = galleria("restore", tmp_path / "backup.db", "--data", store.folder, "--replace", "--json")[
        "set_aside"
    ]
    assert aside in galleria("erase", *SPAN, "--data", store.folder, "--json")["earlier_copies"]


@pytest.mark.parametrize("archived", [False, True])
async def test_retention_leaves_no_copy(tmp_path, archived):
    kept = [(NOON - DAY + 60, "other", "H", -61.0), (NOON - 60, "other", "H", -62.0)]
    with Store.open(tmp_path, write=True) as store:
        marks = fill(store, NOON - 3 * DAY)
        add(store, [(NOON - DAY - 0.001, "other", "H", -60.0), *kept])
        if archived:
            archive(store)
    async with running_collector(tmp_path, retention=Retention(1, 1)) as museum:

        def wiped():
            with museum.store.reading() as db:
                return not museum.store.visits.count() and not space.unwiped(db)

        await until(wiped)
        assert found(marks, tmp_path) == 0 and rows_of(museum.store.sightings.read()) == kept
        assert by_duckdb(tmp_path) == (kept[:1] if archived else [])
