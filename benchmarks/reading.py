"""Reading a million and ten million simulated sightings, against Python's csv module doing the least it can.

Each reading runs in a process of its own, so that its peak of memory is its own. With --import, it also
times `galleria import sightings --no-visits`.
"""

import csv
import gzip
import json
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import numpy as np

from galleria_analytics.files import read_sightings, write_sightings
from galleria_analytics.records import Sightings
from galleria_floorplans import load_plan

MILLION = 1_000_000
PLAN = load_plan("borghese")


def simulated(day: int) -> Sightings:
    chance = np.random.default_rng(day)
    return Sightings(
        time=np.sort(1_780_383_600 + 86_400 * day + chance.uniform(0, 36_000, MILLION)).round(3),
        beacon=chance.integers(0, 100, MILLION),
        receiver=chance.integers(0, len(PLAN.receivers), MILLION),
        rssi=chance.integers(-95, -40, MILLION).astype(float),
        beacons=tuple(f"b{number:03}" for number in range(100)),
        receivers=PLAN.receivers,
    )


def write_ours(path: Path, millions: int) -> None:
    with gzip.open(path, "wt", compresslevel=1, newline="") as stream:
        for day in range(millions):
            write_sightings(simulated(day), PLAN, stream, header=day == 0)


def write_theirs(path: Path, _: int) -> None:
    """The first million as JSON lines, or as a spreadsheet saves them in Germany."""
    day = simulated(0)
    rows = zip(day.time.tolist(), day.beacon.tolist(), day.receiver.tolist(), day.rssi.tolist(), strict=True)
    with path.open("w", encoding="utf-8") as stream:
        stream.write("" if path.suffix == ".jsonl" else "Datum;Uhrzeit;Sender;Empfänger;Pegel\n")
        for at, beacon, by, level in rows:
            if path.suffix == ".jsonl":
                print(
                    json.dumps({"ts": at, "mac": f"b{beacon}", "gw": day.receivers[by], "rssi": level}),
                    file=stream,
                )
            else:
                print(
                    f"{PLAN.local(at):%d.%m.%Y;%H:%M:%S};b{beacon};{day.receivers[by]};{level:g}", file=stream
                )


def read_unchecked(path: Path, millions: int) -> None:
    with gzip.open(path, "rt", newline="") as stream:
        rows = csv.reader(stream)
        next(rows)
        Sightings.from_rows(
            (datetime.fromisoformat(at).timestamp(), who, by, float(rssi)) for at, who, by, rssi in rows
        )


def read(path: Path, millions: int) -> None:
    found = read_sightings(path, PLAN)
    assert (
        len(found) == millions * MILLION and found.rssi[:MILLION].sum(dtype=float) == simulated(0).rssi.sum()
    )


def store(path: Path, _: int) -> None:
    from galleria_console.cli import main

    flags = ["--plan", "borghese", "--data", f"{path}.data", "--no-visits"]
    main(["import", "sightings", str(path), *flags], standalone_mode=False)


def measured(work: Callable[[Path, int], None], path: Path, millions: int) -> tuple[float, int]:
    started = time.process_time()
    work(path, millions)
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def apart(work: Callable[[Path, int], None], path: Path, millions: int) -> tuple[float, int]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(measured, (work, path, millions))


def main() -> None:
    ours = [read, store] if "--import" in sys.argv else [read]
    runs = [
        ("one.csv.gz", 1, write_ours, [read_unchecked, *ours]),
        ("german.csv", 1, write_theirs, [read]),
        ("log.jsonl", 1, write_theirs, [read]),
        ("ten.csv.gz", 10, write_ours, ours),
    ]
    reference = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, millions, write, works in runs:
            apart(write, Path(folder) / name, millions)
            for work in works:
                seconds, peak = apart(work, Path(folder) / name, millions)
                reference = reference or seconds
                ratio = f"{seconds / millions / reference:.2f} times the csv module's for each row"
                print(
                    f"{name}, {millions} million, {work.__name__}: {seconds:.1f} s of CPU, "
                    f"{ratio}; peak {peak} MB",
                    flush=True,
                )


if __name__ == "__main__":
    main()
