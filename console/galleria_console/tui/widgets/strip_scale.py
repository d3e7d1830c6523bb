"""What goes under strips of rooms: a scale of minutes, and the key to the rooms."""

from collections import defaultdict
from collections.abc import Sequence

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.axes import round_step, ticks
from galleria_console.tui.widgets.room_strip import BRIEF, room_key
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_n

Strip = Sequence[tuple[str, float, float]]


def common_span(strips: Sequence[Strip]) -> tuple[float, float]:
    return 0.0, max([60.0, *(strip[-1][2] for strip in strips)])


def minute_scale(span: tuple[float, float], width: int, palette: Palette) -> Text:
    minutes, line = span[1] / 60, ""
    for tick in ticks(0, minutes, round_step(minutes, max(2, width // 10))):
        label, column = tr("{minutes:g} min", minutes=tick) if tick else "0", round(tick / minutes * width)
        if len(line) + bool(line) <= column <= width - len(label):
            line = line.ljust(column) + label
    return Text(line, palette.muted)


def key_lines(plan: Plan, palette: Palette, strips: Sequence[Strip], width: int, most: int) -> list[Text]:
    """Where `most` lines cannot name every room, the first strip's longest stays come first."""
    rooms = [room for room in _longest_first(strips) if room in plan.index]
    entries, free = {}, width * most
    for room in rooms:
        entries[room] = room_key(plan, palette, room)
        if (free := free - entries[room].cell_len) < 0:
            break
    for named in range(max(len(entries), 1), 0, -1):
        key = [entries[room] for room in sorted(rooms[:named], key=plan.index.__getitem__)]
        if named < len(rooms):
            rest = tr_n("and {n} more room", "and {n} more rooms", len(rooms) - named)
            key.append(Text(rest, palette.muted))
        if len(lines := _in_lines(key, width)) <= most:
            break
    with_brief = _in_lines([*key, Text(BRIEF + " " + tr("a brief stay"), palette.muted)], width)
    return with_brief if len(with_brief) == len(lines) else lines[:most]


def _longest_first(strips: Sequence[Strip]) -> list[str]:
    rooms: list[str] = []
    for strip in strips:
        seconds: dict[str, float] = defaultdict(float)
        for room, start, end in strip:
            seconds[room] += end - start
        rooms += sorted(seconds, key=seconds.__getitem__, reverse=True)
    return list(dict.fromkeys(rooms))


def _in_lines(entries: Sequence[Text], width: int) -> list[Text]:
    rows: list[list[Text]] = []
    free = 0
    for entry in entries:
        if not rows or entry.cell_len > free:
            rows.append([])
            free = width
        rows[-1].append(entry)
        free -= entry.cell_len + 2
    return [Text("  ").join(row) for row in rows]
