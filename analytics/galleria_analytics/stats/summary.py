"""All the statistics of a set of visits, ready for JSON."""

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.stats.movement import flow_counts, passes_of
from galleria_analytics.stats.people import PeoplePerRoom, people_per_room
from galleria_analytics.stats.permanence import time_of_permanence
from galleria_analytics.stats.places import (
    MuseumStatistics,
    RoomStatistics,
    museum_statistics,
    room_statistics,
)
from galleria_analytics.stats.selection import Selection, VisitsUsed, last_moment
from galleria_analytics.stats.sufficiency import SampleSize, enough_visits
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_n

RELIABLE_VISITS = 30

# Not a class, because "from" is a keyword.
RoomFlow = TypedDict("RoomFlow", {"from": str, "to": str, "count": int, "share": float})
"""Moves between two room ids, or "out". The share is of the moves out of the same room."""


class Statistics(VisitsUsed):
    """`rooms` are by id, and the commonest of the `flows` comes first."""

    notes: list[str]
    museum: MuseumStatistics
    rooms: dict[str, RoomStatistics]
    flows: list[RoomFlow]
    people: PeoplePerRoom
    sample: SampleSize


def summarise_stats(
    visits: Visits,
    plan: Plan,
    *,
    people_per_beacon: float | None = None,
    now: float | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Statistics:
    """Dwell, returns, flows and people per room. Flagged and unfinished visits are left out and counted."""
    selection = Selection.of(visits)
    selection.require(1, tr("Statistics need"), RELIABLE_VISITS)
    finished = selection.finished
    seconds, passes = time_of_permanence(finished, len(plan.rooms)), passes_of(finished)
    rooms = room_statistics(seconds, passes, plan, lambda share: progress(0.6 * share))
    if now is None:
        now = last_moment(visits) if len(selection.under_way) else np.inf
    people = people_per_room(visits.unflagged(), plan, people_per_beacon or plan.people_per_beacon, now)
    progress(0.8)
    notes = selection.notes()
    if len(finished) < RELIABLE_VISITS:
        notes.append(
            tr_n(
                "Only {n:,} visit: fits need {needed} to be reliable.",
                "Only {n:,} visits: fits need {needed} to be reliable.",
                len(finished),
                needed=RELIABLE_VISITS,
            )
        )
    return {
        **selection.counts(),
        "notes": notes,
        "museum": museum_statistics(finished, plan, seconds, passes),
        "rooms": rooms,
        "flows": _flows(finished, plan),
        "people": people,
        "sample": enough_visits(finished, plan, seed),
    }


def _flows(visits: Visits, plan: Plan) -> list[RoomFlow]:
    moves = flow_counts(visits, len(plan.rooms))
    ids, leaving = [*(room.id for room in plan.rooms), "out"], moves.sum(axis=1).tolist()
    origins, targets = (axis.tolist() for axis in np.nonzero(moves))
    flows: list[RoomFlow] = [
        {"from": ids[origin], "to": ids[target], "count": count, "share": count / leaving[origin]}
        for origin, target, count in zip(origins, targets, moves[origins, targets].tolist(), strict=True)
    ]
    return sorted(flows, key=lambda flow: -flow["count"])
