"""The Survey view: what to mend, the gains, and how far the rooms can be trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.gains import gain_lines
from galleria_console.wording import survey as words
from galleria_console.wording.words import day_and_clock
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_collector.features.receivers.jobs import SurveyOfPeriod


def report(survey: SurveyOfPeriod, plan: Plan, now: float, width: int, palette: Palette) -> Group:
    start, end = (day_and_clock(plan, moment, now) for moment in (survey["start"], survey["end"]))
    findings = Table.grid(padding=(0, 1))
    for finding in survey["findings"]:
        findings.add_row(Text("!", f"bold {palette.near}"), Text(finding["text"]))
    gains = {name: receiver["gain_db"] for name, receiver in survey["receivers"].items()}
    to_mend: list[RenderableType] = [Text(), findings] if survey["findings"] else []
    some_known = any(gain is not None for gain in gains.values())
    return Group(
        Text(
            tr("Heard from {start} to {end}.", start=start, end=end) + f" {words.basis(survey, plan)}",
            palette.muted,
        ),
        *to_mend,
        *([Text(), *gain_lines(gains, width, palette)] if some_known else []),
        Text(),
        Text(words.trust(survey)),
    )
