"""Reading 1.3 million simulated sightings, against Python's csv module doing the least that could work."""

import csv
import gzip
import tempfile
import time
import tracemalloc
from datetime import datetime
from pathlib import Path

import numpy as np

from galleria_analytics.files import read_sightings, write_sightings
from galleria_analytics.records import Sightings
from galleria_floorplans import load_plan

ROWS = 1_300_000
PLAN = load_plan("borghese")


def simulated() -> Sightings:
    chance = np.random.default_rng(0)
    return Sightings(
        time=np.sort(1_780_383_600 + chance.uniform(0, 3 * 86_400, ROWS)).round(3),
        beacon=chance.integers(0, 100, ROWS),
        receiver=chance.integers(0, len(PLAN.receivers), ROWS),
        rssi=chance.integers(-95, -40, ROWS).astype(float),
        beacons=tuple(f"b{number:03}" for number in range(100)),
        receivers=PLAN.receivers,
    )


def read_unchecked(path: Path) -> Sightings:
    with gzip.open(path, "rt", newline="") as stream:
        rows = csv.reader(stream)
        next(rows)
        return Sightings.from_rows(
            (datetime.fromisoformat(at).timestamp(), beacon, by, float(rssi)) for at, beacon, by, rssi in rows
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sightings.csv.gz"
        started = time.process_time()
        with gzip.open(path, "wt", compresslevel=1, newline="") as stream:
            write_sightings(simulated(), PLAN, stream)
        written = time.process_time()
        expected = read_unchecked(path)
        reference = time.process_time() - written
        started_reading = time.process_time()
        found = read_sightings(path, PLAN)
        reading = time.process_time() - started_reading
        assert np.array_equal(found.time, expected.time) and np.array_equal(found.rssi, expected.rssi)
        tracemalloc.start()
        read_sightings(path, PLAN)
        peak = tracemalloc.get_traced_memory()[1]
    print(f"write {ROWS:,} sightings: {written - started:.1f} s of CPU")
    print(f"read and check them: {reading:.1f} s of CPU (target: 5 s), peak {peak / ROWS:.0f} bytes a row")
    print(f"csv module, unchecked: {reference:.1f} s; ratio {reading / reference:.2f}")


if __name__ == "__main__":
    main()
