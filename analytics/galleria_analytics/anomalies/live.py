"""Visits still under way that already stand out."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from galleria_analytics.anomalies.behaviour import reasons_for, signs_so_far, total_score
from galleria_analytics.anomalies.faults import fault_signs, is_faulty
from galleria_analytics.anomalies.ordinary import Ordinary
from galleria_analytics.anomalies.reasons import Reason
from galleria_analytics.anomalies.traits import measure, until
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

ALERT_SCORE = 3.0
"""Rare enough to be worth a guard's walk."""


@dataclass(frozen=True)
class OddVisit:
    """`room` is where the visit is now. `fault` says that the equipment is the likelier cause."""

    visit: str
    beacon: str
    room: int
    score: float
    reasons: tuple[Reason, ...]
    fault: bool


def score_under_way(
    visits: Visits,
    ordinary: Ordinary,
    plan: Plan,
    now: float,
    least_score: float = ALERT_SCORE,
    down: Collection[str] = (),
) -> list[OddVisit]:
    """Strangest first. It compares no trajectories, so it is cheap enough to run every few seconds.

    `down` names the receivers that are down: a visitor beside them may only seem to linger.
    """
    if not len(visits):
        return []
    visits = until(visits, now)
    faults = fault_signs(visits, plan, ordinary.scale)
    signs = [*signs_so_far(measure(visits, plan, ordinary.pace, ordinary.scale), ordinary, plan), *faults]
    score, faulty = total_score(signs), is_faulty(faults)
    found = []
    for visit in sorted(np.flatnonzero(score >= least_score).tolist(), key=lambda visit: -score[visit]):
        room = int(visits.room[visits.offsets[visit + 1] - 1])
        blind = receivers_down_near(room, plan, down)
        if reasons := reasons_for(visit, signs):
            name, beacon, fault = visits.ids[visit], visits.beacons[visit], bool(faulty[visit] or blind)
            found.append(OddVisit(name, beacon, room, float(score[visit]), (*reasons, *blind), fault))
    return found


def receivers_down_near(room: int, plan: Plan, down: Collection[str]) -> list[Reason]:
    """A reason for each of this room and its neighbours that hears nothing."""
    near = (plan.rooms[other] for other in (room, *plan.neighbours[room]))
    return [
        {"kind": "receivers down", "room": other.id}
        for other in near
        if other.receivers and all(name in down for name in other.receivers)
    ]
