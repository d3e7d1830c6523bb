"""What frames the past: a banner that cannot be missed, and the figures of that moment."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.chrome import banner
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.wording.words import LEVELS, clock, people
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_collector.features.history.routes import OccupancyHistory, RoomHistory


def was_unheard(room: RoomHistory, position: int) -> bool:
    # An older collector gives only the level.
    return room["uncertain"][position] if "uncertain" in room else room["levels"][position] == "unknown"


def has_record(history: OccupancyHistory, position: int) -> bool:
    rooms = history["rooms"].values()
    return any(room["beacons"][position] or room["people"][position] >= 0.5 for room in rooms)


class PastBanner(Painted):
    DEFAULT_CSS = "PastBanner { height: 1; }"

    _words = ""

    def show(self, words: str) -> None:
        self._words = words
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        words = self._words or tr("NOT LIVE")
        return [banner(f" ◀◀ {words} ".center(width, "░"), "busy", palette)]


class PastSummary(Painted):
    _shown: tuple[Plan, float, OccupancyHistory, int] | None = None

    def show(self, plan: Plan, moment: float, history: OccupancyHistory, position: int) -> None:
        self._shown = (plan, moment, history, position)
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if self._shown is None:
            return []
        plan, moment, history, at = self._shown
        rooms = history["rooms"]
        total = sum(room["people"][at] for room in rooms.values())
        beacons = sum(room["beacons"][at] for room in rooms.values())
        lines = [
            spread(
                Text(tr("Then"), "bold"),
                Text(written(plan.local(moment), "%a %H:%M"), f"bold {palette.busy}"),
                width,
            ),
            Text(),
        ]
        if not has_record(history, at):
            words = textwrap.wrap(tr("No visit is stored for this moment."), width)
            return lines + [Text(line, palette.muted) for line in words]
        lines += [
            spread(Text(tr("Inside"), "bold"), Text(people(total), "bold"), width),
            Text(tr_as("people", "estimated").rjust(width), palette.muted),
        ]
        if plan.receivers:
            lines.append(
                Text(tr_n("with {n:,} beacon", "with {n:,} beacons", beacons).rjust(width), palette.muted)
            )
        if slot := plan.slot_at(moment):
            hours = Text(f"{clock(plan, slot.start)}–{clock(plan, slot.end)}")
            lines += [Text(), spread(Text(tr("Slot"), "bold"), hours, width)]
        listed = {
            level: [room.name for room in plan.rooms if rooms[room.id]["levels"][at] == level]
            for level in ("over", "near")
        }
        listed["unknown"] = [room.name for room in plan.rooms if was_unheard(rooms[room.id], at)]
        for level, names in listed.items():
            if names:
                sign, word = LEVELS[level]
                lines += [Text(), Text(f"{sign} {tr(word)}", f"bold {palette.named(level)}")]
                lines += [Text(f"  {name}") for name in names]
        if len(lines) > height > 0:
            lines[height - 1 :] = [Text(tr("and more: see the plan"), palette.muted)]
        return lines
