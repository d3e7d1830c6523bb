"""Made-up days, and the archive as another program sees it."""

import duckdb
import numpy as np
import pyarrow.parquet as pq

from galleria_analytics.records import Sightings
from galleria_collector.store.archive.moving import archive_finished_days
from tests.support.collector import NOON, SMALL_PLAN

DAY = 86_400


def made_up(seed, count=300, days=3, beacons=("b1", "b2", "é 3", "007")):
    """Distinct rows on the days before NOON's, many in the same millisecond, some near midnight."""
    rng = np.random.default_rng(seed)
    moments = NOON - DAY * rng.integers(1, days + 1, count) + rng.choice([0, -43_200, 43_190], count)
    moments += rng.integers(0, 40, count) / 4
    columns = (
        moments,
        rng.choice(beacons, count),
        rng.choice(list("HGV"), count),
        rng.integers(-9000, -4000, count) / 100,
    )
    return sorted(set(zip(*(column.tolist() for column in columns), strict=True)))


def add(store, rows):
    return store.sightings.add(Sightings.from_rows(rows))


def archive(store, now=NOON, plan=SMALL_PLAN, **options):
    return archive_finished_days(store, plan, now, **options)


def by_duckdb(folder):
    """Every row of every file in the archive's folder, with repeats."""
    if not any((folder / "archive").glob("*")):
        return []
    query = "SELECT epoch_ms(time) / 1000, beacon, receiver, rssi FROM read_parquet(?)"
    with duckdb.connect() as db:
        return sorted(db.execute(query, [f"{folder}/archive/*"]).fetchall())


def in_database(store):
    with store.reading() as db:
        return db.execute("SELECT count(*) FROM sightings").fetchone()[0]


def flip(path, position):
    data = bytearray(path.read_bytes())
    data[position] ^= 0x10
    path.write_bytes(data)


def flip_a_signal(path):
    """In the data of the first row group, where only a checksum can tell."""
    column = pq.read_metadata(path).row_group(0).column(3)
    flip(path, column.data_page_offset - 2)
