"""A visit as one line: the rooms it passed through, each as long as the stay."""

from bisect import bisect
from collections.abc import Sequence
from itertools import groupby

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_floorplans import Plan

BRIEF = "┊"
"""Stands for a stay that is too short to hold its number."""


def room_tag(plan: Plan, room: str) -> str:
    """The room's number in the plan: short enough for any stay, and readable without colour."""
    return str(plan.index[room] + 1)


def room_strip(
    plan: Plan,
    palette: Palette,
    stays: Sequence[tuple[str, float, float]],
    span: tuple[float, float],
    width: int,
) -> Text:
    """`stays` are (room id, start, end), in order and in the unit of `span`. Time outside them is dotted."""
    cell = (span[1] - span[0]) / max(1, width)
    middles = (span[0] + (column + 0.5) * cell for column in range(width))
    starts = [start for _, start, _ in stays]
    latest = ((at, bisect(starts, at) - 1) for at in middles)
    rooms = [stays[stay][0] if stay >= 0 and at < stays[stay][2] else None for at, stay in latest]
    strip = Text(no_wrap=True)
    for room, run in groupby(rooms):
        cells = len(list(run))
        if room is None or room not in plan.index:
            strip.append("·" * cells, palette.faint)
            continue
        # Two numbers that touch would read as a third.
        gap = " " if strip.plain[-1:].isdigit() else ""
        tag = gap + room_tag(plan, room)
        named = f"{tag} {_name(plan, room)}"
        label = named if cell_len(named) < cells else tag if len(tag) <= cells else BRIEF
        strip.append(set_cell_size(label, cells), _style(plan, palette, room))
    return strip


def room_key(plan: Plan, palette: Palette, room: str) -> Text:
    """Says which room a number stands for."""
    return Text.assemble(
        (room_tag(plan, room), _style(plan, palette, room)), (f"\u00a0{_name(plan, room)}", palette.muted)
    )


def _name(plan: Plan, room: str) -> str:
    """In brackets if it has digits, which would be taken for the number of another room."""
    name = plan.name_of(room)
    return f"({name})" if any(letter.isdigit() for letter in name) else name


def _style(plan: Plan, palette: Palette, room: str) -> str:
    return f"{palette.background} on {palette.of_room(plan.index[room])}"
