"""A route in words, such as "Ground floor anticlockwise from Hall, then Upper floor"."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.routes import Route
from galleria_analytics.stats.words import listing, plural
from galleria_floorplans import Plan
from galleria_floorplans.drawing.wings import sketch_wings

Centres = Mapping[int, tuple[float, float]]

_MOST_NAMED = 3
_MOST_LEGS = 4
_LARGE_MUSEUM_ROOMS = 25
_ROUND_ENOUGH = 0.25


class RouteWords(TypedDict):
    """`sentence` is the `outline` and then the `details`, which tell similar routes apart."""

    sentence: str
    outline: str
    details: list[str]


def route_words(outline: str, details: Sequence[str] = ()) -> RouteWords:
    return {"sentence": "; ".join([outline, *details]), "outline": outline, "details": list(details)}


def with_detail(words: RouteWords, detail: str) -> RouteWords:
    return route_words(words["outline"], [*words["details"], detail])


def drawn_centres(plan: Plan) -> Centres:
    """Only of rooms that someone drew: an automatic layout may be the building's mirror image."""
    sketches = [sketch for sketch in sketch_wings(plan) if sketch.drawn] if plan.drawing else []
    return {room: shape[0].centre for sketch in sketches for room, shape in sketch.shapes.items()}


def describe_route(route: Route, plan: Plan, centres: Centres, evidence: Evidence) -> RouteWords:
    """For visits that follow the route. Without `centres`, where rooms are drawn, it tells no way round."""
    large = len(plan.rooms) > _LARGE_MUSEUM_ROOMS and len(plan.wings) > 1
    if large and len(route) > _MOST_NAMED:
        return _by_wings(route, plan)
    legs = [list(rooms) for _, rooms in groupby(route, key=lambda room: plan.rooms[room].wing)]
    wings = [plan.rooms[leg[0]].wing for leg in legs]
    outline = _outline([_leg(leg, plan, centres, earlier=wings[:place]) for place, leg in enumerate(legs)])
    if len(route) <= _MOST_NAMED and len(plan.rooms) > 2 * len(route) and evidence.keeps_to(route):
        return route_words(f"{outline} only")
    wings, rooms = _skipped(route, plan, evidence)
    skipped = wings + ([] if large else rooms if len(rooms) <= 2 else [f"{len(rooms)} rooms"])
    return route_words(outline, [f"skips {listing(skipped)}"] if skipped else [])


def describe_rooms(plan: Plan, evidence: Evidence) -> RouteWords:
    """For visits that follow no one route: the rooms that most of them enter."""
    rooms = evidence.telling_rooms()
    if not rooms:
        return route_words("Visits with no room in common")
    names = listing([plan.name_of(room) for room in rooms], _MOST_NAMED)
    names += " rooms" if len(rooms) > _MOST_NAMED else ""
    wings, _ = _skipped(tuple(rooms), plan, evidence)
    return route_words(f"Mostly {names}", [f"skips {listing(wings)}"] if wings else [])


def _outline(legs: Sequence[str]) -> str:
    outline = ", then ".join(legs[:_MOST_LEGS]) + (" and on" if len(legs) > _MOST_LEGS else "")
    return outline[0].upper() + outline[1:]


def _by_wings(route: Route, plan: Plan) -> RouteWords:
    """In a large museum everyone skips rooms, and naming them would bury the outline."""
    wings = [wing or "the main wing" for wing in dict.fromkeys(plan.rooms[room].wing for room in route)]
    first, last = plan.name_of(route[0]), plan.name_of(route[-1])
    return route_words(_outline(wings), [f"{plural(len(route), 'room')} from {first} to {last}"])


def _leg(rooms: Sequence[int], plan: Plan, centres: Centres, earlier: Sequence[str]) -> str:
    wing = plan.rooms[rooms[0]].wing if len(plan.wings) > 1 else ""
    names = [plan.name_of(room) for room in rooms]
    if wing and sum(room.wing == wing for room in plan.rooms) == 1:
        return wing
    if wing and wing in earlier and len(rooms) > 1:
        return "back" if earlier[-2] == wing else f"more of {wing}"
    if len(rooms) <= _MOST_NAMED:
        return ", ".join(names)
    way = _way_round(rooms, centres)
    course = f"{way} from {names[0]}" if way else f"from {names[0]} via {names[1]} to {names[-1]}"
    return f"{wing} {course}".strip()


def _way_round(rooms: Sequence[int], centres: Centres) -> str:
    """By the signed area that the rooms enclose; y runs down the screen."""
    if not all(room in centres for room in rooms):
        return ""
    x, y = np.array([centres[room] for room in rooms]).T
    area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    if abs(area) <= _ROUND_ENOUGH * np.ptp(x) * np.ptp(y):
        return ""
    return "clockwise" if area > 0 else "anticlockwise"


def _skipped(route: Route, plan: Plan, evidence: Evidence) -> tuple[list[str], list[str]]:
    """The wings off the route that the visits rarely enter, and such rooms in the other wings."""
    seen = {plan.rooms[room].wing for room in route}
    wings = [
        wing
        for wing in plan.wings
        if wing
        and wing not in seen
        and evidence.skips(*(at for at, room in enumerate(plan.rooms) if room.wing == wing))
    ]
    others = [at for at, room in enumerate(plan.rooms) if at not in route and room.wing not in wings]
    return wings, [plan.name_of(room) for room in others if evidence.skips(room)]
