"""One sketch for each wing of a plan."""

from functools import lru_cache

from galleria_floorplans.drawing.art import read_art
from galleria_floorplans.drawing.layout import lay_out
from galleria_floorplans.drawing.sketch import Sketch, Span, shared_wall
from galleria_floorplans.plan import Plan

# Shared among the wings, so that a museum of many small ones is laid out as quickly as any.
_ROOM_ATTEMPTS = 500


def door_pairs(plan: Plan) -> list[tuple[int, int]]:
    """The rooms on either side of each door, one-way or not, lower room first."""
    ends = ((plan.index[one], plan.index[other]) for one, other in (*plan.doors, *plan.one_way))
    return sorted({(min(pair), max(pair)) for pair in ends})


@lru_cache(maxsize=4)
def sketch_wings(plan: Plan) -> tuple[Sketch, ...]:
    """A wing follows the drawing if all its rooms are in it, and is otherwise laid out from its doors."""
    art = read_art(plan)
    pairs = door_pairs(plan)
    sketches = []
    for wing in plan.wings:
        rooms = [position for position, room in enumerate(plan.rooms) if room.wing == wing]
        drawn = all(room in art.shapes for room in rooms)
        shapes = {room: art.shapes[room] for room in rooms} if drawn else _laid_out(plan, rooms, pairs)
        walls = {(a, b): shared_wall(shapes[a], shapes[b]) for a, b in pairs if a in shapes and b in shapes}
        doors = {pair: wall for pair, wall in walls.items() if wall}
        sketches.append(Sketch(wing, shapes, doors, art.hints if drawn else {}, drawn))
    return tuple(sketches)


def _laid_out(plan: Plan, rooms: list[int], pairs: list[tuple[int, int]]) -> dict[int, tuple[Span, ...]]:
    numbers = {room: number for number, room in enumerate(rooms)}
    links: list[list[int]] = [[] for _ in rooms]
    outer = {number for room, number in numbers.items() if plan.rooms[room].entrance}
    for one, other in (*pairs, *(pair[::-1] for pair in pairs)):
        if one in numbers and other in numbers:
            links[numbers[one]].append(numbers[other])
        elif one in numbers:
            outer.add(numbers[one])
    spans = lay_out(links, outer, attempts=max(1, _ROOM_ATTEMPTS // len(plan.rooms)))
    return {room: (span,) for room, span in zip(rooms, spans, strict=True)}


def undrawn_doors(plan: Plan) -> list[tuple[int, int]]:
    """Doors within a wing whose rooms do not touch in the picture. They still count everywhere else."""
    shown = {pair for sketch in sketch_wings(plan) for pair in sketch.doors}
    hidden = (pair for pair in door_pairs(plan) if pair not in shown)
    return [(one, other) for one, other in hidden if plan.rooms[one].wing == plan.rooms[other].wing]
