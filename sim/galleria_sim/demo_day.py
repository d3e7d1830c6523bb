"""The visitors of a simulated day at the Galleria Borghese, with incidents for a newcomer to see."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time
from itertools import accumulate

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan, Slot
from galleria_sim.twin import Entries, Twin
from galleria_sim.twin.simulation import slot_entry_times

Stay = tuple[str, int, float, float]
Route = Sequence[tuple[str, float]]
"""Room ids, each with the minutes spent there."""

OPENS_AT = time(11, 40)
"""The demo begins here. The incidents are timed to follow within its first hundred minutes."""

_COACH: Route = (("r5", 4), ("r8", 16), ("r7", 4), ("r6", 6), ("r4", 9), ("r3", 8), ("r2", 6), ("r5", 3))
_COACH_PARTIES, _COACH_PARTY, _COACH_BEACONS = 12, 4, 8
_TURNOUT = 0.8
"""The share of a slot's tickets that is used, which leaves enough for the coach."""
_HANDING_BACK_MINUTES = 0.75
_LOITERER: Route = (("r5", 2), ("r1", 3), ("r2", 2), ("r3", 96), ("r4", 3))
_LEFT_BEHIND: Route = (("r5", 6), ("r8", 12), ("r7", 4), ("r6", 330), ("r4", 1))
# So that the morning, too, has something to review.
_PACER: Route = (("r5", 4), *(("r1", 3), ("r2", 3), ("r3", 3), ("r2", 3)) * 6, ("r5", 3))


@dataclass(frozen=True, eq=False)
class DemoCrowd:
    """Every party, with its `people`. One that carries no beacon has "" for it."""

    parties: Visits
    people: Ints

    @property
    def tracked(self) -> Visits:
        return self.parties.select(np.array([bool(beacon) for beacon in self.parties.beacons], dtype=bool))


def ordinary_crowd(twin: Twin, slots: Sequence[Slot], rng: np.random.Generator) -> DemoCrowd:
    people: dict[str, int] = {}
    return _as_crowd(list(_ticket_holders(twin, slots, people, rng)), people)


def demo_day(twin: Twin, day: date, rng: np.random.Generator) -> DemoCrowd:
    plan, people = twin.plan, {"b201": 1, "b202": 1, "b203": 1}
    stays = list(_ticket_holders(twin, plan.slots_on(day), people, rng))
    stays += _walk(plan, "b201", plan.moment(day, time(9, 12)), _LEFT_BEHIND)
    stays += _walk(plan, "b202", plan.moment(day, time(11, 3)), _LOITERER)
    stays += _walk(plan, "b203", plan.moment(day, time(9, 8)), _PACER)
    for party in range(_COACH_PARTIES):
        name = f"b{211 + party}" if party < _COACH_BEACONS else f"/coach {party}"
        people[name] = _COACH_PARTY
        stays += _walk(plan, name, plan.moment(day, time(11, 44)) + rng.uniform(0, 40), _COACH)
    return _as_crowd(stays, people)


def _ticket_holders(
    twin: Twin, slots: Sequence[Slot], people: dict[str, int], rng: np.random.Generator
) -> Iterator[Stay]:
    """Adds each party's size to `people`."""
    plan = twin.plan
    shares = np.array(plan.party_sizes) / sum(plan.party_sizes)
    for number, slot in enumerate(slots):
        coming = round(_TURNOUT * (slot.tickets.visitors + slot.tickets.late_visitors))
        sizes = 1 + rng.choice(len(shares), coming, p=shares)
        sizes = sizes[np.cumsum(sizes) <= coming]
        count = len(sizes)
        entered = np.sort(slot_entry_times(twin, slot, count, rng))
        walked = twin.walk(
            Entries(entered, twin.habits.draw_entrances(count, rng), np.full(count, slot.end)), rng
        )
        # Two trays take turns, as one is still being collected when the next slot begins.
        tray = iter(range(1 + 100 * (number % 2), 1000))
        carries = rng.permutation(count) < coming / plan.people_per_beacon
        names = [
            f"{f'b{next(tray):03}' if carry else ''}/{slot.start} {party}"
            for party, carry in enumerate(carries.tolist())
        ]
        people.update(zip(names, sizes.tolist(), strict=True))
        columns = (walked.visit, walked.room, walked.start, walked.end)
        for party, room, start, end in zip(*(column.tolist() for column in columns), strict=True):
            yield names[party], room, start, end
        for party, last in enumerate((walked.offsets[1:] - 1).tolist()):
            yield from _walk(
                plan, names[party], float(walked.end[last]), _way_out(plan, int(walked.room[last]))
            )


def _way_out(plan: Plan, room: int) -> Route:
    """The twin ends a visit wherever the slot's end finds it, but real visitors walk to a door."""
    if room in plan.exits:
        return ((plan.rooms[room].id, _HANDING_BACK_MINUTES),)
    nearer = min(
        plan.neighbours[room],
        key=lambda next_room: min(map(plan.hops_from(next_room).__getitem__, plan.exits)),
    )
    return ((plan.rooms[nearer].id, 0.5), *_way_out(plan, nearer))


def _walk(plan: Plan, visit: str, start: float, route: Route) -> list[Stay]:
    edges = list(accumulate((minutes * 60.0 for _, minutes in route), initial=start))
    return [(visit, plan.index[room], edges[n], edges[n + 1]) for n, (room, _) in enumerate(route)]


def _as_crowd(stays: Sequence[Stay], people: Mapping[str, int]) -> DemoCrowd:
    parties = Visits.from_stays(stays, beacons={visit: visit.partition("/")[0] for visit, *_ in stays})
    return DemoCrowd(parties, np.array([people[party] for party in parties.ids], dtype=np.intp))
