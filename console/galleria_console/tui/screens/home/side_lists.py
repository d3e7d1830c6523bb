"""What the column beside the plan adds where it has space. Each list keeps to the lines that it is given."""

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from galleria_console.tui.link import Link
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.canvas import strokes_for
from galleria_console.tui.widgets.painted import spread
from galleria_console.wording.words import LEVELS, clock
from galleria_floorplans.language import tr, tr_as, tr_n

_BAR_CELLS, _MOST_ROOMS, _MOST_ALERT_LINES = 10, 20, 16
_WRAPPER = Console()


def open_alerts(link: Link, width: int, most: int, palette: Palette) -> list[Text]:
    """Those that still ask to be acknowledged come first. An alert is shown whole, or only counted."""
    if most < 2:
        return []
    alerts = sorted(link.alerts, key=lambda alert: alert["acknowledged"])
    title = (
        tr("Alerts") if link.stale_for is None else tr("Alerts at {time}", time=clock(link.plan, link.now))
    )
    count = tr_n("{n} open", "{n} open", len(alerts)) if alerts else tr_as("alerts", "none")
    lines = [spread(Text(title, "bold"), Text(count), width)]
    for shown, alert in enumerate(alerts):
        sign, colour = ("!", palette.over if alert["urgent"] else palette.near)
        if alert["acknowledged"]:
            sign, colour = "✓", palette.muted
        parts = Text(alert["text"]).wrap(_WRAPPER, width - 2)
        if len(lines) + len(parts) + (shown + 1 < len(alerts)) > min(most, _MOST_ALERT_LINES):
            rest = tr_n("{n} more: press 8", "{n} more: press 8", len(alerts) - shown)
            return [*lines, Text(f"  {rest}", palette.muted)]
        lines += [Text(f"{' ' if n else sign} {part.plain}", colour) for n, part in enumerate(parts)]
    return lines


def fullest(link: Link, width: int, most: int, palette: Palette) -> list[Text]:
    if most < 4:
        return []
    states = link.live["rooms"]
    largest = max(state["people"] for state in states.values()) or 1
    limited = any(room.capacity for room in link.plan.rooms)
    shares = [
        (states[room.id]["people"] / (room.capacity or largest), room)
        for room in link.plan.rooms
        if room.capacity or not limited
    ]
    lines = [Text(tr("Fullest first"), "bold")]
    for share, room in sorted(shares, key=lambda each: -each[0])[: min(_MOST_ROOMS, most - 1)]:
        state, filled = states[room.id], min(_BAR_CELLS, round(share * _BAR_CELLS))
        colour = palette.named(state["level"])
        figure = f"{share:.0%}" if limited else f"{state['people']:.0f}"
        bar = Text.assemble(
            ("━" * filled, colour),
            ("─" * (_BAR_CELLS - filled), palette.faint),
            f"{'?' if state['uncertain'] else figure:>5}",
        )
        lines.append(spread(Text.assemble((LEVELS[state["level"]][0], colour), " ", room.name), bar, width))
    return lines


def key_lines(link: Link, width: int, palette: Palette, *, in_full: bool, charts: bool) -> list[Text]:
    short = {} if in_full else {"near": tr_as("capacity", "near"), "over": tr_as("capacity", "over")}
    entries = [(sign, level, short.get(level) or tr(word)) for level, (sign, word) in LEVELS.items()]
    lines = _flowed(entries, width, 2 if in_full else 1, palette)
    if charts:
        outlook = tr("forecast")
        if made := link.live.get("forecast"):
            outlook = tr("forecast of {time}", time=clock(link.plan, made["at"]))
        samples = strokes_for(palette).SAMPLES
        entries = [
            (samples["line"], "text", tr("people so far")),
            (samples["rule"], "over", tr("capacity")),
            (samples["dots"], "text", outlook),
            (samples["band"], "second", tr("likely range")),
        ]
        lines += _flowed(entries, width, 2, palette)
    return lines


def _flowed(entries: list[tuple[str, str, str]], width: int, gap: int, palette: Palette) -> list[Text]:
    lines: list[Text] = []
    for sign, colour, word in entries:
        if not lines or lines[-1].cell_len + gap + cell_len(f"{sign} {word}") > width:
            lines.append(Text())
        lines[-1].append(" " * gap if lines[-1] else "")
        lines[-1].append(sign, palette.named(colour)).append(f" {word}", palette.muted)
    return lines
