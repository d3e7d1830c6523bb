"""What the views of the patterns list and draw."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.tui.widgets.plot import Plot, Rule, Series
from galleria_console.tui.widgets.table import Cell, Export, Rows
from galleria_console.tui.widgets.wrapping import wrapped
from galleria_console.wording import figures
from galleria_console.wording.words import duration
from galleria_floorplans.language import to_tr, tr, tr_as

if TYPE_CHECKING:
    from galleria_analytics.patterns.records import PatternPortrait, RoutePortrait
    from galleria_analytics.patterns.summary import PatternsAtCut
    from galleria_collector.features.patterns.jobs import PatternsWithCuts

VIEWS = (to_tr("Patterns"), to_tr("Route"), to_tr("How many"), to_tr("Companions"), to_tr("Habits"))
LIST, ROUTE, CUT, COMPANIONS, HABITS = VIEWS


@dataclass(frozen=True)
class Entry:
    """A line of the list. `pattern` is None where the line shows a single visit."""

    label: str
    sentence: str
    portrait: RoutePortrait
    pattern: PatternPortrait | None = None


def entries(result: PatternsWithCuts, cut: PatternsAtCut) -> list[Entry]:
    """The patterns, then the most and the least common visit."""
    patterns = [
        Entry(figures.percent(each["share"]), each["sentence"], each, each) for each in cut["patterns"]
    ]
    most, least = result["most_common"], result["least_common"]
    return [
        *patterns,
        Entry("", tr("Most common visit: {route}", route=most["sentence"]), most),
        Entry("", tr("Least common visit: {route}", route=least["sentence"]), least),
    ]


def route_marks(portrait: RoutePortrait) -> dict[str, Mark]:
    """Each room shows the steps of the route that pass through it, and the time spent there."""
    steps: dict[str, list[str]] = defaultdict(list)
    seconds: dict[str, float] = defaultdict(float)
    for step, room in enumerate(portrait["route"], start=1):
        steps[room].append(_ordinal(step))
    for room, start, end in portrait["strip"]:
        seconds[room] += end - start
    first, last = portrait["route"][0], portrait["route"][-1]
    return {
        room: Mark(
            figure=", ".join(numbers[:2]) + ("…" if len(numbers) > 2 else ""),
            sign="▶" if room == first else "■" if room == last else "→",
            colour="second" if room in (first, last) else "accent",
            detail=duration(seconds[room]),
        )
        for room, numbers in steps.items()
    }


def _ordinal(step: int) -> str:
    """A bare number would be taken for a room's, which is what it means in the strips."""
    few = {1: to_tr("{step}st"), 2: to_tr("{step}nd"), 3: to_tr("{step}rd")}
    ordinal = None if 11 <= step % 100 <= 13 else few.get(step % 10)
    return tr(ordinal or to_tr("{step}th"), step=step)


def cut_plot(result: PatternsWithCuts, cut: PatternsAtCut) -> Plot:
    suggested, curve = result["cut"]["suggested"], result["cut"]["significant"]
    reach = min(len(curve), max(30, 3 * suggested, 2 * cut["clusters"]))
    markers = (
        [Rule(tr("suggested {groups}", groups=suggested), suggested, "muted")]
        if suggested != cut["clusters"]
        else []
    )
    return Plot(
        tr("Patterns, by the number of groups"),
        [Series("", list(range(1, reach + 1)), curve[:reach])],
        markers=[*markers, Rule(tr("now {groups}", groups=cut["clusters"]), cut["clusters"], "second")],
        y_format=lambda count: f"{count:g}" if count == round(count) else "",
        x_step=1,
    )


def companion_rows(result: PatternsWithCuts, width: int) -> Rows:
    groups, size = enumerate(reversed(result["companions"])), tr_as("of a group", "Size")
    rows: dict[str, Sequence[Cell]] = {
        str(place): (str(len(group)), clipped(Text(" + ".join(group)), width - len(size) - 6))
        for place, group in groups
    }
    return (">" + size, tr("Visits, latest first")) if rows else (), rows


def habit_rows(result: PatternsWithCuts, width: int) -> Rows:
    """A long sentence goes on in the rows below."""
    headings = (
        ">" + tr_as("share of visits", "Then"),
        ">" + tr_as("share of visits", "Now") + "  ",
        tr("Saved pattern"),
    )
    free = width - max(4, len(headings[0]) - 1) - max(6, len(headings[1]) - 1) - 7
    rows: dict[str, Sequence[Cell]] = {}
    for place, pattern in enumerate(result["habits"]["patterns"] if result["habits"] else ()):
        then, now = pattern["share_then"], pattern["share_now"]
        change = "↑" if now - then >= 0.05 else "↓" if then - now >= 0.05 else " "
        first, *rest = wrapped(pattern["sentence"], free)
        rows[str(place)] = (figures.percent(then), f"{figures.percent(now)} {change}", first)
        rows |= {f"{place}.{row}": ("", "", line) for row, line in enumerate(rest)}
    return headings if rows else (), rows


def export(result: PatternsWithCuts, cut: PatternsAtCut, view: str) -> Export:
    if view == CUT:
        return ("clusters", "significant"), enumerate(result["cut"]["significant"], start=1)
    if view == COMPANIONS:
        groups = enumerate(result["companions"], start=1)
        return ("group", "visit"), ((number, visit) for number, group in groups for visit in group)
    if view == HABITS:
        header = ("sentence", "share_then", "share_now")
        patterns = result["habits"]["patterns"] if result["habits"] else ()
        return header, ((each["sentence"], each["share_then"], each["share_now"]) for each in patterns)
    return ("share", "count", "median_seconds", "sentence", "route"), map(_exported, entries(result, cut))


def _exported(entry: Entry) -> Sequence[str | float | None]:
    pattern, portrait = entry.pattern, entry.portrait
    size = (pattern["share"], pattern["count"], pattern["median_seconds"]) if pattern else (None,) * 3
    return *size, entry.sentence, " > ".join(portrait["route"])
