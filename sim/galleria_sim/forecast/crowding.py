"""Warnings that a room may pass its capacity."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.people.estimate import capacities
from galleria_floorplans import Plan

LEAST_CHANCE = 0.2
_ROUND_SECONDS = 300


@dataclass(frozen=True)
class Crowding:
    room: int
    chance: float
    """Of being over capacity at some minute from `start` to `end`."""
    start: float
    end: float
    already: bool
    excess: float
    """Expected minutes over capacity, each weighted by how far over, as a share of it."""

    @property
    def percent(self) -> int:
        return percent(self.chance)

    def sentence(self, plan: Plan, guessed: bool = False) -> str:
        room = plan.rooms[self.room]
        start, end = (f"{plan.local(moment):%H:%M}" for moment in (self.start, self.end))
        when = f"{room.capacity} between {start} and {end}"
        if guessed:
            return f"{room.name} may {'stay over' if self.already else 'pass'} {when} (a guess)"
        return (
            f"{room.name}: {self.percent}% chance of {'staying over' if self.already else 'passing'} {when}"
        )


def percent(chance: float) -> int:
    """To the nearest five, and never certain: a few hundred runs can say no more."""
    return min(95, 5 * round(chance * 20))


def over_capacity(people: Floats, plan: Plan) -> Bools:
    """For people[..., room], taken to the nearest whole person."""
    return people > capacities(plan) + 0.5


def crowding(people: Floats, times: Floats, plan: Plan) -> tuple[Crowding, ...]:
    """From people[run, minute, room]. The likeliest come first, and of equally likely ones the deepest."""
    found = [
        _of_room(position, people[:, :, position].round() / room.capacity - 1, times)
        for position, room in enumerate(plan.rooms)
        if room.capacity
    ]
    likely = (warning for warning in found if warning and warning.chance >= LEAST_CHANCE)
    return tuple(sorted(likely, key=lambda warning: (-warning.percent, -warning.excess)))


def _of_room(room: int, excess: Floats, times: Floats) -> Crowding | None:
    """The window spans the minutes at least a third as risky as the worst, widened to round times."""
    over_now, over, ahead = excess[:, 0].mean() > 1e-9, excess[:, 1:] > 1e-9, times[1:]
    risk = over.mean(axis=0)
    if not risk.any():
        return None
    risky = ahead[risk >= risk.max() / 3]
    start = max(times[0], risky[0] // _ROUND_SECONDS * _ROUND_SECONDS)
    end = min(times[-1], (risky[-1] // _ROUND_SECONDS + 1) * _ROUND_SECONDS)
    start = min(start, max(times[0], end - _ROUND_SECONDS))
    chance = over[:, (ahead >= start) & (ahead <= end)].any(axis=1).mean()
    depth = np.maximum(excess[:, 1:], 0).sum(axis=1).mean()
    already = bool(over_now and risky[0] == ahead[0])
    return Crowding(room, float(chance), float(start), float(end), already, float(depth))
