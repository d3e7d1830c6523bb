"""What the views of the patterns say, list and draw."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.tui.widgets.plot import Plot, Rule, Series
from galleria_console.tui.widgets.table import Cell, Export, Rows
from galleria_console.wording import figures
from galleria_console.wording.words import counted, duration

if TYPE_CHECKING:
    from galleria_analytics.patterns.records import PatternPortrait, RoutePortrait
    from galleria_analytics.patterns.summary import PatternsAtCut
    from galleria_collector.features.patterns.jobs import PatternsWithCuts


@dataclass(frozen=True)
class Entry:
    """A line of the list. `pattern` is None where the line shows a single visit."""

    label: str
    outline: str
    portrait: RoutePortrait
    pattern: PatternPortrait | None = None


def entries(result: PatternsWithCuts, cut: PatternsAtCut) -> list[Entry]:
    """The patterns, then the most and the least common visit."""
    patterns = [
        Entry(figures.percent(each["share"]), each["outline"], each, each) for each in cut["patterns"]
    ]
    extremes = (("Most", result["most_common"]), ("Least", result["least_common"]))
    return patterns + [
        Entry("", f"{which} common visit: {visit['outline']}", visit) for which, visit in extremes
    ]


def patterns_lead(result: PatternsWithCuts, cut: PatternsAtCut) -> str:
    count, share = len(cut["patterns"]), sum(pattern["share"] for pattern in cut["patterns"])
    moved = "" if cut["clusters"] == result["cut"]["suggested"] else " (cut moved)"
    shifted = " Habits have shifted." if result["habits"] and result["habits"]["shifted"] else ""
    verb = "covers" if count == 1 else "cover"
    covers = f"{verb} {figures.percent(share)} of {figures.visits(result['visits'])}"
    unsure = "" if result["reliable"] else " Too few visits to be sure."
    sampled = f" Found in a sample of {result['sampled']:,}." if result["sampled"] < result["visits"] else ""
    alike = sum(pattern["share"] * pattern["typicality"] for pattern in cut["patterns"]) / share
    found = f"{counted(count, 'pattern')} {covers}{moved}, {figures.percent(alike)} alike."
    return f"{found}{sampled}{unsure}{shifted}"


def route_lead(entry: Entry, width: int) -> str:
    outline = f"{entry.label} {entry.outline}" if entry.label else entry.outline
    return shortened(outline, entry.portrait["details"], width)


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
    ending = "th" if 11 <= step % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(step % 10, "th")
    return f"{step}{ending}"


def shortened(outline: str, details: Sequence[str], width: int) -> str:
    """Cuts the outline and not the details, because they tell similar patterns apart."""
    head, tail = Text(outline), "".join(f"; {detail}" for detail in details)
    head.truncate(max(width // 3, width - cell_len(tail)), overflow="ellipsis")
    return head.plain + tail


def cut_plot(result: PatternsWithCuts, cut: PatternsAtCut) -> Plot:
    suggested, curve = result["cut"]["suggested"], result["cut"]["significant"]
    reach = min(len(curve), max(30, 3 * suggested, 2 * cut["clusters"]))
    markers = [Rule("suggested", suggested, "muted")] if suggested != cut["clusters"] else []
    return Plot(
        f"Patterns of over {result['cut']['p']} visits, by clusters left",
        [Series("", list(range(1, reach + 1)), curve[:reach])],
        markers=[*markers, Rule(f"cut at {cut['clusters']}", cut["clusters"], "second")],
        y_format=lambda count: f"{count:g}" if count == round(count) else "",
        x_step=1,
    )


def companions_lead(result: PatternsWithCuts) -> str:
    groups = result["companions"]
    if not groups:
        return "No tracked visitors seem to have walked together."
    if not result["companions_reliable"]:
        return "These visits say too little to tell companions from strangers. The groups below are a guess."
    return f"{counted(len(groups), 'group')} walked together: {figures.visits(sum(map(len, groups)))} in all."


def companion_rows(result: PatternsWithCuts, width: int) -> Rows:
    groups = enumerate(reversed(result["companions"]))
    rows: dict[str, Sequence[Cell]] = {
        str(place): (str(len(group)), _fitted(" + ".join(group), width - 10)) for place, group in groups
    }
    return (">Size", "Visits, latest first") if rows else (), rows


def habits_lead(result: PatternsWithCuts) -> str:
    if result["habits"] is None:
        return "Press s to save these patterns. Later visits then show whether habits have shifted."
    return f'Against "{result["against"]}": {result["habits"]["sentence"]}'


def habit_rows(result: PatternsWithCuts, width: int) -> Rows:
    rows: dict[str, Sequence[Cell]] = {}
    for place, pattern in enumerate(result["habits"]["patterns"] if result["habits"] else ()):
        then, now = pattern["share_then"], pattern["share_now"]
        change = "↑" if now - then >= 0.05 else "↓" if then - now >= 0.05 else " "
        sentence = _fitted(shortened(pattern["outline"], pattern["details"], width - 17), width - 17)
        rows[str(place)] = (figures.percent(then), f"{figures.percent(now)} {change}", sentence)
    return (">Then", ">Now  ", "Saved pattern") if rows else (), rows


def _fitted(words: str, width: int) -> Text:
    return clipped(Text(words), max(10, width))


def export(result: PatternsWithCuts, cut: PatternsAtCut, view: str) -> Export:
    if view == "Cut":
        return ("clusters", "significant"), enumerate(result["cut"]["significant"], start=1)
    if view == "Companions":
        groups = enumerate(result["companions"], start=1)
        return ("group", "visit"), ((number, visit) for number, group in groups for visit in group)
    if view == "Habits":
        header = ("sentence", "share_then", "share_now")
        patterns = result["habits"]["patterns"] if result["habits"] else ()
        return header, ((each["sentence"], each["share_then"], each["share_now"]) for each in patterns)
    return ("share", "count", "median_seconds", "sentence", "route"), map(_exported, entries(result, cut))


def _exported(entry: Entry) -> Sequence[str | float | None]:
    pattern, portrait = entry.pattern, entry.portrait
    size = (pattern["share"], pattern["count"], pattern["median_seconds"]) if pattern else (None,) * 3
    return *size, "; ".join([entry.outline, *portrait["details"]]), " > ".join(portrait["route"])
