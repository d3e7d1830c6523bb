"""Crowds in which everybody is known, and the evidence that a venue would have of them."""

from collections import Counter
from dataclasses import dataclass, replace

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
from galleria_analytics.occupancy import occupancy
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import Counts, DoorRow, Tracked
from galleria_analytics.people.record import Record
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan, load_plan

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
        """The error over that of six people a beacon, how often the band holds, and its width over the error."""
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


def sampled(everybody, plan, seed, scored_from, missed=(0.03, 0.09), doubled=0.02):
    """A beacon for a random sixth, an exact gate, and counters that miss some going in and more going out."""
    rng = np.random.default_rng(seed)
    gate, doors = Counter(), Counter()
    for time, origin, target in crossings(everybody):
        minute = np.ceil(time / 60) * 60
        if origin == OUT:
            gate[minute, plan.id_of(target)] += 1
        chance = rng.random()
        miss = missed[0] if origin < target else missed[1]
        doors[minute, origin, target] += 0 if chance < miss else 2 if chance > 1 - doubled else 1
    counts = Counts(
        gate=[GateCount(*key, people) for key, people in sorted(gate.items())],
        doors=[DoorRow(*key, people) for key, people in sorted(doors.items()) if people],
    )
    return Known(
        replace(plan, people_per_beacon=6.0),
        everybody.select(rng.random(len(everybody)) < 1 / 6),
        counts,
        lambda times: occupancy(everybody, len(plan.rooms), times),
        scored_from,
    )


def crossings(visits):
    for visit in range(len(visits)):
        stays = visits.stays_of(visit)
        rooms = [OUT, *visits.room[stays].tolist(), OUT]
        times = [*visits.start[stays].tolist(), float(visits.end[stays][-1])]
        yield from (each for each in zip(times, rooms, rooms[1:], strict=False) if each[1] != each[2])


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
