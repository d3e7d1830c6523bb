"""The visitors of a simulated day at the Galleria Borghese, with incidents for a newcomer to see."""

from collections.abc import Iterator, Sequence
from datetime import date, time
from itertools import accumulate

import numpy as np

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
_COACH_BEACONS = 8
_HANDING_BACK_MINUTES = 0.75
_LOITERER: Route = (("r5", 2), ("r1", 3), ("r2", 2), ("r3", 96), ("r4", 3))
_LEFT_BEHIND: Route = (("r5", 6), ("r8", 12), ("r7", 4), ("r6", 330), ("r4", 1))
# So that the morning, too, has something to review.
_PACER: Route = (("r5", 4), *(("r1", 3), ("r2", 3), ("r3", 3), ("r2", 3)) * 6, ("r5", 3))


def ordinary_visits(twin: Twin, slots: Sequence[Slot], rng: np.random.Generator) -> Visits:
    return _as_visits(list(_ticket_holders(twin, slots, rng)))


def demo_day(twin: Twin, day: date, rng: np.random.Generator) -> Visits:
    plan = twin.plan
    stays = list(_ticket_holders(twin, plan.slots_on(day), rng))
    stays += _walk(plan, "b201", plan.moment(day, time(9, 12)), _LEFT_BEHIND)
    stays += _walk(plan, "b202", plan.moment(day, time(11, 3)), _LOITERER)
    stays += _walk(plan, "b203", plan.moment(day, time(9, 8)), _PACER)
    for member in range(_COACH_BEACONS):
        stays += _walk(plan, f"b{211 + member}", plan.moment(day, time(11, 44)) + rng.uniform(0, 40), _COACH)
    return _as_visits(stays)


def _ticket_holders(twin: Twin, slots: Sequence[Slot], rng: np.random.Generator) -> Iterator[Stay]:
    for number, slot in enumerate(slots):
        count = round((slot.tickets.visitors + slot.tickets.late_visitors) / twin.plan.people_per_beacon)
        entered = np.sort(slot_entry_times(twin, slot, count, rng))
        walked = twin.walk(
            Entries(entered, twin.habits.draw_entrances(count, rng), np.full(count, slot.end)), rng
        )
        # Two trays take turns, as one is still being collected when the next slot begins.
        first = 1 + 100 * (number % 2)
        columns = (walked.visit, walked.room, walked.start, walked.end)
        for visit, room, start, end in zip(*(column.tolist() for column in columns), strict=True):
            yield f"b{first + visit:03}/{slot.start}", room, start, end
        for visit, last in enumerate((walked.offsets[1:] - 1).tolist()):
            route = _way_out(twin.plan, int(walked.room[last]))
            yield from _walk(twin.plan, f"b{first + visit:03}/{slot.start}", float(walked.end[last]), route)


def _way_out(plan: Plan, room: int) -> Route:
    """The twin ends a visit wherever the slot's end finds it, but real visitors walk to a door."""
    if room in plan.entrances:
        return ((plan.rooms[room].id, _HANDING_BACK_MINUTES),)
    nearer = min(
        plan.neighbours[room],
        key=lambda next_room: min(map(plan.hops_from(next_room).__getitem__, plan.entrances)),
    )
    return ((plan.rooms[nearer].id, 0.5), *_way_out(plan, nearer))


def _walk(plan: Plan, visit: str, start: float, route: Route) -> list[Stay]:
    edges = list(accumulate((minutes * 60.0 for _, minutes in route), initial=start))
    return [(visit, plan.index[room], edges[n], edges[n + 1]) for n, (room, _) in enumerate(route)]


def _as_visits(stays: Sequence[Stay]) -> Visits:
    return Visits.from_stays(stays, beacons={visit: visit.partition("/")[0] for visit, *_ in stays})
