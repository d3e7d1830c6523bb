"""Each wing as a grid for a narrow screen, from the same sketch that the console draws."""

from functools import lru_cache
from itertools import combinations, pairwise

from typing_extensions import TypedDict

from galleria_floorplans import Plan
from galleria_floorplans.drawing.sketch import Sketch, Span, shared_wall
from galleria_floorplans.drawing.wings import sketch_wings

_NARROWEST = 0.22
"""Of a wing's width. At 360 px a narrower room has no space for its name and its figure."""

Area = list[int]
"""Left, top, right and bottom, as lines of the grid from 0. A wall has no width or no height."""


class RoomShape(TypedDict):
    """The first of its `parts` holds its label. `joins` are where its parts meet."""

    id: str
    parts: list[Area]
    joins: list[Area]


class WingLayout(TypedDict):
    """`columns` are relative widths. A wing that is too wide to draw has none, and its rooms no parts."""

    name: str
    columns: list[int]
    rooms: list[RoomShape]
    doors: list[Area]


@lru_cache(maxsize=1)
def wing_layouts(plan: Plan) -> list[WingLayout]:
    return [_drawn(each, plan) if _fits(each) else _listed(each, plan) for each in sketch_wings(plan)]


def _fits(sketch: Sketch) -> bool:
    return all(shape[0].width >= _NARROWEST * sketch.extent.width for shape in sketch.shapes.values())


def _listed(sketch: Sketch, plan: Plan) -> WingLayout:
    rooms = [RoomShape(id=plan.id_of(room), parts=[], joins=[]) for room in sorted(sketch.shapes)]
    return {"name": sketch.wing, "columns": [], "rooms": rooms, "doors": []}


def _drawn(sketch: Sketch, plan: Plan) -> WingLayout:
    spans = [span for shape in sketch.shapes.values() for span in shape]
    across = sorted({x for span in spans for x in (span.left, span.right)})
    down = sorted({y for span in spans for y in (span.top, span.bottom)})

    def area(span: Span) -> Area:
        left, top, right, bottom = span
        return [across.index(left), down.index(top), across.index(right), down.index(bottom)]

    def shaped(room: int, shape: tuple[Span, ...]) -> RoomShape:
        joins = (shared_wall([one], [other]) for one, other in combinations(shape, 2))
        return {
            "id": plan.id_of(room),
            "parts": [area(span) for span in shape],
            "joins": [area(wall) for wall in joins if wall],
        }

    return {
        "name": sketch.wing,
        "columns": [right - left for left, right in pairwise(across)],
        "rooms": [shaped(room, shape) for room, shape in sorted(sketch.shapes.items())],
        "doors": [area(wall) for wall in sketch.doors.values()],
    }
