"""What staff did about the desk's advice, in the words of the log."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.wording.words import clock, duration, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.actions.records import LoggedAction


def cells(action: LoggedAction, now: float, palette: Palette) -> tuple[Text, Text, Text]:
    """What was done, how long it lasted, and who said so."""
    lasted = duration(min(seconds(action["ends"]), now) - seconds(action["at"])) if action["ends"] else ""
    words = Text.assemble(("► ", palette.accent), (action["text"], "" if action["done"] else palette.muted))
    return words, Text(lasted, palette.muted), Text(tr("by {who}", who=action["who"]), palette.muted)


def detail(action: LoggedAction, plan: Plan, palette: Palette) -> Text:
    answer = to_tr("{time} done by {who}") if action["done"] else to_tr("{time} declined by {who}")
    steps = [
        tr("{time} advised", time=clock(plan, action["advice"]["at"])),
        tr(answer, time=clock(plan, action["at"]), who=action["who"]),
    ]
    if action["ends"] and action["stopped_by"] is not None:
        steps.append(
            tr("{time} stopped by {who}", time=clock(plan, action["ends"]), who=action["stopped_by"])
        )
    return Text.assemble(
        ("► ", palette.accent), action["advice_text"], "\n", (" · ".join(steps), palette.muted)
    )


def csv_row(action: LoggedAction) -> list[str | None]:
    """Under the alerts' own header."""
    room, at = action["advice"]["room"], action["at"]
    return [at, action["ends"], "action", room, None, action["text"], action["who"], at]
