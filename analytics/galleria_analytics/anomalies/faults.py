"""Signs that the equipment, not the visitor, made a visit look odd."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from galleria_analytics.anomalies.behaviour import WORTH_SAYING, Sign
from galleria_analytics.anomalies.ordinary import Tail
from galleria_analytics.anomalies.reasons import Reason
from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.files import format_time
from galleria_analytics.patterns.metric import doors_and_wings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

LONG_SILENCE_SECONDS = 600.0
LEFT_BEHIND_SECONDS = 4 * 3600.0
_SECONDS_TO_CROSS_A_ROOM = 5.0
_SHORTEST_GAP_SECONDS = 30.0
_CERTAIN = 3.0
_FEWEST_IN_A_CLUSTER = 3
_CLUSTER_SECONDS = 900.0


@dataclass(frozen=True, eq=False)
class _Moves:
    """One entry for each step from a stay to the next. `gap` is the seconds unheard in between."""

    visit: Ints
    origin: Ints
    target: Ints
    time: Floats
    gap: Floats
    doors: Floats
    scale: float

    @classmethod
    def of(cls, visits: Visits, plan: Plan, scale: float) -> "_Moves":
        row = np.flatnonzero(visits.visit[1:] == visits.visit[:-1])
        origin, target, time = visits.room[row], visits.room[row + 1], visits.end[row]
        doors = doors_and_wings(plan)[0][origin, target]
        return cls(visits.visit[row], origin, target, time, visits.start[row + 1] - time, doors, scale)

    @property
    def impossible(self) -> Bools:
        return (self.doors > 1) & (self.gap < (self.doors - 1) * _SECONDS_TO_CROSS_A_ROOM * self.scale)

    @property
    def unheard(self) -> Bools:
        return self.gap >= _SHORTEST_GAP_SECONDS * self.scale


def fault_signs(visits: Visits, plan: Plan, scale: float) -> list[Sign]:
    """For visits with no open stay. They are judged together, as a dead receiver shows in many at once."""
    moves = _Moves.of(visits, plan, scale)
    signs = [
        _impossible_moves(moves, len(visits), plan),
        _long_silence(moves, len(visits), plan),
        _dead_receiver(moves, visits, plan),
        _left_behind(visits, plan),
    ]
    return [*signs, _same_time(moves, is_faulty(signs))]


def is_faulty(signs: list[Sign]) -> Bools:
    faulty: Bools = np.max([sign.surprise for sign in signs], axis=0) >= WORTH_SAYING
    return faulty


def _impossible_moves(moves: _Moves, count: int, plan: Plan) -> Sign:
    """Judged by the rooms jumped over, against the museum's own rate: some tracking skips rooms all day."""
    jumps = np.flatnonzero(moves.impossible)
    jumped = np.bincount(moves.visit[jumps], weights=moves.doors[jumps] - 1, minlength=count)

    def reason(visit: int) -> Reason:
        own = jumps[moves.visit[jumps] == visit]
        worst = own[moves.doors[own].argmax()]
        return {
            "kind": "impossible moves",
            "moves": len(own),
            "from_room": plan.rooms[moves.origin[worst]].id,
            "to_room": plan.rooms[moves.target[worst]].id,
        }

    return Sign(Tail.of(jumped, 1.0).surprise(jumped), reason)


def _long_silence(moves: _Moves, count: int, plan: Plan) -> Sign:
    allowed = np.array([max(LONG_SILENCE_SECONDS, 1.5 * room.blind_seconds) for room in plan.rooms])
    excess, worst = moves.gap / allowed[moves.origin], np.zeros(count)
    np.maximum.at(worst, moves.visit, excess)

    def reason(visit: int) -> Reason:
        move = np.where(moves.visit == visit, excess, -np.inf).argmax()
        room = plan.rooms[moves.origin[move]]
        return {"kind": "long silence", "room": room.id, "seconds": float(moves.gap[move])}

    return Sign(np.where(worst >= 1, _CERTAIN + np.log2(np.maximum(worst, 1)), 0), reason)


def _left_behind(visits: Visits, plan: Plan) -> Sign:
    seconds = visits.end - visits.start

    def reason(visit: int) -> Reason:
        row = visits.offsets[visit] + seconds[visits.stays_of(visit)].argmax()
        return {
            "kind": "left behind",
            "room": plan.rooms[visits.room[row]].id,
            "seconds": float(seconds[row]),
        }

    longest = np.maximum.reduceat(seconds, visits.offsets[:-1])
    # With a single room, staying in it is all that a visitor can do.
    limit = LEFT_BEHIND_SECONDS * (1 if len(plan.rooms) > 1 else 3)
    return Sign(np.where(longest >= limit, _CERTAIN, 0.0), reason)


def _dead_receiver(moves: _Moves, visits: Visits, plan: Plan) -> Sign:
    """Several visits vanish beside a room or jump over it, while nobody at all is seen to enter it."""
    doors = doors_and_wings(plan)[0]
    odd = np.flatnonzero((moves.doors > 1) | moves.unheard)
    origin, target, time = moves.origin[odd], moves.target[odd], moves.time[odd]
    found: dict[int, Reason] = {}
    for room in range(len(plan.rooms)):
        through = doors[origin, room] + doors[room, target] <= np.maximum(moves.doors[odd], 2)
        missed = np.flatnonzero(through & (origin != room) & (target != room))
        entries = np.sort(visits.start[visits.room == room])
        if not len(entries) and not plan.rooms[room].receivers:
            continue
        for spell in _unlikely_spells(time[missed], entries):
            who = set(moves.visit[odd[missed[spell]]].tolist())
            if len(who) >= _FEWEST_IN_A_CLUSTER:
                found |= dict.fromkeys(who, _outage(room, time[missed[spell]], len(who), plan))
    surprise = np.zeros(len(visits))
    surprise[list(found)] = _CERTAIN
    return Sign(surprise, found.__getitem__)


def _unlikely_spells(misses: Floats, entries: Floats) -> list[list[int]]:
    """Runs of misses with no entry between them, too long for the room's rate of misses at other times."""
    runs = defaultdict(list)
    for miss, run in enumerate(np.searchsorted(entries, misses).tolist()):
        runs[run].append(miss)

    def chance(length: int) -> float:
        rate = (len(misses) - length + 1) / (len(misses) - length + len(entries) + 2)
        return float((len(entries) + 1) * rate**length)

    return [run for run in runs.values() if chance(len(run)) < 0.001]


def _outage(room: int, times: Floats, visits: int, plan: Plan) -> Reason:
    return {
        "kind": "dead receiver",
        "room": plan.rooms[room].id,
        "missed_visits": visits,
        "start": format_time(float(times.min()), plan),
        "end": format_time(float(times.max()), plan),
    }


def _same_time(moves: _Moves, faulty: Bools) -> Sign:
    broken = np.flatnonzero(faulty[moves.visit] & (moves.impossible | moves.unheard))
    who, first = np.unique(moves.visit[broken], return_index=True)
    time = moves.time[broken[first]]
    order = np.sort(time)
    together = np.zeros(len(faulty), dtype=np.intp)
    reach = _CLUSTER_SECONDS * moves.scale
    together[who] = order.searchsorted(time + reach) - order.searchsorted(time - reach)
    return Sign(
        np.where(together >= _FEWEST_IN_A_CLUSTER, WORTH_SAYING, 0.0),
        lambda visit: {"kind": "faults together", "visits": int(together[visit])},
        vague=True,
    )
