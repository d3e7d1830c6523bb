"""Puts a sketch's walls on whole cells: as near to scale as the rooms' labels allow."""

from bisect import bisect_right
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from galleria_floorplans.drawing.sketch import Sketch
from galleria_floorplans.drawing.text import cell_width, in_two
from galleria_floorplans.plan import Plan, Room

_COUNT_WIDTH = len("▲ 104/120 ↑")
_LONGEST_LINE = 22


class Fit(Enum):
    """How much space a room's label is promised, from most to least."""

    AIRY = auto()  # The name on one line, with margins.
    ONE_LINE = auto()
    WRAPPED = auto()  # The name on two lines.
    SNUG = auto()  # As wrapped, with the count only as wide as twice the capacity makes it.
    CUT = auto()  # The name cut short.
    BARE = auto()  # Whatever there is.


@lru_cache(maxsize=8192)
def label_size(room: Room, fit: Fit) -> tuple[int, int]:
    """Width and height of floor for the name and, under it, a line such as ▲ 104/120 ↑."""
    figures = len(f"▲ {2 * room.capacity}/{room.capacity} ↑") if room.capacity else len("▲ 104 ↑")
    count = figures if fit is Fit.SNUG else max(_COUNT_WIDTH, figures)
    if fit in (Fit.CUT, Fit.BARE):
        return (count, 2) if fit is Fit.CUT else (0, 0)
    whole = cell_width(room.name)
    one_line = whole <= (_LONGEST_LINE if fit in (Fit.AIRY, Fit.ONE_LINE) else count)
    lines = [room.name] if one_line else in_two(room.name)
    width = max(count, min(_LONGEST_LINE, max(map(cell_width, lines))))
    margins = 2 if fit is Fit.AIRY else 0
    return width + margins, len(lines) + 1


class Axis:
    """The walls of a sketch in one direction (0 across, 1 down), and the least distances between them."""

    def __init__(self, sketch: Sketch, plan: Plan, fit: Fit, direction: int) -> None:
        needs = list(_needs(sketch, plan, fit, direction))
        self.walls = sorted({wall for low, high, _ in needs for wall in (low, high)})
        numbers = {wall: number for number, wall in enumerate(self.walls)}
        # A drawn recess must not close up, whereas bricks that nearly line up may as well do so.
        step = int(sketch.drawn and fit is not Fit.BARE)
        self._after = [[(number + 1, step)] for number in range(len(self.walls) - 1)] + [[]]
        for low, high, cells in needs:
            self._after[numbers[low]].append((numbers[high], cells))
        self._to_end = [0] * len(self.walls)
        for number in reversed(range(len(self.walls) - 1)):
            self._to_end[number] = max(self._to_end[later] + cells for later, cells in self._after[number])

    @property
    def least(self) -> int:
        """The fewest cells that hold it, both outer walls included."""
        return self._to_end[0] + 1

    def place(self, size: int) -> "Ruler":
        last = max(size, self.least) - 1
        scale = last / (self.walls[-1] - self.walls[0])
        cells = [0] * len(self.walls)
        for number, wall in enumerate(self.walls):
            ideal = round((wall - self.walls[0]) * scale)
            cells[number] = min(max(ideal, cells[number]), last - self._to_end[number])
            for later, least in self._after[number]:
                cells[later] = max(cells[later], cells[number] + least)
        return Ruler(self.walls, cells)


def _needs(sketch: Sketch, plan: Plan, fit: Fit, direction: int) -> Iterator[tuple[int, int, int]]:
    """(one wall, a later wall, the least distance between them)."""
    for room, (main, *others) in sketch.shapes.items():
        yield main[direction], main[direction + 2], label_size(plan.rooms[room], fit)[direction] + 1
        for span in others:
            yield span[direction], span[direction + 2], 1
    for wall in sketch.doors.values():
        if wall[direction] < wall[direction + 2]:
            yield wall[direction], wall[direction + 2], 0 if fit is Fit.BARE else 2


class Ruler:
    """From a sketch's units to cells, in one direction."""

    def __init__(self, walls: list[int], cells: list[int]) -> None:
        self._walls, self._cells = walls, cells
        self.size = cells[-1] + 1

    def __call__(self, position: float) -> float:
        after = min(max(bisect_right(self._walls, position), 1), len(self._walls) - 1)
        (low, high), (first, last) = self._walls[after - 1 : after + 1], self._cells[after - 1 : after + 1]
        return first + (last - first) * (position - low) / (high - low)
