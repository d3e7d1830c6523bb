"""A visit's route: the order in which it took in the rooms, whatever its pace."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.stats.permanence import time_of_permanence
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.visits import Visits

Route = tuple[int, ...]


def route_of(rooms: Sequence[int]) -> Route:
    """Rooms in order of first entry. A look into a room and back does not count if it is entered later."""
    last_entry = {room: position for position, room in enumerate(rooms)}
    order: dict[int, None] = {}
    for position, room in enumerate(rooms):
        turned_back = 0 < position < len(rooms) - 1 and rooms[position - 1] == rooms[position + 1]
        if not turned_back or last_entry[room] == position:
            order.setdefault(room)
    return tuple(order)


def routes_of(visits: Visits) -> list[Route]:
    rooms, offsets = visits.room.tolist(), visits.offsets.tolist()
    return [route_of(_without_repeats(rooms[a:b])) for a, b in pairwise(offsets)]


def _without_repeats(rooms: list[int]) -> list[int]:
    return [room for position, room in enumerate(rooms) if position == 0 or room != rooms[position - 1]]


def usual_seconds(visits: Visits, room_count: int) -> Floats:
    """Each room's median time of permanence among those who entered it; a short one where nobody did."""
    seconds, short = time_of_permanence(visits, room_count).T, 60 * time_scale(visits)
    return np.array([np.median(room[room > 0]) if room.any() else short for room in seconds])


def at_usual_pace(routes: Sequence[Route], pace: Floats) -> Visits:
    """Each route walked from time zero, with pace[room] seconds in every room."""
    visit = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
    room = np.concatenate(routes).astype(np.intp)
    end = np.concatenate([np.cumsum(pace[list(route)]) for route in routes])
    blank = ("",) * len(routes)
    return Visits(blank, blank, blank, visit, room, end - pace[room], end)
