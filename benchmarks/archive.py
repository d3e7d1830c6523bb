"""The archive beside SQLite: bytes a sighting, the time to archive and to read, and the pause of a wipe.

Recordings are used if GALLERIA_DATA or ../shared/data has them. The two made-up days have every packet of
receivers that post each 5 s, day and night; the Louvre's is cut to its first ten minutes.
"""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from _louvre import NAMES, plan_text

from galleria_analytics.files import read_sightings
from galleria_analytics.records import Sightings
from galleria_collector.store import Store
from galleria_collector.store.archive.moving import archive_finished_days
from galleria_collector.store.erasure import erase_span
from galleria_collector.store.space import give_space_back, wipe
from galleria_floorplans import Plan, load_plan, parse_plan

DATA = Path(os.environ.get("GALLERIA_DATA", Path(__file__).parents[2] / "shared" / "data"))
RECORDINGS = ("sphere-house", "ibeacon-rooms")
MORNING = 1_780_380_000.0


def made_up(plan: Plan, beacons: int, seconds: int) -> Sightings:
    """Five receivers hear each beacon every 5 s. Who is heard where is random, which is the worst case."""
    random, count = np.random.default_rng(0), beacons * seconds
    columns = (random.integers(0, beacons, count), random.integers(0, len(plan.receivers), count))
    times, rssi = MORNING + random.uniform(0, seconds, count), random.normal(-75, 8, count).round()
    return Sightings(times, *columns, rssi, tuple(NAMES[:beacons]), plan.receivers)


def add_packets(store: Store, receivers: int, seconds: int) -> None:
    random, count = np.random.default_rng(0), seconds // 5
    for receiver in range(1, receivers + 1):
        sent = (MORNING - 6 * 3600 + 5 * np.arange(count) + random.normal(0, 0.01, count)) * 1000
        times = (sent.round().tolist(), (sent + random.gamma(2, 8, count)).round().tolist())
        with store.writing() as db:
            query = f"INSERT INTO packets VALUES ({receiver}, '9f1c2e7a41d05812-' || ?, ?, ?)"
            db.executemany(query, zip(range(100_000, 100_000 + count), *times, strict=True))


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """By the clock, and of the processor."""
    began, used = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - began, time.process_time() - used


def measure(label: str, plan: Plan, sightings: Sightings, packet_seconds: int = 0) -> None:
    with tempfile.TemporaryDirectory() as name, Store.open(name, write=True) as store:
        count = store.sightings.add(sightings)
        add_packets(store, len(plan.receivers), packet_seconds)
        erase_span(store, "nobody", 0, 1)
        pause, _ = timed(lambda: wipe(store, may_pause=True))
        before, (_, from_database) = store.used_bytes(), timed(store.sightings.read)
        took, _ = timed(lambda: archive_finished_days(store, plan, float(sightings.time.max()) + 2 * 86_400))
        give_space_back(store, may_pause=True)
        _, from_archive = timed(store.sightings.read)
        assert store.sightings.count() == count
        folder = sum(path.stat().st_size for path in Path(name).rglob("*") if path.is_file())
        files = sum(day.bytes for day in store.archive.days())
    print(
        f"{label}: {count:,} sightings; bytes each: {before / count:.1f} in SQLite, {files / count:.2f} in "
        f"Parquet, {folder / count:.2f} for the whole folder (target 6); archived in {took:.1f} s; "
        f"read in {from_archive / from_database:.2f} of SQLite's time; "
        f"a wipe takes {pause / before * 2**30:.0f} s a GB"
    )


def main() -> None:
    borghese, louvre = load_plan("borghese"), parse_plan(plan_text())
    measure("A Borghese day (synthetic)", borghese, made_up(borghese, 65, 36_000), 86_400)
    measure("Ten Louvre minutes (synthetic)", louvre, made_up(louvre, 8000, 600), 600 * 24 // 10)
    for site in RECORDINGS:
        if files := sorted((DATA / site).glob("*-sightings.csv.gz")):
            plan = load_plan(DATA / site / "plan.toml")
            measure(f"{site} (real)", plan, read_sightings(files, plan))


if __name__ == "__main__":
    main()
