"""A small museum whose visitors follow fixed routes, made without any of the twin's code."""

import csv
from datetime import date, timedelta

import numpy as np

from galleria_analytics.files import read_visits
from galleria_analytics.visits import Visits
from galleria_floorplans import load_plan, parse_plan

RING = """
name = "Ring"
timezone = "Europe/Rome"
people_per_beacon = 2
doors = [["hall", "east"], ["east", "north"], ["north", "west"], ["west", "hall"]]
[rooms.hall]
name = "Hall"
entrance = 1
capacity = 200
[rooms.east]
name = "East"
capacity = 12
[rooms.north]
name = "North"
capacity = 200
[rooms.west]
name = "West"
"""
SLOTS = '[tickets]\nslots = ["10:00", "11:00", "12:00"]\nminutes = 60\nvisitors = 80\n'
OPEN_PLAN, SLOT_PLAN = parse_plan(RING), parse_plan(RING + SLOTS)
HALL, EAST, NORTH, WEST = range(4)
ROUTES = ((HALL, EAST, NORTH, WEST, HALL), (HALL, WEST, NORTH, EAST, HALL))
MEAN_SECONDS = (240, 600, 900, 420)
FIRST_DAY = date(2026, 3, 2)


def at(day, hour, minute=0):
    return SLOT_PLAN.moment(FIRST_DAY + timedelta(days=day)) + hour * 3600 + minute * 60


def walk(entered, leave_by, rng, slowness=1.0):
    stays = []
    for number, (clock, limit) in enumerate(zip(entered, leave_by, strict=True)):
        pace = rng.lognormal(0, 0.3) * slowness
        for room in ROUTES[int(rng.random() < 0.3)]:
            end = min(clock + pace * rng.gamma(6, MEAN_SECONDS[room] / 6), limit)
            stays.append((f"v{number}", room, clock, end))
            if (clock := end) == limit:
                break
    return Visits.from_stays(stays)


def slot_visits(days=3, each=40, seed=0, slowness=1.0):
    """Everyone is put out a minute before their slot ends."""
    rng = np.random.default_rng(seed)
    starts = np.repeat([at(day, hour) for day in range(days) for hour in (10, 11, 12)], each)
    return walk(starts + rng.uniform(0, 600, len(starts)), starts + 3540, rng, slowness)


def walk_in_visits(counts, seed=0):
    """So many a day, arriving evenly from 10:00 to 16:00. The doors shut at 16:10."""
    rng = np.random.default_rng(seed)
    days = np.repeat(np.arange(len(counts)), counts)
    entered = np.array([at(int(day), 10) for day in days]) + rng.uniform(0, 6 * 3600, len(days))
    return walk(entered, [at(int(day), 16, 10) for day in days], rng)


def routes(visits):
    return [tuple(visits.room[visits.stays_of(visit)].tolist()) for visit in range(len(visits))]


def totals(visits, room_count):
    """Seconds[visit, room], with the whole visit last."""
    seconds = np.zeros((len(visits), room_count))
    np.add.at(seconds, (visits.visit, visits.room), visits.end - visits.start)
    return np.column_stack([seconds, seconds.sum(axis=1)])


def recorded(data, name, without_anomalies=False):
    plan = load_plan(data / name / "plan.toml")
    visits = read_visits(data / name / "visits.csv", plan)
    if without_anomalies:
        with (data / name / "planted.csv").open() as planted:
            kinds = {row["visit"]: row["kind"] for row in csv.DictReader(planted)}
        common = {kind for kind in set(kinds.values()) if list(kinds.values()).count(kind) > 5}
        visits = visits.select(np.array([kinds[visit] in common for visit in visits.ids]))
    return visits, plan
