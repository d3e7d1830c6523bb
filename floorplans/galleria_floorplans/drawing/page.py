"""What a drawing gives to a screen: cells, a place for each label, and where the arrow keys lead."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

Direction = Literal["left", "right", "up", "down"]


class CellKind(Enum):
    BLANK = "blank"
    WALL = "wall"
    DOOR = "door"
    STAIRS = "stairs"
    ENTRANCE = "entrance"
    TITLE = "title"
    FLOOR = "floor"


class Cell(NamedTuple):
    """`glyph` is empty after a wide character. `room` is set on floors, entrances and stairs."""

    kind: CellKind
    glyph: str = " "
    room: int | None = None


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Page:
    """`cells[y][x]` fills the size asked for. `labels` holds the page's rooms in reading order."""

    title: str
    cells: tuple[tuple[Cell, ...], ...]
    labels: Mapping[int, Box]
    arrows: Mapping[int, Mapping[Direction, int]]
    """For each room, where each arrow key leads: off the edge of a page, to the page before or after."""
