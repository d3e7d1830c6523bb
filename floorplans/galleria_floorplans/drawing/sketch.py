"""The shape of a wing, before it has a size on screen."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

Point = tuple[float, float]


class Span(NamedTuple):
    """A rectangle from wall to wall. A shared wall is a Span with no width or no height."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def overlap(self, other: "Span") -> "Span":
        """Its width or height is negative where the two are apart."""
        return Span(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )


def bounds(spans: Iterable[Span]) -> Span:
    lefts, tops, rights, bottoms = zip(*spans, strict=True)
    return Span(min(lefts), min(tops), max(rights), max(bottoms))


def shared_wall(one: Iterable[Span], other: Iterable[Span]) -> Span | None:
    """The longest stretch of wall between two shapes."""
    overlaps = (a.overlap(b) for a, b in product(one, other))
    walls = [wall for wall in overlaps if min(wall.width, wall.height) == 0 < max(wall.width, wall.height)]
    return max(walls, key=lambda wall: wall.width + 2 * wall.height, default=None)


@dataclass(frozen=True, eq=False)
class Sketch:
    """Units are those of a terminal: about twice as tall as wide.

    Each room is a union of spans, of which the first holds its label. `doors` gives the wall of each door
    between rooms that touch, lower room first. `hints` are where the drawing puts a door (keyed by its two
    rooms), an entrance (room, "E") or stairs (room, "S").
    """

    wing: str
    shapes: Mapping[int, tuple[Span, ...]]
    doors: Mapping[tuple[int, int], Span]
    hints: Mapping[tuple[int, int | str], Point] = field(default_factory=dict)
    drawn: bool = False
    part: str = ""

    @property
    def title(self) -> str:
        return f"{self.wing} {self.part}".strip()

    @cached_property
    def extent(self) -> Span:
        return bounds(span for shape in self.shapes.values() for span in shape)

    def only(self, rooms: Iterable[int]) -> "Sketch":
        """A part of the wing. It keeps the doors that lead out of it."""
        shapes = {room: self.shapes[room] for room in rooms}
        doors = {pair: wall for pair, wall in self.doors.items() if pair[0] in shapes or pair[1] in shapes}
        return replace(self, shapes=shapes, doors=doors)
