"""Returns to a room, and the flows between rooms."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.trajectories import joined_stays
from galleria_analytics.visits import Visits

SHORTEST_PASS_SECONDS = 60.0
FAST_RETURN_SECONDS = 300.0


@dataclass(frozen=True, eq=False)
class Passes:
    """One entry a pass through a room. `away` is the seconds since the last pass there, NaN for a first."""

    room: Ints
    nth: Ints
    away: Floats


def passes_of(visits: Visits) -> Passes:
    """Stays under a minute, times `time_scale`, are ignored, so a glance next door splits no pass in two."""
    shortest = SHORTEST_PASS_SECONDS * time_scale(visits)
    stays = joined_stays(joined_stays(visits), shortest)
    order = np.lexsort((stays.start, stays.room, stays.visit))
    order = order[(stays.end - stays.start)[order] >= shortest]
    visit, room, place = stays.visit[order], stays.room[order], np.arange(len(order))
    again = (np.diff(visit, prepend=-1) == 0) & (np.diff(room, prepend=-1) == 0)
    nth = place - np.maximum.accumulate(np.where(again, 0, place)) + 1
    return Passes(room, nth, np.where(again, stays.start[order] - np.roll(stays.end[order], 1), np.nan))


def flow_counts(visits: Visits, room_count: int) -> Ints:
    """moves[from, to]. The last row and column are Out, so OUT indexes them: entries and exits."""
    moves = np.zeros((room_count + 1, room_count + 1), dtype=np.intp)
    moved = (visits.visit[1:] == visits.visit[:-1]) & (visits.room[1:] != visits.room[:-1])
    np.add.at(moves, (visits.room[:-1][moved], visits.room[1:][moved]), 1)
    np.add.at(moves[OUT], visits.room[visits.offsets[:-1]], 1)
    np.add.at(moves[:, OUT], visits.room[visits.offsets[1:] - 1], 1)
    return moves
