"""The database of release 2ff51be, archived."""

import json
import sqlite3
from contextlib import closing

from tests.collector.archive.days import by_duckdb
from tests.release import readings
from tests.release.commands import run
from tests.release.test_stored import RELEASED, assert_same


def pragma(folder, name):
    with closing(sqlite3.connect(folder / "galleria.db")) as db:
        return db.execute(f"PRAGMA {name}").fetchone()[0]


def test_reading_it_and_backing_it_up_leave_it_in_format_1(tmp_path):
    folder = readings.copy_data_folder(tmp_path / "data")
    readings.read_exports(folder)
    (tmp_path / "copy").mkdir()
    run(f"backup {tmp_path / 'copy' / 'galleria.db'} --data {folder}")
    assert pragma(folder, "user_version") == pragma(tmp_path / "copy", "user_version") == 1


async def test_archived_it_shrinks_and_reads_as_the_release_read_it(tmp_path):
    folder = readings.copy_data_folder(tmp_path / "data")
    sightings = run(f"export sightings --data {folder}").count("\n") - 1
    done = json.loads(run(f"archive --data {folder} --json"))
    assert done["sightings"] == len(by_duckdb(folder)) == sightings > 0
    assert done["database_bytes"] + done["archive_bytes"] < done["bytes_before"]
    assert (pragma(folder, "user_version"), pragma(folder, "freelist_count")) == (2, 0)
    assert_same(RELEASED["exports"], readings.read_exports(folder))
    async with readings.reopened(folder) as h:
        assert_same(RELEASED["records"], await readings.read_records(h))
