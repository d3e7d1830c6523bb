"""Prints the tables of docs/methods/first-day.md: accuracy with no labels, its estimate, and the survey.

Usage: python benchmarks/first_day.py     The recordings are in $GALLERIA_DATA.
"""

import csv
import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from accuracy import recordings

sys.path.insert(0, str(Path(__file__).parents[1]))

from galleria_analytics.files import read_labels, read_sightings, read_visits
from galleria_analytics.records import Labels
from galleria_analytics.rooms import Model, reconstruct
from galleria_analytics.rooms.scoring import score_visits
from galleria_analytics.rooms.survey.summary import survey, unguarded_survey
from galleria_floorplans import load_plan
from tests.analytics.rooms.sites import FLAT

DATA = Path(os.environ.get("GALLERIA_DATA") or Path(__file__).parents[2] / "shared" / "data")
NEW_SITES = ("small-rooms", "mixed-receivers", "thin-floors")


def load(folder, *names, plan="plan.toml"):
    plan = load_plan(DATA / folder / plan)
    return (plan, *recordings(DATA / folder, plan, *names))


def since(labels, moment):
    rows = labels.end > moment
    beacons = tuple(np.array(labels.beacon)[rows])
    return Labels(beacons, labels.start[rows].clip(moment), labels.end[rows], labels.room[rows])


def sites():
    yield from ((name, *load(f"new-sites/{name}", "day")) for name in NEW_SITES)
    yield "Borghese, slot 2", *load("borghese-synthetic", "slot2")
    yield "Borghese with a desk", *load("borghese-synthetic", "desk", plan="desk-plan.toml")
    plan = load_plan(DATA / "borghese-crowd/plan.toml")
    heard = read_sightings([DATA / "borghese-crowd/last-sightings.csv.gz"], plan)
    true = read_visits([DATA / "borghese-crowd/visits.csv.gz"], plan)
    labels = Labels(tuple(np.array(true.beacons)[true.visit]), true.start, true.end, true.room)
    yield "Borghese, crowd", plan, heard, since(labels, heard.time.min())
    yield from ((f"iBeacon (real), {day}", *load("ibeacon-rooms", day)) for day in ("weak", "strong"))
    yield "SPHERE (real)", *load("sphere-house", *(f"walk0{number}" for number in "12378"))
    plan = load_plan(DATA / "care-home/plan.toml")
    labels = read_labels([DATA / f"care-home/{half}-labels.csv" for half in ("even", "odd")], plan)
    yield "Care home (real)", plan, read_sightings([DATA / "care-home/day-sightings.csv.gz"], plan), labels


def accuracy_table():
    print("| Data | Plan alone | Afterwards | Estimated | Live | Changes live for a true one |")
    print(f"|---|{'---:|' * 5}")
    pairs = []
    for title, plan, sightings, labels in sites():
        alone, learned = (
            score_visits(reconstruct(sightings, plan, model), labels, plan).accuracy
            for model in (Model.untrained(plan), None)
        )
        later = since(labels, (sightings.time.min() + sightings.time.max()) / 2)
        live = reconstruct(sightings, plan, live=True)
        whole, half = (score_visits(live, each, plan) for each in (labels, later))
        changes = f"{whole.changes / whole.true_changes:.2f}" if whole.true_changes else "–"
        pairs.append((learned, unguarded_survey(sightings, plan)["accuracy"]))
        figures = " | ".join(f"{each:.3f}" for each in (alone, *pairs[-1], half.accuracy))
        print(f"| {title} | {figures} | {changes} |", flush=True)
    true, estimated = np.array(pairs).T
    error = np.abs(estimated - true)
    print(f"\nThe estimate: correlation {np.corrcoef(true, estimated)[0, 1]:.2f}, ", end="")
    print(f"median error {np.median(error):.3f}, mean {error.mean():.3f}, largest {error.max():.3f}")


def flats():
    """With thinner walls and stronger reflections than FLAT. No setting was chosen on these seeds."""
    for runs in (6, 1):
        scores = []
        for seed in range(1000, 1012):
            gains = tuple(np.random.default_rng(seed).normal(0, 4, 6))
            flat = replace(FLAT, gains=gains, wall_db=1.5, shade_db=3.0)
            (sightings, labels), plan = flat.record(runs, 300, seed, apart=1800), flat.plan()
            ways = (None, "window"), (Model.untrained(plan), "auto"), (None, "auto")
            scores.append(
                [score_visits(reconstruct(sightings, plan, *way), labels, plan).accuracy for way in ways]
            )
        window, alone, learned = np.array(scores).T
        print(
            f"12 flats, {runs} × 5 minutes: window {window.mean():.2f}, plan alone {alone.mean():.2f}, ",
            end="",
        )
        print(f"learned {learned.mean():.2f}; at worst {(learned - alone).min():+.2f} on the plan alone")


def surveys():
    """The middle hour, with the names of two receivers exchanged at random."""
    rng = np.random.default_rng(0)
    for title, plan, sightings, _ in sites():
        if title == "Borghese with a desk":
            break
        if title in NEW_SITES:
            found = survey(sightings, plan)["receivers"]
            with (DATA / "new-sites" / title / "gains.csv").open() as gains:
                errors = [
                    found[row["receiver"]]["gain_db"] - float(row["db"]) for row in csv.DictReader(gains)
                ]
            print(f"{title}: gains within {np.abs(errors).max():.1f} dB")
        hour, named, trials = sightings.select(abs(sightings.time - np.median(sightings.time)) < 1800), 0, 0
        while trials < 6:
            one, other = rng.choice(plan.receivers, 2, replace=False).tolist()
            if plan.receiver_rooms[one] != plan.receiver_rooms[other]:
                names = tuple({one: other, other: one}.get(name, name) for name in hour.receivers)
                findings = survey(replace(hour, receivers=names), plan)["findings"]
                blamed = {
                    name for each in findings if each["kind"] == "misplaced" for name in each["receivers"]
                }
                named, trials = named + (blamed == {one, other}), trials + 1
        print(f"{title}: {len(survey(hour, plan)['findings'])} findings; {named} of {trials} swaps named")


if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(__doc__)
    accuracy_table()
    flats()
    surveys()
