"""A small museum with simulated radio: rooms in a row, and a desk outside the first."""

import numpy as np

from galleria_analytics.records import Labels, Sightings
from galleria_floorplans import parse_plan

TEXT = """
name = "Row"
doors = [["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"]]
outside = ["DESK"]
[rooms.a]
receivers = ["A"]
entrance = 1
[rooms.b]
receivers = ["B"]
[rooms.c]
receivers = ["C"]
[rooms.d]
receivers = ["D"]
[rooms.e]
receivers = ["E"]
blind_seconds = 600
"""
PLAN = parse_plan(TEXT)
START = 1_780_390_800.0
PLACES = {"out": -1, "a": 0, "b": 1, "c": 2, "d": 3, "e": 4}
RECEIVERS = {"DESK": -1, "A": 0, "B": 1, "C": 2, "D": 3, "E": 4}
TOUR = [(room, 200) for room in "abcdedcba"]


def record(walks, plan=PLAN, *, every=5.0, noise=3.0, seed=0, gains=None, start=START):
    """Sightings and labels of {beacon: [(room, seconds)]}. In the room None a beacon is unheard."""
    rng, rows, labels = np.random.default_rng(seed), [], []
    for beacon, walk in walks.items():
        now = start
        for room, seconds in walk:
            if room is not None:
                labels.append((beacon, now, now + seconds, plan.index.get(room, -1)))
                times = np.arange(now + 0.5, now + seconds, every)
                for name, place in RECEIVERS.items():
                    mean = -60 - 14 * abs(place - PLACES[room]) + (gains or {}).get(name, 0)
                    levels = rng.normal(mean, noise, len(times)).round()
                    rows += [
                        (at, beacon, name, dbm) for at, dbm in zip(times, levels, strict=True) if dbm > -92
                    ]
            now += seconds
    beacon, *columns = zip(*labels, strict=True)
    return Sightings.from_rows(rows), Labels(beacon, *map(np.array, columns))


def routes(visits, plan=PLAN):
    return [
        "".join(plan.rooms[room].id for room in visits.room[visits.stays_of(v)]) for v in range(len(visits))
    ]


def without(sightings, receiver, since=-np.inf):
    return sightings.select(
        (sightings.receiver != sightings.receivers.index(receiver)) | (sightings.time < since)
    )
