"""The estimate of people against crowds in which everybody is known, and its speed at the Louvre's size."""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from _louvre import BEACONS, NAMES, NEXT_DOOR, ROOMS, plan_text

from galleria_analytics.arrays import OUT
from galleria_analytics.files import read_doors, read_sightings
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.estimate import capacities
from galleria_analytics.people.evidence import Counts, DoorRow, Tracked
from galleria_analytics.people.live import LivePeople
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import estimate_people
from galleria_analytics.rooms import reconstruct
from galleria_analytics.visits import Doubt, Visits
from galleria_collector.features.crowding.replay import crowd_alerts
from galleria_collector.features.people.summary import counts_set_aside
from galleria_floorplans import load_plan, parse_plan
from tests.support.crowds import (
    CELLS,
    NO_VISITS,
    borghese_crowd,
    grand_central,
    judge_alerts,
    science_gallery,
)

DATA = Path(os.environ.get("GALLERIA_DATA") or Path(__file__).parents[2] / "shared" / "data")
WITH_BEACONS = ("beacons", "and the gate", "beacons and doors")
SEED = 11


def show(title, figures):
    print(f"{title:40}", ", ".join(f"{name} {value:.2f}" for name, value in figures.items()), flush=True)


def borghese():
    known = borghese_crowd(DATA)
    for cell in CELLS:
        found = estimate_people(known.record(cell), known.plan)
        show(
            f"borghese-crowd, {cell}",
            known.score(found) | judge_alerts(known, found, crowd_alerts(found), known.scored_from),
        )


def real():
    for name, known in (
        ("grand-central", grand_central(DATA, SEED)),
        ("science-gallery", science_gallery(DATA, SEED)),
    ):
        for cell in WITH_BEACONS:
            show(f"{name}, {cell}", known.score(estimate_people(known.record(cell), known.plan)))


def radio():
    """The last two slots as tracked live with no labels, after the true visits of the others."""
    known = borghese_crowd(DATA)
    heard = reconstruct(
        read_sightings(DATA / "borghese-crowd" / "last-sightings.csv.gz", known.plan), known.plan, live=True
    )
    start = heard.entered.min() // 3600 * 3600
    known.visits = joined(known.visits.select(known.visits.entered < start), heard)
    for cell in ("and the gate", "beacons and doors", "doors alone"):
        found = estimate_people(known.record(cell), known.plan).between(start, np.inf)
        capacity = capacities(known.plan)
        truly = (known.truth(found.times) > capacity)[found.people > capacity].mean()
        show(
            f"through the radio, {cell}",
            {
                "people": known.score(found)["people"],
                "held": known.score(found)["held"],
                "shown over and truly so": truly,
            },
        )


def joined(earlier, later):
    stays = len(earlier.room)
    return Visits(
        *(getattr(earlier, name) + getattr(later, name) for name in ("ids", "beacons", "flags")),
        np.append(earlier.visit, later.visit + len(earlier)),
        *(np.append(getattr(earlier, name), getattr(later, name)) for name in ("room", "start", "end")),
        Doubt(
            np.append(np.full(stays, OUT), later.doubt.room), np.append(np.zeros(stays), later.doubt.chance)
        ),
    )


def library():
    plan = load_plan(DATA / "dtu-library" / "plan.toml")
    rows = [DoorRow(*row) for row in read_doors(DATA / "dtu-library" / "doors.csv.gz", plan).rows()]
    found = estimate_people(Record(NO_VISITS, Counts(doors=rows)), plan)
    print(*(each["text"] for each in counts_set_aside(found)), sep="\n")
    before_reset = np.array([f"{plan.local(moment):%H:%M}" == "03:30" for moment in found.times.tolist()])
    sound = before_reset & ~found.doubtful[:, 0]
    show(
        "dtu-library, at 03:30",
        {"nights": sound.sum(), "band holds zero": (found.band[0][sound] == 0).mean()},
    )


def speed():
    """In processor time, beside making a table of the beacons' rooms."""
    plan = replace(parse_plan(plan_text()), people_per_beacon=4.0)
    rng, start = np.random.default_rng(0), 1_780_394_400.0
    for title, doors in (("the gate", ()), ("the gate and the street doors", plan.entrances)):
        live, room, ticks, plain = LivePeople(plan), rng.integers(ROOMS, size=BEACONS), [], []
        entered, entrance = start - rng.uniform(0, 7200, BEACONS), rng.choice(plan.entrances, BEACONS)
        minutes = (start + 60 * np.arange(6)).tolist()
        counts = Counts(
            [GateCount(at, "r0", 60) for at in minutes],
            doors=[DoorRow(at, OUT, door, 20) for at in minutes for door in doors],
        )
        live.give(counts, 0)
        for now in (start + 1 + np.arange(0, 300, 3)).tolist():
            room = np.where(rng.random(BEACONS) < 0.01, NEXT_DOOR[room, 0], room)
            tracked = Tracked(
                now,
                NAMES,
                entered,
                entrance,
                room,
                entered,
                Doubt(NEXT_DOOR[room, 1], rng.random(BEACONS) / 5),
            )
            began = time.process_time()
            live.tick(tracked).band  # noqa: B018 - worked out when first asked for.
            ticks.append(time.process_time() - began)
            began = time.process_time()
            dict(zip(NAMES, room.tolist(), strict=True))
            plain.append(time.process_time() - began)
        figures = {"ms at the median": 1000 * np.median(ticks), "ms at 95%": 1000 * np.quantile(ticks, 0.95)}
        show(
            f"a tick, with {title}",
            figures | {"times a table of the beacons' rooms": np.median(ticks) / np.median(plain)},
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, borghese, real, radio, library)}
    for name in sys.argv[1:] or parts:
        parts[name]()
