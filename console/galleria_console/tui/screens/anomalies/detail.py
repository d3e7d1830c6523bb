"""One entry of the queue: its reasons, and its strip beside the nearest ordinary pattern."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_console.tui.widgets.strip_scale import common_span, key_lines, minute_scale
from galleria_console.wording.words import clock, duration
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_analytics.anomalies.summary import Anomaly

_INDENT = 8


class Detail(Painted):
    DEFAULT_CSS = "Detail { padding: 0 1; }"

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan
        self._entry: Anomaly | None = None

    def show(self, entry: Anomaly | None) -> None:
        self._entry = entry
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if (entry := self._entry) is None:
            return []
        gap = [Text()] if height >= 18 else []
        heading = [self._heading(entry, palette), *self._verdict(entry, palette)]
        strips = self._strips(entry, width, palette, gap)
        lines_left = max(1, height - len(heading) - len(strips) - 2 * len(gap))
        return [*heading, *gap, *_reasons(entry["reasons"], width, lines_left), *gap, *strips]

    def _heading(self, entry: Anomaly, palette: Palette) -> Text:
        lasted = duration(entry["strip"][-1][2])
        cause = " · probable equipment fault" if entry["kind"] == "equipment" else ""
        if entry["under_way"] and entry["room"] in self._plan.index:
            state = (
                f"inside for {lasted}, now in {self._plan.name_of(entry['room'])}",
                palette.near,
            )
        else:
            state = (f"entered {clock(self._plan, entry['start'])}, stayed {lasted}", palette.muted)
        who = f"Beacon {short_name(entry)}" if entry["beacon"] else f"Visit {short_name(entry)}"
        return Text.assemble((who, "bold"), " · ", state, (cause, palette.unknown))

    def _verdict(self, entry: Anomaly, palette: Palette) -> list[Text]:
        if (verdict := entry["verdict"]) is None:
            return []
        note = f": {verdict['note']}" if verdict["note"] else ""
        when = f"{verdict['when'][:10]} {clock(self._plan, verdict['when'])}"
        return [Text(f"Marked {verdict['verdict']} by {verdict['who']}, {when}{note}", palette.accent)]

    def _strips(self, entry: Anomaly, width: int, palette: Palette, gap: list[Text]) -> list[Text]:
        nearest, cells = entry["nearest"], width - _INDENT
        strips = (entry["strip"], nearest["strip"])
        span = common_span(strips)
        this, usual = (room_strip(self._plan, palette, strip, span, cells) for strip in strips)
        return [
            Text.assemble("This".ljust(_INDENT), this),
            Text.assemble(" " * _INDENT, minute_scale(span, cells, palette)),
            Text.assemble("Usual".ljust(_INDENT), usual),
            Text(f"{'':{_INDENT}}{nearest['share']:.0%}: {nearest['sentence']}", palette.muted),
            *gap,
            *key_lines(self._plan, palette, strips, width, 2),
        ]


def short_name(entry: Anomaly, most: int = 18) -> str:
    """iBeacons share a long UUID and differ at the end."""
    name = entry["beacon"] or entry["visit"]
    return name if len(name) <= most else f"…{name[1 - most :]}"


def _reasons(reasons: list[str], width: int, height: int) -> list[Text]:
    """One a line where there is room; otherwise run together."""
    lines = [
        line for reason in reasons for line in textwrap.wrap(f"• {reason}", width, subsequent_indent="  ")
    ]
    if len(lines) > height:
        lines = textwrap.wrap("• " + " • ".join(reasons), width, max_lines=height, placeholder=" …")
    return [Text(line) for line in lines]
