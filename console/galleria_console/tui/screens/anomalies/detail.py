"""One entry of the queue: its reasons, and its strip beside the nearest ordinary pattern."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_console.tui.widgets.strip_scale import common_span, key_lines, minute_scale
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording import figures
from galleria_console.wording.words import beacon_tail, clock, duration, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_analytics.anomalies.summary import Anomaly

_MARKED = {
    "harmless": to_tr("Marked harmless by {who}, {when:%d %b %H:%M}"),
    "follow up": to_tr("Marked follow up by {who}, {when:%d %b %H:%M}"),
    "equipment fault": to_tr("Marked equipment fault by {who}, {when:%d %b %H:%M}"),
}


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
        heading = [*self._heading(entry, width, palette), *self._verdict(entry, width, palette)]
        strips = self._strips(entry, width, palette)
        free = height - len(heading) - len(strips) - 3 * len(gap)
        reasons = _reasons(entry["reasons"], width, max(2, free - 2))
        both = (entry["strip"], entry["nearest"]["strip"])
        key = key_lines(self._plan, palette, both, width, max(1, min(4, free - len(reasons))))
        return [*heading, *gap, *reasons, *gap, *strips, *gap, *key]

    def _heading(self, entry: Anomaly, width: int, palette: Palette) -> list[Text]:
        lasted, name = duration(entry["strip"][-1][2]), short_name(entry)
        if entry["under_way"] and entry["room"] in self._plan.index:
            room = self._plan.name_of(entry["room"])
            state = (tr("inside for {time}, now in {room}", time=lasted, room=room), palette.near)
        else:
            entered = clock(self._plan, entry["start"])
            state = (tr("entered {clock}, stayed {time}", clock=entered, time=lasted), palette.muted)
        who = (
            tr_as("heading", "Beacon {name}", name=name) if entry["beacon"] else tr("Visit {name}", name=name)
        )
        line = Text.assemble((who, "bold"), " · ", state)
        if entry["kind"] != "equipment":
            return [line]
        cause = Text(tr("probable equipment fault"), palette.unknown)
        whole = Text.assemble(line, " · ", cause)
        return [whole] if whole.cell_len <= width else [line, cause]

    def _verdict(self, entry: Anomaly, width: int, palette: Palette) -> list[Text]:
        if (verdict := entry["verdict"]) is None:
            return []
        when = self._plan.local(seconds(verdict["when"]))
        marked = tr(_MARKED[verdict["verdict"]], who=verdict["who"], when=when)
        lines = paragraph(
            f"{marked}: {verdict['note']}" if verdict["note"] else marked, width, palette.accent
        )
        if verdict["verdict"] == "equipment fault":
            lines.append(Text(tr("It is left out of every analysis. Press u to undo that."), palette.muted))
        return lines

    def _strips(self, entry: Anomaly, width: int, palette: Palette) -> list[Text]:
        nearest, names = entry["nearest"], (tr_as("visit", "This"), tr_as("visit", "Usual"))
        indent = max(map(cell_len, names)) + 2
        strips, cells = (entry["strip"], nearest["strip"]), width - indent
        span = common_span(strips)
        this, usual = (
            Text.assemble(set_cell_size(name, indent), room_strip(self._plan, palette, strip, span, cells))
            for name, strip in zip(names, strips, strict=True)
        )
        route = tr(
            "{share} of visits: {route}.", share=figures.percent(nearest["share"]), route=nearest["sentence"]
        )
        scale = Text.assemble(" " * indent, minute_scale(span, cells, palette))
        return [this, scale, usual, *paragraph(route, width, palette.muted, " " * indent)]


def short_name(entry: Anomaly, most: int = 18) -> str:
    return beacon_tail(entry["beacon"] or entry["visit"], most)


def _reasons(reasons: list[str], width: int, height: int) -> list[Text]:
    """One a line where there is room. Otherwise they run together, and the last ones are only counted."""
    lines = [line for reason in reasons for line in paragraph(reason, width, bullet="• ")]
    for told in range(len(reasons), 0, -1):
        if len(lines) <= height:
            break
        left = len(reasons) - told
        more = [tr_n("{n} more reason", "{n} more reasons", left)] if left else []
        lines = paragraph(" • ".join([*reasons[:told], *more]), width, bullet="• ")
    return lines
