"""Reading a million simulated sightings, against `pyarrow.csv.read_csv` on the same file; and ten million.

The two readers take turns, and each has its best of five. Every file is read in a process of its own, so
that the peak of memory is its own. With --import, it also times `galleria import sightings --no-visits`.
"""

import gzip
import logging
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from galleria_analytics.files import read_sightings, write_sightings
from galleria_analytics.files.times import format_times
from galleria_analytics.records import Sightings
from galleria_floorplans import load_plan

MILLION = 1_000_000
TARGET = 3
PLAN = load_plan("borghese")
logging.getLogger("galleria_analytics.files").setLevel(logging.ERROR)
HEADER = "time,beacon,receiver,rssi"
# The header, and a row's form. `iso` has an offset, and `local` has none.
CLEAN = {
    "local-times.csv": (HEADER, "{local},{beacon},{receiver},{rssi:g}"),
    "unix-seconds.csv": (HEADER, "{at:.3f},{beacon},{receiver},{rssi:g}"),
    "quoted.csv": (HEADER, '"{iso}","{beacon}","{receiver}",{rssi:g}'),
    "bom-crlf-other-columns.csv": (
        "\ufeffRSSI;Gateway;Battery;Timestamp;MAC\r",
        "{rssi:.1f};{receiver};87;{iso};{beacon}\r",
    ),
}
UNTIDY = {
    "german.csv": (
        "Datum;Uhrzeit;Sender;Empfänger;Pegel",
        "{stamp:%d.%m.%Y;%H:%M:%S};{beacon};{receiver};{rssi:g}",
    ),
    "log.jsonl": ("", '{{"ts": {at}, "mac": "{beacon}", "gw": "{receiver}", "rssi": {rssi}}}'),
}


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


def write_ours(path: Path, millions: int = 1) -> None:
    days = map(simulated, range(millions))
    if path.suffix == ".gz":
        with gzip.open(path, "wt", compresslevel=1, newline="") as stream:
            write_sightings(days, PLAN, stream)
    else:
        write_sightings(days, PLAN, path)


def write_ibeacons(path: Path) -> None:
    """As many as the Louvre would have."""
    names = tuple(f"daf246ce-8363-11e4-b116-123b93f75cba:1:{minor}" for minor in range(8000))
    beacon = np.random.default_rng(0).integers(0, len(names), MILLION)
    write_sightings(replace(simulated(0), beacon=beacon, beacons=names), PLAN, path)


def write_theirs(path: Path) -> None:
    header, form = (CLEAN | UNTIDY)[path.name]
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(f"{header}\n" if header else "")
        stream.writelines(form.format(**row) + "\n" for row in rows(with_stamp="stamp" in form))


def rows(with_stamp: bool) -> Iterator[dict[str, Any]]:
    day = simulated(0)
    columns = (column.tolist() for column in (day.time, day.beacon, day.receiver, day.rssi))
    for iso, at, who, by, rssi in zip(format_times(day.time, PLAN, milliseconds=True), *columns, strict=True):
        times = {"iso": iso, "local": iso[:-6], "at": at, "stamp": with_stamp and PLAN.local(at)}
        yield times | {"beacon": day.beacons[who], "receiver": day.receivers[by], "rssi": rssi}


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds by the clock, and of CPU."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def beside_pyarrow(path: Path) -> str:
    from pyarrow import csv

    found, true = read_sightings(path, PLAN), simulated(0)
    assert np.array_equal(found.time, true.time) and np.array_equal(found.rssi, true.rssi)
    options = csv.ParseOptions(delimiter=";" if ";" in CLEAN.get(path.name, [""])[0] else ",")
    readers = (partial(read_sightings, path, PLAN), partial(csv.read_csv, path, parse_options=options))
    ours, theirs = np.min([list(map(timed, readers)) for _ in range(5)], axis=0)
    wall, cpu = ours / theirs
    return (
        f"{ours[0]:.2f} s, {wall:.1f} times pyarrow's; {ours[1]:.2f} s of CPU, {cpu:.1f} times pyarrow's; "
        f"the target of {TARGET} is {'met' if max(wall, cpu) <= TARGET else 'MISSED'}"
    )


def once(work: Callable[[], object]) -> str:
    wall, cpu = timed(work)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return f"{wall:.1f} s, {cpu:.1f} s of CPU; peak {peak} MB"


def read(path: Path, millions: int) -> None:
    found = read_sightings(path, PLAN)
    assert len(found) == millions * MILLION
    assert found.rssi[:MILLION].sum(dtype=float) == simulated(0).rssi.sum()


def store(path: Path) -> None:
    from galleria_console.cli import main

    flags = ["--plan", "borghese", "--data", f"{path}.data", "--no-visits"]
    main(["import", "sightings", str(path), *flags], standalone_mode=False)


def apart(work: Callable[..., Any], *arguments: object) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def main() -> None:
    clean = {"ours.csv": write_ours, "ours.csv.gz": write_ours, "8000-ibeacons.csv": write_ibeacons}
    others = [("one.csv.gz", 1), ("one.parquet", 1), ("ten.csv.gz", 10), ("ten.parquet", 10)]
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (clean | dict.fromkeys(CLEAN, write_theirs)).items():
            apart(write, path := Path(folder, name))
            print(f"{name}: {apart(beside_pyarrow, path)}", flush=True)
            path.unlink()
        for name in UNTIDY:
            apart(write_theirs, path := Path(folder, name))
            print(f"{name}: {apart(once, partial(read, path, 1))}", flush=True)
        for name, millions in others:
            apart(write_ours, path := Path(folder, name), millions)
            print(f"{name}: {apart(once, partial(read, path, millions))}", flush=True)
            if "--import" in sys.argv and path.suffix == ".gz":
                print(f"{name}, imported: {apart(once, partial(store, path))}", flush=True)


if __name__ == "__main__":
    main()
