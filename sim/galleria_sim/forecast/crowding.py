"""Warnings that a room may pass its capacity."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.people.estimate import capacities
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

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
        return warning_sentence(
            plan, self.room, self.already, None if guessed else self.percent, self.start, self.end
        )


def warning_sentence(
    plan: Plan, position: int, already: bool, chance: int | None, start: float, end: float
) -> str:
    """`chance` is in percent. A guess has none."""
    if chance is None and already:
        message = to_tr("{room} may stay over {capacity} between {start} and {end} (a guess)")
    elif chance is None:
        message = to_tr("{room} may pass {capacity} between {start} and {end} (a guess)")
    elif already:
        message = to_tr("{room}: {chance}% chance of staying over {capacity} between {start} and {end}")
    else:
        message = to_tr("{room}: {chance}% chance of passing {capacity} between {start} and {end}")
    room, first, last = plan.rooms[position], f"{plan.local(start):%H:%M}", f"{plan.local(end):%H:%M}"
    return tr(message, room=room.name, capacity=room.capacity, chance=chance, start=first, end=last)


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
