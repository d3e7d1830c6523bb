"""A kill, a full disk, another writer and damage."""

import asyncio
import resource
import shutil
import sqlite3
import sys
from contextlib import contextmanager

import pytest

from galleria_collector.errors import StoreBusy, StoreError
from galleria_collector.store import Store, failures
from galleria_collector.store.archive import day_file
from galleria_collector.store.archive.mending import check_day
from galleria_collector.store.backup import back_up
from galleria_collector.store.erasure import Retention, erase_span, expire
from galleria_collector.store.locks import sole_writer_of, waiting_at_most
from galleria_collector.store.restoring import restore
from galleria_collector.store.space import give_space_back, wipe
from galleria_floorplans import GalleriaError
from tests.collector.archive.days import (
    DAY,
    add,
    archive,
    by_duckdb,
    flip,
    flip_a_signal,
    in_database,
    made_up,
)
from tests.collector.core.records import rows_of, sightings, walk
from tests.support.collector import NOON

FIRST, LATE = made_up(1, count=120, days=2), made_up(2, count=30, days=2)
ALL = sorted({*FIRST, *LATE})


def left_by_kills(folder, work):
    """Copies of the folder in every state that it has between two lines of the store's code."""
    copies, last = [], None

    def look(frame, event, argument):
        nonlocal last
        if "galleria_collector/store/" not in frame.f_code.co_filename:
            return None
        files = (path for path in folder.rglob("*") if path.is_file() and not path.name.endswith("-shm"))
        if event == "return" or "changing" in frame.f_code.co_filename:
            state = {path: path.read_bytes() for path in files}
            if state != last:
                last = state
                copies.append(shutil.copytree(folder, folder.with_name(f"killed-{len(copies)}")))
        return look

    sys.settrace(look)
    try:
        work()
    finally:
        sys.settrace(None)
    return copies


@pytest.fixture
def half_archived(store, small_groups):
    add(store, [row for row in FIRST if row[0] < NOON - 1.5 * DAY])
    archive(store)
    add(store, ALL)
    store.database.empty_log(1)
    return store


def test_a_kill_at_any_step_of_archiving_loses_and_doubles_nothing(half_archived):
    copies = left_by_kills(half_archived.folder, lambda: archive(half_archived))
    assert len(copies) > 10 and any((copy / "archive.part").exists() for copy in copies)
    for copy in copies:
        assert len(seen := by_duckdb(copy)) == len(set(seen))
        with Store.open(copy, write=True) as store:
            assert rows_of(store.sightings.read()) == ALL and store.sightings.count() == len(ALL)
            archive(store)
            assert by_duckdb(copy) == ALL and in_database(store) == 0 and not store.archive.damaged
            assert sum(day.sightings for day in store.archive.days()) == len(ALL)


def test_an_erasure_that_was_killed_is_finished_by_the_next_archiving(half_archived):
    kept = [row for row in ALL if row[1] != "b1"]
    copies = left_by_kills(half_archived.folder, lambda: erase_span(half_archived, "b1", 0, NOON))
    assert len(copies) > 5
    for copy in copies[2:]:
        with Store.open(copy, write=True) as store:
            archive(store)
            assert by_duckdb(copy) == rows_of(store.sightings.read()) == kept
            assert not store.archive.unfinished_erasures() and not (copy / "archive.part").exists()


@contextmanager
def disk_full_at(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("size", [0, 900, 5_000, 13_000, 30_000, 70_000])
def test_a_full_disk_at_any_step_loses_and_doubles_nothing(half_archived, size):
    store = half_archived
    with pytest.raises(StoreError, match="free space"), disk_full_at(size):
        archive(store)
        give_space_back(store, may_pause=True)
    assert rows_of(store.sightings.read()) == ALL and not (store.folder / "archive.part").exists()
    archive(store)
    assert by_duckdb(store.folder) == ALL and in_database(store) == 0


def test_rows_that_come_and_reads_that_run_during_archiving_are_whole(half_archived):
    store, expected = half_archived, list(ALL)

    def meanwhile(share):
        assert rows_of(store.sightings.read()) == sorted(expected)
        expected.append((NOON - DAY + 0.001 * len(expected), "b1", "H", -1.0))
        with store.writing() as db:
            query = """INSERT INTO sightings SELECT ?, b.id, r.id, -100, 0
                FROM beacons b, receivers r WHERE b.name = 'b1' AND r.name = 'H'"""
            db.execute(query, (round(expected[-1][0] * 1000),))

    archive(store, progress=meanwhile)
    assert in_database(store) > 0 and rows_of(store.sightings.read()) == sorted(expected)


def test_no_flipped_bit_is_read_as_a_sighting_or_passed_over_in_silence(store, small_groups):
    add(store, rows := made_up(3, count=110, days=1))
    archive(store)
    (path,) = store.archive.folder.iterdir()
    sound, named = path.read_bytes(), 0
    for position in range(0, len(sound), 23):
        flip(path, position)
        try:
            read = rows_of(store.sightings.read())
        except StoreError as error:
            assert "newer Galleria" in str(error)
        else:
            assert set(read) <= set(rows) and (read == rows or store.archive.damaged)
        named += bool(store.archive.damaged)
        store.archive.damaged.clear()
        path.write_bytes(sound)
    assert named > 60


HARMS = {
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:500]),
    "a bit flipped": flip_a_signal,
    "missing": lambda path: path.unlink(),
    "another day's": lambda path: shutil.copy(path.with_name("2026-05-30.parquet"), path),
}


@pytest.fixture(params=HARMS)
def damaged(request, store, galleria, tmp_path, small_groups):
    """Three days of one visit each, backed up, with the second day's file harmed."""
    store.sightings.add(sightings(*(walk("b1", NOON - day * DAY) for day in (1, 2, 3))))
    galleria("rebuild", "--data", store.folder)
    galleria("backup", tmp_path / "before.db", "--data", store.folder)
    archive(store)
    galleria("backup", tmp_path / "after.db", "--data", store.folder)
    whole = [galleria("export", kind, "--data", store.folder) for kind in ("sightings", "visits")]
    HARMS[request.param](store.archive.folder / "2026-05-31.parquet")
    return whole


def test_a_damaged_file_is_named_and_the_rest_opens(store, galleria, damaged, tmp_path):
    data, out = ("--data", store.folder), tmp_path / "out.csv"
    for command in (
        ("export", "sightings", "--out", out),
        ("rebuild",),
        ("archive",),
        ("backup", tmp_path / "new.db"),
    ):
        said = galleria(*command, *data, fails=True)
        assert "2026-05-31.parquet is damaged" in said and "--repair-from" in said
    lines = set(out.read_text().splitlines())
    assert (
        {line for line in damaged[0].splitlines() if "05-31" not in line}
        <= lines
        < set(damaged[0].splitlines())
    )
    assert galleria("export", "visits", *data) == damaged[1]
    assert galleria("export", "sightings", "--from", "2026-06-01", *data).count("\n") == 401
    before = (tmp_path / "after.db").read_bytes()
    assert "last good copy" in galleria("backup", tmp_path / "after.db", *data, fails=True)
    assert (tmp_path / "after.db").read_bytes() == before

    galleria("archive", "--give-up", *data)
    galleria("rebuild", "--from", "2026-05-30", "--to", "2026-06-01", *data)
    assert set(galleria("export", "sightings", *data).splitlines()) == lines and store.visits.count() == 3


@pytest.mark.parametrize("backup", ["before.db", "after.db"])
def test_a_backup_repairs_it_without_what_was_erased_meanwhile(store, galleria, damaged, tmp_path, backup):
    data, span = ("--data", store.folder), ("--from", "2026-05-31 12:00", "--to", "2026-05-31 12:10")
    assert "2026-05-31.parquet is damaged" in galleria("erase", "--beacon", "b1", *span, *data, fails=True)
    assert not store.sightings.count(NOON - 2 * DAY, NOON - 2 * DAY + 600)
    galleria("archive", "--repair-from", tmp_path / backup, *data)
    kept = [line for line in damaged[0].splitlines() if "05-31T12:0" not in line]
    assert galleria("export", "sightings", *data).splitlines() == kept
    assert len(by_duckdb(store.folder)) == len(kept) - 1 == 1080


def test_an_older_copy_of_a_file_does_not_bring_an_erased_visit_back(store, galleria):
    add(store, rows := made_up(4, days=1))
    archive(store)
    (path,) = store.archive.folder.iterdir()
    older = path.read_bytes()
    erase_span(store, "b1", 0, NOON)
    path.write_bytes(older)
    check_day(store, store.archive.days()[0])
    assert by_duckdb(store.folder) == [row for row in rows if row[1] != "b1"] and not store.archive.damaged


def test_a_copy_that_lacks_late_sightings_is_damage(store, galleria, tmp_path):
    add(store, early := made_up(4, days=1))
    archive(store)
    (path,) = store.archive.folder.iterdir()
    older = path.read_bytes()
    add(store, late := made_up(5, days=1))
    archive(store)
    galleria("backup", tmp_path / "backup.db", "--data", store.folder)
    path.write_bytes(older)
    for command in (("export", "sightings"), ("archive",), ("backup", tmp_path / "backup.db")):
        assert "an older copy, or another museum's" in galleria(*command, "--data", store.folder, fails=True)
    galleria("archive", "--repair-from", tmp_path / "backup.db", "--data", store.folder)
    assert by_duckdb(store.folder) == sorted({*early, *late})


def test_giving_up_keeps_nothing_of_another_museums_file(store, galleria, tmp_path):
    with Store.open(tmp_path / "other", write=True) as other:
        for each, seed in ((store, 4), (other, 5)):
            add(each, made_up(seed, days=1))
            archive(each)
    shutil.copytree(other.archive.folder, store.archive.folder, dirs_exist_ok=True)
    assert galleria("archive", "--give-up", "--data", store.folder, "--json")["archived_sightings"] == 0
    assert by_duckdb(store.folder) == []


def test_a_restore_that_was_killed_says_so_and_still_keeps_an_erasure(store, galleria, tmp_path):
    add(store, FIRST)
    archive(store)
    galleria("backup", tmp_path / "backup.db", "--data", store.folder)
    erase_span(store, "b1", 0, NOON)
    store.close()
    copies = left_by_kills(store.folder, lambda: restore(tmp_path / "backup.db", store.folder, replace=True))
    (store.folder / "galleria.db").rename(store.folder / "replaced-later.db")
    (store.folder / ".restoring").mkdir()
    for folder in (*copies[::4], store.folder):
        if not (folder / "galleria.db").exists():
            assert "was interrupted" in galleria("export", "sightings", "--data", folder, fails=True)
            with pytest.raises(StoreError, match="was interrupted"):
                Store.open(folder, write=True)
        restore(tmp_path / "backup.db", folder, replace=True)
        assert by_duckdb(folder) == [row for row in FIRST if row[1] != "b1"]


def test_a_full_disk_is_blamed_on_the_right_place(half_archived, tmp_path):
    back_up(half_archived, tmp_path / "backup.db")
    with disk_full_at(50_000):
        with pytest.raises(StoreError, match=r"other\.db cannot be written"):
            back_up(half_archived, tmp_path / "other.db")
        with pytest.raises(GalleriaError, match=r"the disk of .*new is full"):
            restore(tmp_path / "backup.db", tmp_path / "new")


def test_an_archive_beside_a_new_database_is_taken_in(store, tmp_path):
    add(store, FIRST)
    archive(store)
    shutil.copytree(store.archive.folder, tmp_path / "new" / "archive")
    with Store.open(tmp_path / "new", write=True) as new:
        add(new, LATE[::-1])
        archive(new)
        assert by_duckdb(new.folder) == rows_of(new.sightings.read()) == ALL


def test_a_newer_file_is_refused_untouched(store, galleria, monkeypatch):
    add(store, made_up(1, days=1))
    with monkeypatch.context() as patched:
        patched.setattr(day_file, "FORMAT", 2)
        archive(store)
    (path,) = store.archive.folder.iterdir()
    before = path.read_bytes()
    for command in (
        ("export", "sightings"),
        ("erase", "--beacon", "b1", "--from", "2026-06-01", "--to", "2026-06-02"),
    ):
        assert "newer Galleria" in galleria(*command, "--data", store.folder, fails=True)
    assert path.read_bytes() == before


async def test_nothing_commits_or_checkpoints_while_another_program_does(museum):
    """SQLite's own lock is free here, as it is during the checkpoint that follows a commit."""
    store = museum.store
    add(store, FIRST)
    erase_span(store, "b1", 0, NOON)
    writes = (
        lambda: store.documents.put("note", "a", ""),
        lambda: store.database.empty_log(0),
        lambda: wipe(store, may_pause=True),
        lambda: give_space_back(store, may_pause=True),
        lambda: sum(expire(store, Retention(0, 0), NOON)),
    )
    with sole_writer_of(store.database.path):
        files = [path.read_bytes() for path in sorted(store.folder.glob("galleria.db*"))[::2]]
        for write in writes:
            with pytest.raises(StoreBusy), waiting_at_most(0.02):
                write()
        posting = asyncio.create_task(museum.post_packet("H", [["b2", -60, NOON]]))
        await asyncio.wait([posting], timeout=0.3)
        assert not posting.done()
        assert [path.read_bytes() for path in sorted(store.folder.glob("galleria.db*"))[::2]] == files
    assert (await posting).status == 200


def test_too_old_an_sqlite_is_refused_with_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(failures, "OLDEST_SQLITE", (3, sqlite3.sqlite_version_info[1] + 1))
    with pytest.raises(StoreError, match=f"this Python has {sqlite3.sqlite_version}. Upgrade"):
        Store.open(tmp_path / "data", write=True)
    assert not (tmp_path / "data").exists()
