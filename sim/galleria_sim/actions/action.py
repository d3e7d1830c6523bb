"""What staff can do about a crowd, and which of those things are worth trying now."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from galleria_floorplans import Plan
from galleria_sim.advice.goal import narrow_entrances
from galleria_sim.forecast.hour import Hour

ActionKind = Literal["hold", "redirect", "close door"]

_MINUTES: dict[ActionKind, tuple[int, ...]] = {
    "hold": (3, 6, 10, 15),
    "redirect": (3, 5, 10),
    "close door": (3, 6),
}
_MOST_ENTRANCES, _MOST_DOORS = 4, 8


@dataclass(frozen=True)
class Action:
    """Hold the entrance `room`, send its arrivals to `other`, or close the door between the two."""

    kind: ActionKind
    minutes: int
    room: int
    other: int | None = None


def actions_to_try(hour: Hour, crowded: Sequence[int]) -> Iterator[Action]:
    """Those at the busiest entrances, and at the doors of the `crowded` rooms, worst room first."""
    plan, entries = hour.present.plan, hour.coming.entries
    soon = entries.time < hour.present.at + 60 * max(_MINUTES["hold"])
    arriving = np.bincount(entries.entrance[soon], hour.coming.size[soon], len(plan.rooms)) / hour.runs
    entrances = [room for room in plan.entrances if plan.entrance_shares[room] > 0]
    entrances = sorted(entrances, key=lambda room: -arriving[room])[:_MOST_ENTRANCES]
    # Nobody is sent to an entrance from which they could not see the rooms.
    narrow = {plan.entrances[position] for position in narrow_entrances(plan)}
    for room in (room for room in entrances if arriving[room] >= 1):
        yield from (Action("hold", minutes, room) for minutes in _MINUTES["hold"])
        for other in (other for other in entrances if other != room and other not in narrow):
            yield from (Action("redirect", minutes, room, other) for minutes in _MINUTES["redirect"])
    doors = {
        (min(room, other), max(room, other)): None for room in crowded for other in plan.neighbours[room]
    }
    for one, other in list(doors)[:_MOST_DOORS]:
        # The only door between two parts of the museum is never closed: it could shut people in.
        if way_round(plan, one, other) and way_round(plan, other, one):
            kind: ActionKind = "close door"  # untranslated
            yield from (Action(kind, minutes, one, other) for minutes in _MINUTES[kind])


def way_round(plan: Plan, origin: int, target: int) -> list[int] | None:
    """The rooms on the shortest way between two neighbours that avoids their door; None if there is none."""
    ways = {room: [room] for room in plan.neighbours[origin] if room != target}
    waiting = deque(ways)
    while waiting:
        here = waiting.popleft()
        if target in plan.neighbours[here]:
            return ways[here]
        for room in plan.neighbours[here]:
            if room != origin and room not in ways:
                ways[room] = [*ways[here], room]
                waiting.append(room)
    return None
