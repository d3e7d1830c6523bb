"""The forecast's warnings in words, worst first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.forecast.outlook import Outlook
from galleria_console.tui.widgets.painted import Painted
from galleria_console.wording.twin_figures import NOBODY_TRACKED, nobody_tracked
from galleria_console.wording.words import LEVELS, evidence
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_sim.forecast.summary import ForecastWarning

_LIKELY = 0.7
_PEAK = to_tr("Peak is the expected figure; moments go higher.")


class WarningList(Painted):
    """A `brief` one heads another view; a full one adds what the forecast rests on."""

    DEFAULT_CSS = "WarningList { height: 1fr; padding: 0 1; }"

    def __init__(self, *, id: str, brief: bool = False) -> None:
        super().__init__(id=id)
        self._brief = brief
        self._outlook: Outlook | None = None

    def show(self, outlook: Outlook) -> None:
        self._outlook = outlook
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        outlook = self._outlook
        if outlook is None:
            return []
        lead = (
            [Text(tr("What if {what_if}?", what_if=outlook.changed["what_if"]), f"bold {palette.second}")]
            if outlook.changed
            else []
        )
        foot = [Text(f"  {tr(_PEAK)}" if self._brief else "", palette.muted)]
        if not self._brief:
            lead = [Text(), *(line for text in lead for line in text.wrap(self.app.console, width))]
            foot += Text(_basis(outlook), palette.muted).wrap(self.app.console, width)
        lines = [_line(warning, outlook, palette) for warning in outlook.shown["warnings"]]
        if nobody_tracked(outlook.plan, outlook.base):
            lines.insert(0, Text(f"{LEVELS['unknown'][0]} {tr(NOBODY_TRACKED)}", f"bold {palette.near}"))
        wrapped = [part for line in lines for part in line.wrap(self.app.console, width)]
        if len(lead) + len(wrapped) + len(foot) <= height:
            lines = wrapped
        space = max(1, height - len(lead) - len(foot))
        if len(lines) > space:
            left = len(lines) - space
            more = (
                tr_n("and {n} more under Warnings.", "and {n} more under Warnings.", left) + f" {tr(_PEAK)}"
                if self._brief
                else tr_n("and {n} more warning", "and {n} more warnings", left)
            )
            lines, foot[0] = lines[:space], Text(f"  {more}", palette.muted)
        return [*lead, *(lines or [_calm(outlook, palette)]), *foot]


def _line(warning: ForecastWarning, outlook: Outlook, palette: Palette) -> Text:
    level = "over" if warning["chance"] >= _LIKELY and not outlook.guessed else "near"
    line = Text.assemble((f"{LEVELS[level][0]} ", palette.named(level)), warning["text"])
    if outlook.changed:
        before = next((each for each in outlook.base["warnings"] if each["room"] == warning["room"]), None)
        if before is None or (before["percent"] != warning["percent"] and not outlook.guessed):
            change = tr("was {percent}%", percent=before["percent"]) if before else tr_as("warning", "new")
            line.append(f" ({change})", palette.muted)
    return line


def _calm(outlook: Outlook, palette: Palette) -> Text:
    if not any(room.capacity for room in outlook.plan.rooms):
        return Text(tr("The plan gives no capacities, so there is nothing to warn of."), palette.muted)
    sign = (f"{LEVELS['ok'][0]} ", palette.ok)
    return Text.assemble(sign, (tr("No room is likely to pass its capacity in the next hour."), "bold"))


def _basis(outlook: Outlook) -> str:
    shown, sources = outlook.shown, outlook.base.get("starts_from")
    start = (
        [tr("It starts from the people on screen 1, going by {sources}.", sources=evidence(sources))]
        if sources
        else []
    )
    runs = tr(
        "The hour was played out {runs} times by {name}.", runs=shown["runs"], name=shown["twin"]["name"]
    )
    return "\n".join([*start, outlook.base["arrivals"]["sentence"], runs, *shown["twin"]["notes"]])
