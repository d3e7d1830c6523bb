"""Doors, entrances and stairs, cut into the walls."""

from collections.abc import Iterator

from galleria_floorplans.drawing.page import CellKind
from galleria_floorplans.drawing.painting import Canvas, Sides, Spot
from galleria_floorplans.drawing.sketch import Point
from galleria_floorplans.drawing.text import cell_width
from galleria_floorplans.language import tr, tr_as
from galleria_floorplans.plan import Plan

# By whether the wall runs across, and whether one walks down or right through it.
_ONE_WAY = {(True, True): "↓", (True, False): "↑", (False, True): "→", (False, False): "←"}
_WAY_IN = {(True, True): "⇩", (True, False): "⇧", (False, True): "⇨", (False, False): "⇦"}
_STAIRS = "≡"


def cut_openings(canvas: Canvas, plan: Plan, stairs: dict[int, set[str]]) -> None:
    """`stairs` holds, for each room with a door out of its wing, the wings that it leads to."""
    steps, way_in = tr("stairs"), tr_as("short for entrance", "in")
    for pair in canvas.sketch.doors:
        _door(canvas, plan, pair)
    for room in canvas.sketch.shapes:
        entrance = plan.rooms[room].entrance > 0
        share = canvas.label(room).width - (cell_width(f" ⇩ {way_in} ") + 1 if entrance else 0)
        if wings := stairs.get(room):
            words = (
                [tr_as("stairs", "to {wing}", wing=next(iter(wings)))]
                if len(wings) == 1 and all(wings)
                else []
            )
            widest = 0.7 * share if entrance else share
            words = [word for word in (*words, steps) if cell_width(word) + 4 <= widest]
            if not words and share >= cell_width(f" ≡ {steps} "):
                words = [steps]
            _sign(canvas, room, CellKind.STAIRS, words)
        if entrance:
            _sign(canvas, room, CellKind.ENTRANCE, [tr("entrance"), way_in])


def _door(canvas: Canvas, plan: Plan, pair: tuple[int, int]) -> None:
    """A door to a room on another page opens on nothing."""
    sketch = canvas.sketch
    here = pair[0] if pair[0] in sketch.shapes else pair[1]
    ends = {room if room in sketch.shapes else None for room in pair}
    near = canvas.point(sketch.hints.get(pair) or sketch.doors[pair].centre)
    places = [
        (sides, spot) for sides, spots in canvas.walls[here].items() if {*sides[:2]} == ends for spot in spots
    ]
    if not places:
        return
    sides, (x, y) = min(places, key=lambda place: _distance(place[1], near))
    wall = canvas.span(sketch.doors[pair])
    reach = (0, 1, 2)[(wall.width > 4) + (wall.width > 24)] if sides[2] else 0
    for offset in range(-reach, reach + 1):
        if (sides, (x + offset, y)) in places:
            canvas.write((x + offset, y), " ", CellKind.DOOR)
    there = sum(pair) - here
    leaves, returns = there in plan.neighbours[here], here in plan.neighbours[there]
    if leaves != returns:
        canvas.write((x, y), _ONE_WAY[sides[2], (sides[0] == here) == leaves], CellKind.DOOR)


def _sign(canvas: Canvas, room: int, kind: CellKind, words: list[str]) -> None:
    """Puts a sign on an outside wall if there is one, with the first of its words that fits."""
    hint = canvas.sketch.hints.get((room, "E" if kind is CellKind.ENTRANCE else "S"))
    box = canvas.label(room)
    near = canvas.point(hint) if hint else (box.x + (box.width - 1) / 2, box.y + box.height / 2)
    runs = list(_free_runs(canvas, room))
    if not runs:
        return

    def preference(run: tuple[Sides, list[Spot]]) -> tuple[bool, bool, float]:
        sides, spots = run
        distance = min(_distance(spot, near) for spot in spots)
        return (False, False, distance) if hint else (None not in sides[:2], not sides[2], -len(spots))

    sides, spots = min(runs, key=preference)
    glyph = _STAIRS if kind is CellKind.STAIRS else _WAY_IN[sides[2], sides[1] == room]
    texts = [*(f" {glyph} {word} " for word in words), f" {glyph} "] if sides[2] else []
    text = next((text for text in texts if cell_width(text) <= len(spots)), glyph)
    length = cell_width(text)
    starts = spots[: len(spots) - length + 1]
    # Stairs that share their wall with an entrance keep to one end of it.
    if not hint and kind is CellKind.STAIRS:
        starts = starts[:2]
    start = min(starts, key=lambda spot: _distance((spot[0] + (length - 1) / 2, spot[1]), near))
    canvas.write(start, text, kind, room)


def _free_runs(canvas: Canvas, room: int) -> Iterator[tuple[Sides, list[Spot]]]:
    """The unbroken stretches of straight wall around a room."""
    for sides, spots in canvas.walls[room].items():
        free = [spot for spot in spots if canvas.cells[spot].kind is CellKind.WALL]
        run: list[Spot] = []
        for spot in free if sides[2] else sorted(free):
            if run and _distance(spot, run[-1]) > (1 if sides[2] else 2):
                yield sides, run
                run = []
            run.append(spot)
        if run:
            yield sides, run


def _distance(one: Point, other: Point) -> float:
    return abs(one[0] - other[0]) + 2 * abs(one[1] - other[1])
