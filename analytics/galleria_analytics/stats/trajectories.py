"""Visits as one room per time bin."""

import math
from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

MOST_BINS = 1080


@dataclass(frozen=True)
class Grid:
    """So many bins of so many seconds, counted from each visit's origin."""

    bins: int
    bin_seconds: float

    @classmethod
    def covering(cls, seconds: Floats, finest: float, most_bins: int = MOST_BINS) -> "Grid":
        """Long enough for these durations, though one forgotten beacon may not stretch it for everyone."""
        longest = min(float(seconds.max()), 2 * float(np.quantile(seconds, 0.95)))
        bin_seconds = finest * max(1, math.ceil(longest / finest / most_bins))
        return cls(max(1, math.ceil(longest / bin_seconds)), bin_seconds)


def origins(visits: Visits, plan: Plan) -> Floats:
    """Each visit's time zero: the start of its slot, or its own entry where it has no slot."""
    slot_start = slot_bounds(visits, plan)[0]
    return np.where(np.isnan(slot_start), visits.entered, slot_start)


def trajectories(visits: Visits, origin: Floats, grid: Grid) -> Ints:
    """rooms[visit, bin]: where the visit was at the middle of each bin, or OUT."""

    def first_bin_from(moment: Floats) -> Ints:
        bins = np.ceil((moment - origin[visits.visit]) / grid.bin_seconds - 0.5)
        return np.clip(bins, 0, grid.bins).astype(np.intp)

    first, last = first_bin_from(visits.start), first_bin_from(visits.end)
    # Where stays overlap, the later one wins.
    followed = np.flatnonzero(visits.visit[1:] == visits.visit[:-1])
    last[followed] = np.minimum(last[followed], first[followed + 1])
    changes = np.zeros((len(visits), grid.bins + 1), dtype=np.int16)
    above_out = (visits.room - OUT).astype(np.int16)
    np.add.at(changes, (visits.visit, first), above_out)
    np.subtract.at(changes, (visits.visit, last), above_out)
    rooms: Ints = np.cumsum(changes[:, :-1], axis=1, dtype=np.int16) + OUT
    return rooms


def joined_stays(visits: Visits, shortest: float = 0.0) -> Visits:
    """Drops stays under `shortest` seconds, then joins neighbours in one room. A visit keeps one stay."""
    seconds = visits.end - visits.start
    longest = np.maximum.reduceat(seconds, visits.offsets[:-1])
    kept = np.flatnonzero(seconds >= np.minimum(shortest, longest[visits.visit]))
    visit, room = visits.visit[kept], visits.room[kept]
    opens = np.flatnonzero(np.r_[True, (visit[1:] != visit[:-1]) | (room[1:] != room[:-1])])
    end = np.maximum.reduceat(visits.end[kept], opens)
    return Visits(
        visits.ids, visits.beacons, visits.flags, visit[opens], room[opens], visits.start[kept][opens], end
    )
