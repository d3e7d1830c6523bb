"""From a plan and a size to pages."""

from collections import defaultdict
from functools import lru_cache

from galleria_floorplans.drawing.arrows import arrows_between
from galleria_floorplans.drawing.openings import cut_openings
from galleria_floorplans.drawing.page import Box, Cell, CellKind, Page
from galleria_floorplans.drawing.paging import Placed, paginate
from galleria_floorplans.drawing.painting import Canvas, Spot
from galleria_floorplans.drawing.wings import door_pairs, sketch_wings
from galleria_floorplans.language import current_language
from galleria_floorplans.plan import Plan

_BLANK = Cell(CellKind.BLANK)


def draw(plan: Plan, width: int, height: int) -> tuple[Page, ...]:
    """The museum on as few pages of this many cells as leave each room space for a name and a count.

    Every room is on exactly one page. Only where even a single room does not fit is a label smaller.
    """
    return _draw(plan, max(width, 0), max(height, 0), current_language())


@lru_cache(maxsize=8)
def _draw(plan: Plan, width: int, height: int, language: str) -> tuple[Page, ...]:
    """The cache must know the language, since the signs on the walls are words."""
    stairs = _stairs(plan)
    layouts = paginate(sketch_wings(plan), plan, width, height)
    painted = [_paint(wings, plan, stairs, width, height) for wings in layouts]
    lasts = [None, *(list(labels)[-1] for _, labels in painted)]
    firsts = [*(next(iter(labels)) for _, labels in painted), None]
    return tuple(
        Page(
            title=", ".join(wing.sketch.title for wing in layouts[number] if wing.sketch.title),
            cells=tuple(tuple(cells.get((x, y), _BLANK) for x in range(width)) for y in range(height)),
            labels=labels,
            arrows=arrows_between(labels, before=lasts[number], after=firsts[number + 1]),
        )
        for number, (cells, labels) in enumerate(painted)
    )


def _stairs(plan: Plan) -> dict[int, set[str]]:
    stairs = defaultdict(set)
    for one, other in door_pairs(plan):
        if plan.rooms[one].wing != plan.rooms[other].wing:
            stairs[one].add(plan.rooms[other].wing)
            stairs[other].add(plan.rooms[one].wing)
    return stairs


def _paint(
    wings: list[Placed], plan: Plan, stairs: dict[int, set[str]], width: int, height: int
) -> tuple[dict[Spot, Cell], dict[int, Box]]:
    cells: dict[Spot, Cell] = {}
    labels: dict[int, Box] = {}
    for wing in wings:
        canvas = Canvas(cells, wing)
        canvas.paint()
        cut_openings(canvas, plan, stairs)
        boxes = {room: _within(canvas.label(room), width, height) for room in wing.sketch.shapes}
        labels.update(sorted(boxes.items(), key=lambda item: (item[1].y, item[1].x)))
    return cells, labels


def _within(box: Box, width: int, height: int) -> Box:
    x, y = min(box.x, width), min(box.y, height)
    return Box(x, y, min(box.width, width - x), min(box.height, height - y))
