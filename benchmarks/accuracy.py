"""Prints the accuracy table of docs/methods/rooms.md: the share of labelled seconds in the right room.

Usage: python benchmarks/accuracy.py [FOLDER]     FOLDER holds the recordings; by default $GALLERIA_DATA
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from galleria_analytics.files import read_labels, read_sightings
from galleria_analytics.rooms import reconstruct, train
from galleria_analytics.rooms.scoring import score_visits
from galleria_floorplans import load_plan

COLUMNS = {
    "Argmax": {"method": "argmax"},
    "Window": {"method": "window"},
    "MLP": {"method": "mlp"},
    "Galleria": {},
    "Galleria, live": {"live": True},
}


def recordings(folder, plan, *names):
    sightings = read_sightings([folder / f"{name}-sightings.csv.gz" for name in names], plan)
    return sightings, read_labels([folder / f"{name}-labels.csv" for name in names], plan)


def fit(plan, sightings, labels):
    return train(sightings, plan, labels)


def row(title, plan, *trials):
    """Each trial is (model, sightings, labels). Several are pooled."""
    cells = []
    for settings in COLUMNS.values():
        if settings.get("method") == "mlp" and trials[0][0] is None:
            cells.append("–")
            continue
        scores = [score_visits(reconstruct(s, plan, m, **settings), labels, plan) for m, s, labels in trials]
        seconds = sum(score.seconds for score in scores)
        cells.append(f"{np.trace(seconds) / seconds.sum():.3f}")
        if not settings:
            changes = f"{sum(s.changes for s in scores)} / {sum(s.true_changes for s in scores)}"
    print(f"| {title} | {' | '.join(cells)} | {'–' if changes.endswith(' 0') else changes} |", flush=True)


def sphere(folder):
    plan = load_plan(folder / "plan.toml")
    walks = sorted(path.name.partition("-")[0] for path in folder.glob("*-labels.csv"))
    trials = []
    for walk in walks:
        others = recordings(folder, plan, *(other for other in walks if other != walk))
        trials.append((fit(plan, *others), *recordings(folder, plan, walk)))
    row("SPHERE (real), each walk from the others", plan, *trials)
    row("SPHERE, no labels", plan, *((None, *trial[1:]) for trial in trials))


def ibeacon(folder):
    plan = load_plan(folder / "plan.toml")
    days = {name: recordings(folder, plan, name) for name in ("weak", "strong")}
    for taught, tried in (("weak", "strong"), ("strong", "weak")):
        row(f"iBeacon (real), {tried} from {taught}", plan, (fit(plan, *days[taught]), *days[tried]))
        row(f"iBeacon, {tried}, no labels", plan, (None, *days[tried]))


def borghese(folder):
    plan = load_plan(folder / "plan.toml")
    model = fit(plan, *recordings(folder, plan, "slot1"))
    sightings, labels = recordings(folder, plan, "slot2")
    row("Borghese (synthetic), slot 2 from slot 1", plan, (model, sightings, labels))
    row("Borghese, 8 dB weaker", plan, (model, replace(sightings, rssi=sightings.rssi - 8), labels))
    without = sightings.select(sightings.receiver != sightings.receivers.index("A4"))
    row("Borghese, receiver A4 dead", plan, (model, without, labels))
    row("Borghese, no labels", plan, (None, sightings, labels))


def care_home(folder):
    plan = load_plan(folder / "plan.toml")
    sightings = read_sightings([folder / "day-sightings.csv.gz"], plan)
    even, odd = (read_labels([folder / f"{half}-labels.csv"], plan) for half in ("even", "odd"))
    trials = (
        (fit(plan, sightings, taught), sightings, tried) for taught, tried in ((even, odd), (odd, even))
    )
    row("Care home (real), each half from the other", plan, *trials)


def desk(folder):
    plan = load_plan(folder / "desk-plan.toml")
    sightings, labels = recordings(folder, plan, "desk")
    row("Borghese with a desk, no labels", plan, (None, sightings, labels))
    heard = sum(np.ptp(sightings.time[sightings.beacon == each]) for each in range(len(sightings.beacons)))
    tray = heard - (labels.end - labels.start).sum()
    for live in (False, True):
        visits = reconstruct(sightings, plan, live=live)
        indoors = (visits.end - visits.start).sum() - score_visits(visits, labels, plan).seconds[:, :-1].sum()
        title = "Live" if live else "\nWith the desk"
        print(f"{title}: {len(visits)} visits, and {indoors / tray:.1%} of tray time shown indoors.")


if __name__ == "__main__":
    given = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("GALLERIA_DATA")
    data = Path(given or Path(__file__).parents[2] / "shared" / "data")
    if not data.is_dir():
        sys.exit(__doc__)
    print(
        f"| Data | {' | '.join(COLUMNS)} | Room changes, found / true |\n|---|{'---:|' * (len(COLUMNS) + 1)}"
    )
    ibeacon(data / "ibeacon-rooms")
    borghese(data / "borghese-synthetic")
    sphere(data / "sphere-house")
    care_home(data / "care-home")
    desk(data / "borghese-synthetic")
