"""The tracker on what ESPresense nodes would send, beside the same recordings as they are.

Each recording is put through a model of the firmware: the mean of the last 15 s of readings that lie within
Tukey's fences, sent at the first advert of every 5 s, and dated on arrival. It leaves out the extra reports
of a beacon that moves, and an ESP32's poorer radio. Nothing was tuned on these streams.

Usage: python benchmarks/espresense.py [FOLDER]     FOLDER holds the recordings; by default $GALLERIA_DATA
"""

import os
import sys
from dataclasses import replace
from pathlib import Path
from statistics import fmean, quantiles

import numpy as np

from galleria_analytics.files import read_labels, read_sightings
from galleria_analytics.rooms import reconstruct, train
from galleria_analytics.rooms.scoring import score_visits
from galleria_floorplans import load_plan

WINDOW_SECONDS, REPORT_SECONDS = 15.0, 5.0
DELAY_SECONDS = (0.05, 1.0)


def filtered(levels):
    low, _, high = quantiles(levels, method="inclusive") if levels[1:] else levels * 3
    reach = 1.5 * (high - low)
    return fmean(level for level in levels if low - reach <= level <= high + reach)


def as_espresense(sightings):
    heard = sightings.select(np.lexsort((sightings.time, sightings.receiver, sightings.beacon)))
    pairs = heard.beacon.astype(int) * len(heard.receivers) + heard.receiver
    new_pair = np.diff(pairs, prepend=-1) != 0
    reports = np.flatnonzero(new_pair | (np.diff(heard.time // REPORT_SECONDS, prepend=-1) != 0))
    pair_start = np.maximum.accumulate(np.where(new_pair, np.arange(len(heard)), 0))
    levels = []
    for row in reports:
        first = pair_start[row]
        first += np.searchsorted(heard.time[first : row + 1], heard.time[row] - WINDOW_SECONDS)
        levels.append(filtered(heard.rssi[first : row + 1].tolist()))
    delays = np.random.default_rng(0).uniform(*DELAY_SECONDS, len(reports))
    sent = replace(heard.select(reports), time=heard.time[reports] + delays, rssi=np.float32(levels))
    return sent.select(np.argsort(sent.time))


def row(title, folder, taught, tried):
    plan = load_plan(folder / "plan.toml")

    def recording(names):
        sightings = read_sightings([folder / f"{name}-sightings.csv.gz" for name in names], plan)
        return sightings, read_labels([folder / f"{name}-labels.csv" for name in names], plan)

    (lesson, lesson_labels), (trial, labels) = recording(taught), recording(tried)
    cells = {}
    for stream in (lambda same: same, as_espresense):
        heard = stream(trial)
        for trained, model in enumerate((None, train(stream(lesson), plan, lesson_labels))):
            for live in (True, False):
                seconds = score_visits(reconstruct(heard, plan, model, live=live), labels, plan).seconds
                cells.setdefault((trained, live), []).append(f"{np.trace(seconds) / seconds.sum():.3f}")
    print(f"| {title} | {' | '.join(' → '.join(pair) for pair in cells.values())} |", flush=True)


if __name__ == "__main__":
    given = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("GALLERIA_DATA")
    data = Path(given or Path(__file__).parents[2] / "shared" / "data")
    if not data.is_dir():
        sys.exit(__doc__)
    print("| Data | No labels, live | Afterwards | Trained, live | Afterwards |\n|---|---:|---:|---:|---:|")
    row("Borghese (synthetic), slot 2", data / "borghese-synthetic", ["slot1"], ["slot2"])
    row("iBeacon (real), parked beacons", data / "ibeacon-rooms", ["weak"], ["strong"])
    walks = sorted(path.name.partition("-")[0] for path in (data / "sphere-house").glob("*-labels.csv"))
    row("SPHERE (real), a quick walker in a house", data / "sphere-house", walks[::2], walks[1::2])
