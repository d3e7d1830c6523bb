"""What to say of a route, such as "Ground floor anticlockwise from Hall, then Upper floor"."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.phrases import MOST_NAMED, Phrase, PhraseKind, RouteWords, phrase, worded
from galleria_analytics.patterns.routes import Route
from galleria_floorplans import Plan
from galleria_floorplans.drawing.wings import sketch_wings

Centres = Mapping[int, tuple[float, float]]

_LARGE_MUSEUM_ROOMS = 25
_ROUND_ENOUGH = 0.25


def drawn_centres(plan: Plan) -> Centres:
    """Only of rooms that someone drew: an automatic layout may be the building's mirror image."""
    sketches = [sketch for sketch in sketch_wings(plan) if sketch.drawn] if plan.drawing else []
    return {room: shape[0].centre for sketch in sketches for room, shape in sketch.shapes.items()}


def describe_route(route: Route, plan: Plan, centres: Centres, evidence: Evidence) -> RouteWords:
    """For visits that follow the route. Without `centres`, where rooms are drawn, it tells no way round."""
    large = len(plan.rooms) > _LARGE_MUSEUM_ROOMS and len(plan.wings) > 1
    if large and len(route) > MOST_NAMED:
        return _by_wings(route, plan)
    legs = [list(rooms) for _, rooms in groupby(route, key=lambda room: plan.rooms[room].wing)]
    wings = [plan.rooms[leg[0]].wing for leg in legs]
    outline = [_leg(leg, plan, centres, earlier=wings[:place]) for place, leg in enumerate(legs)]
    if len(route) <= MOST_NAMED and len(plan.rooms) > 2 * len(route) and evidence.keeps_to(route):
        return worded([*outline, phrase("only")])
    wings, rooms = _skipped(route, plan, evidence)
    rooms = [] if large else rooms
    skips = phrase("skips", *wings, *rooms) if len(rooms) <= 2 else phrase("skips", *wings, number=len(rooms))
    return worded([*outline, skips] if wings or rooms else outline)


def describe_rooms(plan: Plan, evidence: Evidence) -> RouteWords:
    """For visits that follow no one route: the rooms that most of them enter."""
    rooms = evidence.telling_rooms()
    if not rooms:
        return worded([phrase("scattered")])
    named = rooms if len(rooms) <= MOST_NAMED else rooms[: MOST_NAMED - 1]
    outline = phrase("mostly", *map(plan.name_of, named), number=len(rooms) - len(named))
    wings, _ = _skipped(tuple(rooms), plan, evidence)
    return worded([outline, phrase("skips", *wings)] if wings else [outline])


def _by_wings(route: Route, plan: Plan) -> RouteWords:
    """In a large museum everyone skips rooms, and naming them would bury the outline."""
    wings = [phrase("wing", wing) for wing in dict.fromkeys(plan.rooms[room].wing for room in route)]
    extent = phrase("extent", plan.name_of(route[0]), plan.name_of(route[-1]), number=len(route))
    return worded([*wings, extent])


def _leg(rooms: Sequence[int], plan: Plan, centres: Centres, earlier: Sequence[str]) -> Phrase:
    wing = plan.rooms[rooms[0]].wing if len(plan.wings) > 1 else ""
    names = [plan.name_of(room) for room in rooms]
    if wing and sum(room.wing == wing for room in plan.rooms) == 1:
        return phrase("wing", wing)
    if wing and wing in earlier and len(rooms) > 1:
        return phrase("back") if earlier[-2] == wing else phrase("more", wing)
    if len(rooms) <= MOST_NAMED:
        return phrase("through", *names)
    if way := _way_round(rooms, centres):
        return phrase(way, wing, names[0])
    return phrase("via", wing, names[0], names[1], names[-1])


def _way_round(rooms: Sequence[int], centres: Centres) -> PhraseKind | None:
    """By the signed area that the rooms enclose; y runs down the screen."""
    if not all(room in centres for room in rooms):
        return None
    x, y = np.array([centres[room] for room in rooms]).T
    area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    if abs(area) <= _ROUND_ENOUGH * np.ptp(x) * np.ptp(y):
        return None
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
