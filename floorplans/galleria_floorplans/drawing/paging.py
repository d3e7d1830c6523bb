"""Shares out the screen: all wings on one page if they fit, else a page for each, or several."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from galleria_floorplans.drawing.scaling import Axis, Fit, Ruler
from galleria_floorplans.drawing.sketch import Sketch
from galleria_floorplans.language import tr
from galleria_floorplans.plan import Plan

_GUTTER = 2
# How far a wing may be stretched beyond its own proportions to fill the space.
_MOST_WIDENED, _MOST_HEIGHTENED = 2.0, 1.6
_TALL, _WORTH_OF_ROOMS = 30, 0.25
_WHOLE_NAMES = (Fit.AIRY, Fit.ONE_LINE, Fit.WRAPPED, Fit.SNUG)


@dataclass(frozen=True)
class Placed:
    """A sketch on a page. `x` and `y` are its top left wall; its title goes on the row above."""

    sketch: Sketch
    x: int
    y: int
    across: Ruler
    down: Ruler


class _Measured:
    def __init__(self, sketch: Sketch, plan: Plan, fit: Fit) -> None:
        self.sketch = sketch
        self.across, self.down = Axis(sketch, plan, fit, 0), Axis(sketch, plan, fit, 1)
        self.title_rows = int(bool(sketch.title) and fit is not Fit.BARE)
        self.width, self.height = self.across.least, self.down.least + self.title_rows

    def rulers(self, width: int, height: int, across: float, down: float) -> tuple[Ruler, Ruler]:
        """`across` and `down` are the largest scales around it, shared so that floors of one size line up."""
        extent, height = self.sketch.extent, height - self.title_rows
        widest = round(_MOST_WIDENED * down * extent.width)
        tallest = round(_MOST_HEIGHTENED * across * extent.height)
        return self.across.place(min(width, widest)), self.down.place(min(height, tallest))


def paginate(sketches: Sequence[Sketch], plan: Plan, width: int, height: int) -> list[list[Placed]]:
    if together := _one_page(sketches, plan, _WHOLE_NAMES, width, height):
        return [together]
    pages = []
    for sketch in sketches:
        if whole := _one_page([sketch], plan, (*_WHOLE_NAMES, Fit.CUT), width, height):
            pages.append(whole)
            continue
        parts = list(_split(replace(sketch, part="part"), plan, width, height))
        for number, part in enumerate(parts, 1):
            which = tr("({number} of {count})", number=number, count=len(parts))
            titled = replace(part, part=which if len(parts) > 1 else "")
            page = _one_page([titled], plan, tuple(Fit), width, height)
            pages.append(page or _shelve([[_Measured(titled, plan, Fit.BARE)]], width, height))
    return pages


def _one_page(
    sketches: Sequence[Sketch], plan: Plan, fits: Sequence[Fit], width: int, height: int
) -> list[Placed] | None:
    """Of the ways to shelve the wings with the best fit that works, the one that fills most of the page."""
    for fit in fits:
        wings = [_Measured(sketch, plan, fit) for sketch in sketches]
        ways = []
        for abreast in range(1, len(wings) + 1):
            shelves = [wings[first : first + abreast] for first in range(0, len(wings), abreast)]
            widest = max(sum(wing.width + _GUTTER for wing in shelf) - _GUTTER for shelf in shelves)
            if widest <= width and sum(max(wing.height for wing in shelf) for shelf in shelves) <= height:
                ways.append(_shelve(shelves, width, height))
        if ways:
            return max(ways, key=lambda way: sum(wing.across.size * wing.down.size for wing in way))
    return None


def _shelve(shelves: list[list[_Measured]], width: int, height: int) -> list[Placed]:
    least = [max(wing.height for wing in shelf) for shelf in shelves]
    gap = int(height >= sum(least) + 3 * len(shelves))
    natural = [max(wing.sketch.extent.height for wing in shelf) for shelf in shelves]
    # A floor of many rooms makes better use of spare rows than a floor that is one hall.
    rooms = [max(len(wing.sketch.shapes) for wing in shelf) for shelf in shelves]
    weights = [units * count**_WORTH_OF_ROOMS for units, count in zip(natural, rooms, strict=True)]
    heights = _share(height - gap * (len(shelves) - 1), least, weights if height >= _TALL else natural)
    scale_down = max(rows / units for rows, units in zip(heights, natural, strict=True))
    placed, y = [], 0
    for shelf, rows in zip(shelves, heights, strict=True):
        free = width - _GUTTER * (len(shelf) - 1)
        widths = _share(free, [wing.width for wing in shelf], [wing.sketch.extent.width for wing in shelf])
        shares = list(zip(shelf, widths, strict=True))
        scale_across = max(columns / wing.sketch.extent.width for wing, columns in shares)
        rulers = [wing.rulers(columns, rows, scale_across, scale_down) for wing, columns in shares]
        x = max(0, (free - sum(across.size for across, _ in rulers)) // 2)
        for wing, (across, down) in zip(shelf, rulers, strict=True):
            placed.append(Placed(wing.sketch, x, y + wing.title_rows, across, down))
            x += across.size + _GUTTER
        y = max(wing.y + wing.down.size for wing in placed) + gap
    margin = max(0, (height - y + gap) // 2)
    return [replace(wing, y=wing.y + margin) for wing in placed]


def _share(total: int, least: list[int], weights: Sequence[float]) -> list[int]:
    """Gives each its least, then each spare cell to whichever is furthest below its weight."""
    shares = least.copy()
    for _ in range(total - sum(least)):
        shares[min(range(len(shares)), key=lambda at: shares[at] / weights[at])] += 1
    return shares


def _split(sketch: Sketch, plan: Plan, width: int, height: int) -> Iterator[Sketch]:
    """Cuts a wing into bands, and each band into parts that fit, in reading order."""
    measured = _Measured(sketch, plan, Fit.WRAPPED)
    if len(sketch.shapes) == 1 or (measured.width <= width and measured.height <= height):
        yield sketch
        return
    excess = ((measured.width - 1) / max(width - 1, 1), (measured.height - 2) / max(height - 2, 1))
    direction = int(measured.height > height)
    for cut in (direction, 1 - direction):
        if len(pieces := _cut(sketch, plan, cut, (width, height)[cut], math.ceil(excess[cut]))) > 1:
            break
    else:
        pieces = [sketch.only([room]) for room in sketch.shapes]
    for piece in pieces:
        yield from _split(piece, plan, width, height)


def _cut(sketch: Sketch, plan: Plan, direction: int, size: int, at_least: int) -> list[Sketch]:
    """The fewest strips of equal breadth that each fit in one direction, or failing that the thinnest."""
    low, high = sketch.extent[direction], sketch.extent[direction + 2]
    centres = {
        room: (shape[0].centre[direction] - low) / (high - low) for room, shape in sketch.shapes.items()
    }
    rooms = sorted(centres, key=centres.__getitem__)
    pieces = [sketch]
    for count in range(max(2, at_least), 2 * max(2, at_least) + 1):
        strips = {room: int(centres[room] * count) for room in rooms}
        pieces = [sketch.only(strip) for _, strip in groupby(rooms, key=strips.__getitem__)]
        if all(Axis(piece, plan, Fit.WRAPPED, direction).least + direction <= size for piece in pieces):
            break
    return pieces
