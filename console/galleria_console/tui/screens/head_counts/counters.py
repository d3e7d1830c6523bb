"""The door counters, those in trouble first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.table import Cell, Rows
from galleria_console.wording.words import day_and_clock
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.people.counters import CounterReply

_FAULTS = {
    "collapsed": to_tr("far too few"),
    "silent": to_tr("silent"),
    "stuck": to_tr("stuck"),
    "backwards": to_tr("backwards"),
}
_LONGEST_NAME = 24


def counter_rows(counters: list[CounterReply], plan: Plan, now: float, palette: Palette) -> Rows:
    def row(counter: CounterReply) -> list[Cell]:
        name, lean, error = Text(counter["name"]), counter["more_in_percent"], counter["error_of_100"]
        name.truncate(_LONGEST_NAME, overflow="ellipsis")
        state = Text("✓ " + tr("ok"), palette.ok)
        if counter["state"] != "ok":
            state = Text("? " + tr("no counts yet"), palette.near)
        if words := _FAULTS.get(counter["state"]):
            state = Text(
                f"✗ {tr(words)}, {day_and_clock(plan, counter['since'], now)}", f"bold {palette.over}"
            )
        return [
            name,
            state,
            day_and_clock(plan, counter["last_count"], now) or "-",
            "-" if lean is None else f"{round(lean):+}%".replace("+0%", "0%"),
            "-" if error is None else f"±{error:.0f}",
        ]

    ordered = sorted(counters, key=lambda counter: counter["state"] == "ok")
    headings = (
        tr("Door counter"),
        tr("State"),
        tr("Last count"),
        ">" + tr("More in than out"),
        ">" + tr("Error in 100"),
    )
    return headings, {" ".join(counter["door"]): row(counter) for counter in ordered}
