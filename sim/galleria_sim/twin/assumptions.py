"""What the twin assumes where nothing has been measured."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import gamma
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.stats.weibull import Weibull
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.twin.ways import Ways

_MINUTES_A_ROOM = 6
_VISIT_MINUTES = (40, 150)
_SHARE_OF_SLOT = 0.75
_MOST_ROOMS_SEEN = 30


@dataclass(frozen=True, eq=False)
class Assumptions:
    source: Literal["published", "guessed"]
    moves: Mapping[tuple[int, int], float]
    """The chance of each next room, where it is known. Other rooms' doors are equally likely."""
    permanence: tuple[Weibull, ...]
    """The total time in each room of those who enter it."""
    passages: tuple[float, ...]
    """Stays in each room by one who enters it."""
    visit: Weibull
    uncut_visit: Weibull
    """The length of a visit that no time limit cuts short."""
    notes: Callable[[], tuple[str, ...]]

    def door_weights(self, ways: Ways) -> Floats:
        """The chance of each door of `ways`. A room with none has a row of zeros."""
        known = np.array(
            [
                [self.moves.get((room, door), 0.0) for door in row]
                for room, row in enumerate(ways.doors.tolist())
            ]
        )
        weights = np.where(known.any(axis=1, keepdims=True), known, 1.0) * ways.real
        shares: Floats = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
        return shares


def weibull_with_mean(k: float, mean_seconds: float) -> Weibull:
    return Weibull(k, mean_seconds / gamma(1 + 1 / k))


def guess_from_doors(plan: Plan) -> Assumptions:
    count = len(plan.rooms)
    minutes = float(np.clip(count * _MINUTES_A_ROOM, *_VISIT_MINUTES))
    if plan.tickets:
        minutes = min(minutes, plan.tickets.minutes * _SHARE_OF_SLOT)
    each = minutes / min(count, _MOST_ROOMS_SEEN)
    visit = weibull_with_mean(3.0, minutes * 60)
    return Assumptions(
        source="guessed",
        moves={},
        permanence=(weibull_with_mean(2.0, each * 60),) * count,
        passages=(1.3,) * count,
        visit=visit,
        uncut_visit=visit,
        notes=partial(_notes, each, minutes),
    )


def _notes(room_minutes: float, visit_minutes: float) -> tuple[str, ...]:
    return (
        tr("No visits measured: guessing from the doors."),
        tr(
            "Assumed: {room:.0f} minutes a room, and about {visit:.0f} a visit.",
            room=room_minutes,
            visit=visit_minutes,
        ),
    )
