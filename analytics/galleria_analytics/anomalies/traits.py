"""What can be counted about a visit, finished or not."""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.patterns.portraits import GLANCE_SECONDS
from galleria_analytics.stats.permanence import time_of_permanence, visit_seconds
from galleria_analytics.stats.trajectories import joined_stays
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_WING_PASS_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Traits:
    """A row a visit. `room_seconds` has a column a room, and `wing_passes` one a wing."""

    seconds: Floats
    room_seconds: Floats
    turns: Ints
    wing_passes: Ints

    @property
    def rooms_entered(self) -> Ints:
        entered: Ints = (self.room_seconds > 0).sum(axis=1)
        return entered

    @property
    def wing_returns(self) -> Ints:
        returns: Ints = np.maximum(self.wing_passes - 1, 0).sum(axis=1)
        return returns


def until(visits: Visits, now: float) -> Visits:
    """With open stays ended now."""
    return replace(visits, end=np.where(np.isinf(visits.end), np.maximum(now, visits.start), visits.end))


def measure(visits: Visits, plan: Plan, pace: Floats, scale: float) -> Traits:
    """For visits with no open stay. `pace` is the usual seconds in each room; see `time_scale`."""
    steady = joined_stays(joined_stays(visits), GLANCE_SECONDS * scale)
    return Traits(
        visit_seconds(visits),
        time_of_permanence(visits, len(plan.rooms)),
        _turns(steady, plan),
        _wing_passes(steady, plan, pace, scale),
    )


def _turns(visits: Visits, plan: Plan) -> Ints:
    """Times a visitor went back into the room they came from, where there was another way on."""
    way_on = np.array([len(rooms) > 1 for rooms in plan.neighbours])
    visit, room = visits.visit, visits.room
    turned = (visit[:-2] == visit[2:]) & (room[:-2] == room[2:]) & way_on[room[1:-1]]
    return np.bincount(visit[1:-1][turned], minlength=len(visits))


def _wing_passes(visits: Visits, plan: Plan, pace: Floats, scale: float) -> Ints:
    """Crossing a wing on the way to the exit, or a look from the stairs, is not a pass through it."""
    wing_of = np.array([plan.wings.index(room.wing) for room in plan.rooms])
    usual = np.bincount(wing_of, weights=pace)
    shortest = np.clip(_WING_PASS_SHARE * usual, 60 * scale, 600 * scale)
    spells = joined_stays(replace(visits, room=wing_of[visits.room]))
    counted = spells.end - spells.start >= shortest[spells.room]
    visit, wing = spells.visit[counted], spells.room[counted]
    fresh = (np.diff(visit, prepend=-1) != 0) | (np.diff(wing, prepend=-1) != 0)
    passes = np.zeros((len(visits), len(plan.wings)), dtype=np.intp)
    np.add.at(passes, (visit[fresh], wing[fresh]), 1)
    return passes
