"""What the demo's gate and door counters make of a crowd in which everybody is known."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from galleria_analytics.arrays import OUT
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.evidence import MINUTE, Counts, DoorRow
from galleria_analytics.records import Handout
from galleria_floorplans import Plan
from galleria_sim.demo_day import DemoCrowd

_MISSED, _DOUBLED = 0.03, 0.015
_HANDED_OUT_SECONDS = 30.0


def counts_of(crowd: DemoCrowd, plan: Plan, rng: np.random.Generator) -> Counts:
    """A row a minute from the gate and the plan's counters, and each party that took a beacon."""
    watched = {frozenset(plan.index.get(room, OUT) for room in counter.door) for counter in plan.counters}
    gate, doors = Counter[tuple[float, str]](), Counter[tuple[float, int, int]]()
    for time, origin, target, people in _crossings(crowd):
        minute = float(np.ceil(time / MINUTE) * MINUTE)
        if origin == OUT:
            gate[minute, plan.id_of(target)] += people
        if frozenset((origin, target)) in watched:
            missed, doubled, _ = rng.multinomial(people, (_MISSED, _DOUBLED, 1 - _MISSED - _DOUBLED))
            doors[minute, origin, target] += int(people - missed + doubled)
    parties = zip(crowd.parties.entered.tolist(), crowd.parties.beacons, crowd.people.tolist(), strict=True)
    return Counts(
        gate=[GateCount(*key, people) for key, people in sorted(gate.items())],
        handouts=[
            Handout(time - _HANDED_OUT_SECONDS, beacon, people) for time, beacon, people in parties if beacon
        ],
        doors=[DoorRow(*key, people) for key, people in sorted(doors.items()) if people],
    )


def _crossings(crowd: DemoCrowd) -> Iterator[tuple[float, int, int, int]]:
    parties = crowd.parties
    for party, people in enumerate(crowd.people.tolist()):
        stays = parties.stays_of(party)
        rooms, times = (
            parties.room[stays].tolist(),
            [*parties.start[stays].tolist(), float(parties.end[stays][-1])],
        )
        for time, origin, target in zip(times, [OUT, *rooms], [*rooms, OUT], strict=True):
            if origin != target:
                yield time, origin, target, people
