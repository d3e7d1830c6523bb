"""Measured visits as the twin learns from them: stays, the choices that ended them, and censoring."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats, Ints
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.twin.walkers import Entries, Walkers


@dataclass(frozen=True, eq=False)
class History:
    """`entries` holds one entry a visit, and the stays of visit v are rows offsets[v] to offsets[v + 1].

    A stay that is not `chosen` was still going on after `seconds`, and its `target` means nothing.
    """

    entries: Entries
    offsets: Ints
    room: Ints
    seconds: Floats
    target: Ints
    chosen: Bools

    def replay(self, walkers: Walkers) -> Iterator[tuple[Ints, Ints]]:
        """Yield (visits, their rows) for every first stay, every second stay and so on.

        Each time, those visits' walkers remember just what came before the stay.
        """
        who, rows = np.arange(len(self.entries)), self.offsets[:-1]
        while len(who):
            yield who, rows
            more = rows + 1 < self.offsets[who + 1]
            who, rows = who[more], rows[more]
            walkers.move(who, self.seconds[rows], self.room[rows + 1])
            rows = rows + 1


def entries_of(visits: Visits, plan: Plan) -> Entries:
    """How measured visits began, each with the end of its slot or else closing time."""
    leave_by = slots_of(visits, plan)[1]
    unslotted = np.isnan(leave_by)
    leave_by[unslotted] = closing_times(visits.entered[unslotted], plan)
    return Entries(visits.entered, visits.room[visits.offsets[:-1]], leave_by)


def slots_of(visits: Visits, plan: Plan) -> tuple[Floats, Floats]:
    """As `slot_bounds`, but without asking visit by visit when none of their days has a slot."""
    days = {plan.local(hour * 3600).date() for hour in np.unique(visits.entered // 3600).tolist()}
    if any(plan.slots_on(day + timedelta(days=apart)) for day in days for apart in (-1, 0, 1)):
        return slot_bounds(visits, plan)
    return np.full(len(visits), np.nan), np.full(len(visits), np.nan)


def closing_times(moments: Floats, plan: Plan) -> Floats:
    """The next closing after each moment, be it for lunch; infinite after hours or with no stated hours."""
    # Every zone's days begin on a quarter of an hour.
    quarters, quarter = np.unique(moments // 900, return_inverse=True)
    closing = np.array([_closing(start * 900, plan) for start in quarters.tolist()]).reshape(-1, 2)[quarter]
    soonest: Floats = np.where(moments[:, None] < closing, closing, np.inf).min(axis=1)
    return soonest


def _closing(moment: float, plan: Plan) -> list[float]:
    """The next two, since the first may fall within the quarter of an hour that begins at this moment."""
    ahead = [closes for _, closes in plan.open_periods_on(plan.opening_day(moment)) if closes > moment]
    return [*ahead, np.inf, np.inf][:2]


def read_history(visits: Visits, entries: Entries, known_until: Floats) -> History:
    """Each visit up to its moment in `known_until`; stays in one room around a gap count as one."""
    cutoff = known_until[visits.visit]
    kept = visits.start < cutoff
    kept[visits.offsets[:-1]] = True
    visit, room = visits.visit[kept], visits.room[kept]
    seconds = np.maximum(np.minimum(visits.end, cutoff) - visits.start, 0)[kept]
    begins = np.ones(len(visit), dtype=bool)
    begins[1:] = (visit[1:] != visit[:-1]) | (room[1:] != room[:-1])
    seconds = np.bincount(np.cumsum(begins) - 1, seconds).astype(np.float64)
    visit, room = visit[begins], room[begins].astype(np.intp)
    offsets = np.searchsorted(visit, np.arange(len(visits) + 1))
    target, chosen = np.roll(room, -1), np.ones(len(room), dtype=bool)
    target[offsets[1:] - 1] = OUT
    chosen[offsets[1:] - 1] = visits.left <= known_until
    return History(entries, offsets, room, np.maximum(seconds, 1.0), target, chosen)
