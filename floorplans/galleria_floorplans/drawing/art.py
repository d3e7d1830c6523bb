"""Reads the ASCII art of a plan: walls of + - |, a room's id inside them, and E, S or a gap in a wall."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby

from galleria_floorplans.drawing.sketch import Point, Span
from galleria_floorplans.plan import Plan, fold

Spot = tuple[int, int]

_SHARED = "{} are within the same walls. Draw a wall between them."  # untranslated
_OPEN = (
    'The walls around "{}" are open. '  # untranslated
    "Close them with + - |, and look for a line that has slipped by a space."
)
_OUTDOORS = 0
_WALLS = frozenset("+-|")
_BOX_DRAWING = str.maketrans(
    {chr(code): "+" for code in range(0x2500, 0x2580)} | dict.fromkeys("─━═", "-") | dict.fromkeys("│┃║", "|")
)
_OPENING_ACROSS = re.compile(r"(?<=[-+])[ES](?=[-+])|(?<=-) {1,4}(?=-)")
_OPENING_DOWN = re.compile(r"(?<=[|+])[ES](?=\|)|(?<=\|)[ES](?=\+)|(?<=\|) {1,2}(?=\|)")


@dataclass
class Art:
    """`mistakes` holds (row of the drawing from 0, message)."""

    shapes: dict[int, tuple[Span, ...]] = field(default_factory=dict)
    hints: dict[tuple[int, int | str], Point] = field(default_factory=dict)
    mistakes: list[tuple[int, str]] = field(default_factory=list)


def read_art(plan: Plan) -> Art:
    lines = plan.drawing.translate(_BOX_DRAWING).expandtabs().split("\n")
    width = max(map(len, lines))
    lines = [line.ljust(width) for line in lines]
    openings = _openings(lines)
    walls = {(x, y) for y, line in enumerate(lines) for x, sign in enumerate(line) if sign in _WALLS}
    regions = _regions(walls | openings.keys(), width, len(lines))
    art = Art()
    owners = _owners(plan, lines, regions, art)
    rooms = {spot: owners[region] for spot, region in regions.items() if region in owners}
    art.shapes = _shapes(rooms)
    for (x, y), sign in openings.items():
        beside = sorted({rooms[spot] for spot in _around(x, y) if spot in rooms})
        if sign != " ":
            art.hints.update({(room, sign): (x, y) for room in beside})
        elif len(beside) == 2:
            art.hints[beside[0], beside[1]] = (x, y)
    return art


def _openings(lines: list[str]) -> dict[Spot, str]:
    found = {}
    for y, line in enumerate(lines):
        for match in _OPENING_ACROSS.finditer(line):
            found.update({(x, y): line[x] for x in range(*match.span())})
    for x, column in enumerate(zip(*lines, strict=True)):
        for match in _OPENING_DOWN.finditer("".join(column)):
            found.update({(x, y): column[y] for y in range(*match.span())})
    return found


def _around(x: int, y: int) -> tuple[Spot, ...]:
    return (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)


def _regions(walls: set[Spot], width: int, height: int) -> dict[Spot, int]:
    """Numbers the areas between walls. A margin joins all that is outdoors, which comes first."""
    spots = [(x, y) for y in range(-1, height + 1) for x in range(-1, width + 1)]
    free = set(spots) - walls
    regions: dict[Spot, int] = {}
    for number, seed in enumerate(spots):
        waiting = [seed]
        while waiting:
            if (spot := waiting.pop()) in free:
                free.remove(spot)
                regions[spot] = number
                waiting.extend(_around(*spot))
    return regions


def _owners(plan: Plan, lines: list[str], regions: dict[Spot, int], art: Art) -> dict[int, int]:
    """The room of each region that has an id in it. Other words are the author's notes."""
    ids = {fold(name): at for at, room in enumerate(plan.rooms) for name in (room.id, *room.formerly)}
    names = "|".join(map(re.escape, sorted(ids, key=len, reverse=True)))
    pattern = re.compile(rf"(?<!\w)(?:{names})(?!\w)", re.IGNORECASE)
    owners: dict[int, int] = {}
    outdoors: dict[int, int] = {}
    for y, line in enumerate(lines):
        for match in pattern.finditer(line):
            room, region = ids.get(fold(match[0])), regions.get((match.start(), y))
            if room is None or region is None:
                continue
            if region != _OUTDOORS:
                if (first := owners.setdefault(region, room)) != room:
                    both = f'"{plan.rooms[first].id}" and "{match[0]}"'
                    art.mistakes.append((y, _SHARED.format(both)))
            elif _WALLS & set(line):
                outdoors[room] = y
    for room, y in outdoors.items():
        if room not in owners.values():
            art.mistakes.append((y, _OPEN.format(plan.rooms[room].id)))
    return owners


def _shapes(rooms: dict[Spot, int]) -> dict[int, tuple[Span, ...]]:
    """Walls run through the middle of their characters, so a room owns the four squares around each spot."""
    squares: dict[Spot, int] = {}
    for (x, y), room in rooms.items():
        squares.update(dict.fromkeys(((x - 1, y - 1), (x, y - 1), (x - 1, y), (x, y)), room))
    rows: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for (x, y), room in squares.items():
        rows[room][y].add(x)
    return {room: _rectangles(rows[room]) for room in sorted(rows)}


def _rectangles(rows: dict[int, set[int]]) -> tuple[Span, ...]:
    """Covers a shape with rectangles, each the largest that is left."""
    spans = []
    while candidates := [
        span for top in rows if rows[top] != rows.get(top - 1) for span in _below(rows, top)
    ]:
        best = max(candidates, key=lambda span: span.width * span.height)
        spans.append(best)
        for y in range(best.top, best.bottom):
            rows[y] -= set(range(best.left, best.right))
    return tuple(spans)


def _below(rows: dict[int, set[int]], top: int) -> list[Span]:
    """The rectangles that hang from a row and cannot be widened."""
    spans = []
    common, bottom = rows[top], top + 1
    while common:
        narrower = common & rows.get(bottom, set())
        if narrower != common:
            for _, run in groupby(enumerate(sorted(common)), key=lambda pair: pair[1] - pair[0]):
                columns = [x for _, x in run]
                spans.append(Span(columns[0], top, columns[-1] + 1, bottom))
        common, bottom = narrower, bottom + 1
    return spans
