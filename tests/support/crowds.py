"""Crowds in which everybody is known, and the evidence that a venue would have of them."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import OUT
from galleria_analytics.files import (
    Column,
    read_doors,
    read_gate_counts,
    read_handouts,
    read_table,
    read_visits,
)
from galleria_analytics.occupancy import grouped_occupancy, occupancy
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import Counts, DoorRow, Tracked
from galleria_analytics.people.record import Record
from galleria_analytics.records import Handout
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan, load_plan, parse_plan

NO_VISITS = Visits.from_stays(())
CELLS = {
    "beacons": (),
    "and the gate": ("gate",),
    "and hand-outs": ("gate", "handouts"),
    "beacons and doors": ("doors",),
    "doors alone": ("doors",),
    "everything": ("gate", "handouts", "doors"),
}


@dataclass
class Known:
    """`truth` gives people[time, room]. Only minutes from `scored_from` on are scored."""

    plan: Plan
    visits: Visits
    counts: Counts
    truth: object
    scored_from: float
    scored_until: float = np.inf

    def record(self, cell):
        counts = Counts(**{part: getattr(self.counts, part) for part in CELLS[cell]})
        return Record(NO_VISITS if cell == "doors alone" else self.visits, counts)

    def score(self, timeline, start=None, end=None):
        """The error over that of six a beacon, how often the band holds, and its width over the error."""
        rows = (timeline.times >= (start or self.scored_from)) & (timeline.times < (end or self.scored_until))
        times = timeline.times[rows]
        truth, (low, high) = self.truth(times), (edge[rows] for edge in timeline.band)
        error = np.abs(timeline.people[rows] - truth).mean()
        by_six = np.abs(6 * occupancy(self.visits, len(self.plan.rooms), times) - truth).mean()
        true_over = (truth > [room.capacity or np.inf for room in self.plan.rooms]).sum()
        return {
            "people": error,
            "error": error / by_six,
            "held": ((low <= truth) & (truth <= high)).mean(),
            "width": (high - low).mean() / error,
            "over": timeline.over[rows].sum() / max(true_over, 1),
        }


def borghese_crowd(data):
    folder = data / "borghese-crowd"
    plan = load_plan(folder / "plan.toml")
    columns = [Column("time", "time"), Column("room", "room"), Column("people", "count")]
    table = read_table(folder / "truth.csv.gz", columns, plan)
    minutes, row = np.unique(table.numbers("time"), return_inverse=True)
    people = np.zeros((len(minutes) + 1, len(plan.rooms)))
    people[row, table.integers("room")] = table.integers("people")
    rows = {minute: position for position, minute in enumerate(minutes.tolist())}
    counts = Counts(
        gate=read_gate_counts(folder / "gate.csv", plan),
        handouts=read_handouts(folder / "handouts.csv", plan),
        doors=[DoorRow(*each) for each in read_doors(folder / "doors.csv.gz", plan).rows()],
    )
    visits = read_visits(folder / "visits.csv.gz", plan)
    return Known(
        plan, visits, counts, lambda times: people[[rows.get(t, -1) for t in times]], minutes[15 * 120]
    )


def science_gallery(data, seed, days=None):
    plan = load_plan(data / "science-gallery" / "plan.toml")
    visits = read_visits(data / "science-gallery" / "visits.csv", plan)
    day = np.unique(visits.entered // 86_400)[:days]
    visits = visits.select(visits.entered // 86_400 <= day[-1])
    return sampled(visits, plan, seed, day[len(day) // 3] * 86_400)


def grand_central(data, seed):
    """Its people cut corners, so the plan's doors are left out."""
    folder = data / "grand-central"
    plan = replace(load_plan(folder / "plan.toml"), doors=())
    later = read_visits(folder / "later-visits.csv.gz", plan)
    visits = read_visits([folder / "earlier-visits.csv.gz", folder / "later-visits.csv.gz"], plan)
    return replace(sampled(visits, plan, seed, later.entered.min()), scored_until=later.entered.max())


def sampled(everybody, plan, seed, scored_from):
    """A beacon for a random sixth."""
    rng = np.random.default_rng(seed)
    counts = counted(everybody, np.ones(len(everybody), int), plan, rng)
    tracked = everybody.select(rng.random(len(everybody)) < 1 / 6)
    plan = replace(plan, people_per_beacon=6.0)
    return Known(
        plan, tracked, counts, lambda times: occupancy(everybody, len(plan.rooms), times), scored_from
    )


VILLA_TEXT = """
name = "Villa"
timezone = "Europe/Rome"
people_per_beacon = 6
party_sizes = [1, 1, 1, 1, 1]
doors = [["hall", "east"], ["east", "north"], ["north", "west"], ["west", "hall"]]
tickets = {slots = ["09:00", "10:00", "11:00", "12:00"], minutes = 60, visitors = 240}
rooms.hall = {name = "Hall", receivers = ["H"], entrance = 1, capacity = 150}
rooms.east = {name = "East", receivers = ["E"], capacity = 90}
rooms.north = {name = "North", receivers = ["N"], capacity = 90}
rooms.west = {name = "West", receivers = ["W"], capacity = 90}
"""
VILLA = parse_plan(VILLA_TEXT)


def villa(seed, days=2):
    """Parties of one to five go round four rooms, half of them with a beacon. The last day is scored."""
    rng, stays, sizes = np.random.default_rng(seed), [], {}
    slots = [slot for day in range(days) for slot in VILLA.slots_on(date(2026, 6, 2 + day))]
    for slot in slots:
        for _ in range(round(rng.normal(70, 6))):
            name = f"p{len(sizes)}"
            sizes[name] = int(rng.integers(1, 6))
            route = [0, 1, 2, 3, 0] if rng.random() < 0.85 else [0, 3, 2, 1, 0]
            edges = slot.start + np.cumsum(rng.gamma(3, (100, 80, 200, 200, 150, 40)))
            edges = np.round(slot.start + (edges - slot.start) * min(1, 3400 / (edges[-1] - slot.start)))
            stays += [(name, room, *span) for room, span in zip(route, pairwise(edges), strict=True)]
    everybody = Visits.from_stays(stays, {name: name for name in sizes})
    people = np.array([sizes[name] for name in everybody.ids])
    tracked = everybody.select(rng.random(len(everybody)) < 0.5)
    handouts = [
        Handout(at - 30, name, sizes[name]) for at, name in zip(tracked.entered, tracked.ids, strict=True)
    ]
    counts = replace(counted(everybody, people, VILLA, rng), handouts=handouts)
    return Known(
        VILLA,
        tracked,
        counts,
        lambda times: grouped_occupancy(everybody, 4, times, weight=people)[0],
        slots[-4].start,
    )


def counted(everybody, people, plan, rng, missed=(0.03, 0.09), doubled=0.02):
    """An exact gate, and counters that miss some going in and more going out."""
    gate, doors = Counter(), Counter()
    for visit, time, origin, target in crossings(everybody):
        minute = float(np.ceil(time / 60) * 60)
        if origin == OUT:
            gate[minute, plan.id_of(target)] += int(people[visit])
        chance, miss = rng.random(people[visit]), missed[0] if origin < target else missed[1]
        doors[minute, origin, target] += int((chance >= miss).sum() + (chance > 1 - doubled).sum())
    return Counts(
        gate=[GateCount(*key, count) for key, count in sorted(gate.items())],
        doors=[DoorRow(*key, count) for key, count in sorted(doors.items()) if count],
    )


def crossings(visits):
    for visit in range(len(visits)):
        stays = visits.stays_of(visit)
        rooms = [OUT, *visits.room[stays].tolist(), OUT]
        times = [*visits.start[stays].tolist(), float(visits.end[stays][-1])]
        yield from (
            (visit, *each) for each in zip(times, rooms, rooms[1:], strict=False) if each[1] != each[2]
        )


def judge_alerts(known, timeline, alerts, start, end=np.inf):
    """Of urgent alerts, the share that are true within two minutes. Of crowds that last five minutes, the
    share that have one within four."""
    rows = (timeline.times >= start) & (timeline.times < end)
    times, plan = timeline.times[rows], known.plan
    over = known.truth(times) > [room.capacity or np.inf for room in plan.rooms]
    urgent = [each for each in alerts if each.urgent and start <= each.start < end]
    true = [over[abs(times - each.start) <= 120, plan.index[each.room]].any() for each in urgent]
    caught = []
    for room, column in zip(plan.rooms, over.T, strict=True):
        edges = np.flatnonzero(np.diff(column, prepend=False, append=False)).reshape(-1, 2)
        for began in times[edges[edges[:, 1] - edges[:, 0] >= 5, 0]]:
            caught.append(
                any(a.room == room.id and a.start <= began + 240 and a.end >= began for a in urgent)
            )
    slots = len(times) / 120
    return {
        "true": np.mean(true),
        "caught": np.mean(caught),
        "urgent a slot": len(urgent) / slots,
        "all a slot": sum(start <= each.start < end for each in alerts) / slots,
    }


def first_estimate(plan, beacons, unheard=()):
    """Of so many beacons in each room, with nothing learned."""
    room = np.repeat(np.arange(len(plan.rooms)), beacons)
    entered = np.full(len(room), 1_780_000_000.0)
    tracked = Tracked(
        1_780_000_010.0, list(map(str, range(len(room)))), entered, room, room, entered, None, unheard
    )
    return Estimator(plan).step(tracked, Counts())
