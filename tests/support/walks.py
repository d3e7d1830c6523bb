"""Simulated visits along planted routes, for testing the analyses."""

from datetime import datetime

import numpy as np

from galleria_analytics.visits import Visits
from galleria_floorplans import load_plan

BORGHESE = load_plan("borghese")
NINE = datetime.fromisoformat("2026-06-02T09:00:00+02:00").timestamp()
ROUTES = {
    "anticlockwise": "5 1 2 3 4 6 7 8 5 2 4 9",
    "upstairs first": "9 4 6 7 8 5 1 2 3 4",
    "clockwise": "5 8 7 6 4 3 2 1 5 2 4 9",
    "downstairs only": "5 1 2 3 4 6 7 8 5",
}
MINUTES = (5, 6, 4, 7, 9, 4, 3, 7, 30)


def walk(name, start, steps):
    """Stays from text such as "5:10 1:2 -:20 2:5": room number and minutes, with - for time unheard."""
    stays = []
    for step in steps.split():
        room, minutes = step.split(":")
        if room != "-":
            stays.append((name, int(room) - 1, start, start + 60 * float(minutes)))
        start += 60 * float(minutes)
    return stays


def crowd(count, seed=0, routes=ROUTES, start=NINE, slots=4):
    """Stays of visits named "ROUTE NUMBER", each at its own pace, over so many of a day's slots."""
    rng, stays = np.random.default_rng(seed), []
    for number in range(count):
        kind = list(routes)[number % len(routes)]
        pace, seen, steps = rng.uniform(0.7, 1.2), set(), []
        for room in routes[kind].split():
            minutes = 1 if room in seen else MINUTES[int(room) - 1] * pace * (0.2 + 0.9 * rng.weibull(2.5))
            steps.append(f"{room}:{minutes:.2f}")
            seen.add(room)
        entered = start + 7200 * rng.integers(slots) + round(rng.uniform(0, 1200))
        stays += walk(f"{kind} {number}", entered, " ".join(steps))
    return stays


def visits_of(*stays, flags=None):
    """Each visit has a beacon of its own."""
    rows = [stay for some in stays for stay in some]
    names = dict.fromkeys(row[0] for row in rows)
    return Visits.from_stays(rows, {name: f"b{number}" for number, name in enumerate(names)}, flags)


def kind_of(visit):
    return visit.rpartition(" ")[0]
