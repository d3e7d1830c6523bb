"""A visit as one line: the rooms it passed through, each as long as the stay."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_floorplans import Plan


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
    """`stays` are (room id, start, end), in the same unit as `span`. Time outside them is dotted."""
    cell = (span[1] - span[0]) / max(1, width)
    middles = (span[0] + (column + 0.5) * cell for column in range(width))
    rooms = [next((room for room, start, end in stays if start <= at < end), None) for at in middles]
    strip = Text(no_wrap=True)
    for room, run in groupby(rooms):
        cells = len(list(run))
        if room is None or room not in plan.index:
            strip.append("·" * cells, palette.faint)
            continue
        tag = room_tag(plan, room)
        named = f"{tag} {plan.name_of(room)}"
        label = named if cell_len(named) < cells else tag if len(tag) <= cells else ""
        strip.append(set_cell_size(label, cells), _style(plan, palette, room))
    return strip


def room_key(plan: Plan, palette: Palette, rooms: Iterable[str]) -> list[Text]:
    """Which number is which room: an entry for each."""
    return [
        Text.assemble(
            (room_tag(plan, room), _style(plan, palette, room)),
            (f"\u00a0{plan.name_of(room)}", palette.muted),
        )
        for room in sorted(set(rooms) & plan.index.keys(), key=plan.index.__getitem__)
    ]


def _style(plan: Plan, palette: Palette, room: str) -> str:
    return f"{palette.background} on {palette.of_room(plan.index[room])}"
