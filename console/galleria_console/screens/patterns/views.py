"""What the views of the patterns say, list and draw."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len
from rich.text import Text

from galleria_console.client import Json
from galleria_console.look import figures
from galleria_console.look.words import counted, duration
from galleria_console.widgets.clipping import clipped
from galleria_console.widgets.floor_plan import Mark
from galleria_console.widgets.plot import Plot, Rule, Series
from galleria_console.widgets.table import Cell

Rows = tuple[Sequence[str], dict[str, Sequence[Cell]]]


def entries(result: Json, cut: Json) -> list[Json]:
    """The patterns, then the most and the least common visit."""
    patterns = [pattern | {"label": figures.percent(pattern["share"])} for pattern in cut["patterns"]]
    extremes = (("Most", result["most_common"]), ("Least", result["least_common"]))
    return patterns + [
        visit | {"label": "", "sentence": f"{which} common visit: {visit['sentence']}"}
        for which, visit in extremes
    ]


def patterns_lead(result: Json, cut: Json) -> str:
    count, share = len(cut["patterns"]), sum(pattern["share"] for pattern in cut["patterns"])
    moved = "" if cut["clusters"] == result["cut"]["suggested"] else " (cut moved)"
    shifted = " Habits have shifted." if result["habits"] and result["habits"]["shifted"] else ""
    covers = f"cover{'s' * (count == 1)} {figures.percent(share)} of {figures.visits(result['visits'])}"
    unsure = "" if result["reliable"] else " Too few visits to be sure."
    sampled = f" Found in a sample of {result['sampled']:,}." * (result["sampled"] < result["visits"])
    return f"{counted(count, 'pattern')} {covers}{moved}.{sampled}{unsure}{shifted}"


def route_marks(entry: Json) -> dict[str, Mark]:
    """Each room shows the steps of the route that pass through it, and the time spent there."""
    steps: dict[str, list[str]] = defaultdict(list)
    seconds: dict[str, float] = defaultdict(float)
    for step, room in enumerate(entry["route"], start=1):
        steps[room].append(_ordinal(step))
    for room, start, end in entry["strip"]:
        seconds[room] += end - start
    first, last = entry["route"][0], entry["route"][-1]
    return {
        room: Mark(
            figure=", ".join(numbers[:2]) + "…" * (len(numbers) > 2),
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


def shortened(sentence: str, width: int) -> str:
    """Cuts the outline rather than what follows it, which is what tells like patterns apart."""
    outline, semicolon, rest = sentence.partition("; ")
    head = Text(outline)
    head.truncate(max(width // 3, width - cell_len(semicolon + rest)), overflow="ellipsis")
    return head.plain + semicolon + rest


def cut_plot(result: Json, cut: Json) -> Plot:
    suggested, curve = result["cut"]["suggested"], result["cut"]["significant"]
    reach = min(len(curve), max(30, 3 * suggested, 2 * cut["clusters"]))
    markers = [Rule("suggested", suggested, "muted")] * (suggested != cut["clusters"])
    return Plot(
        f"Patterns of over {result['cut']['p']} visits, by clusters left",
        [Series("", list(range(1, reach + 1)), curve[:reach])],
        markers=[*markers, Rule(f"cut at {cut['clusters']}", cut["clusters"], "second")],
        y_format=lambda count: f"{count:g}" if count == round(count) else "",
        x_step=1,
    )


def companions_lead(result: Json) -> str:
    groups = result["companions"]
    if not groups:
        return "No tracked visitors seem to have walked together."
    return f"{counted(len(groups), 'group')} walked together: {figures.visits(sum(map(len, groups)))} in all."


def companion_rows(result: Json, width: int) -> Rows:
    groups = enumerate(reversed(result["companions"]))
    rows: dict[str, Sequence[Cell]] = {
        str(place): (str(len(group)), _fitted(" + ".join(group), width - 10)) for place, group in groups
    }
    return (">Size", "Visits, latest first") if rows else (), rows


def habits_lead(result: Json) -> str:
    if result["habits"] is None:
        return "Press s to save these patterns. Later visits then show whether habits have shifted."
    return f'Against "{result["against"]}": {result["habits"]["sentence"]}'


def habit_rows(result: Json, width: int) -> Rows:
    rows: dict[str, Sequence[Cell]] = {}
    for place, pattern in enumerate(result["habits"]["patterns"] if result["habits"] else ()):
        then, now = pattern["share_then"], pattern["share_now"]
        change = "↑" if now - then >= 0.05 else "↓" if then - now >= 0.05 else " "
        sentence = _fitted(shortened(pattern["sentence"], width - 17), width - 17)
        rows[str(place)] = (figures.percent(then), f"{figures.percent(now)} {change}", sentence)
    return (">Then", ">Now  ", "Saved pattern") if rows else (), rows


def _fitted(words: str, width: int) -> Text:
    return clipped(Text(words), max(10, width))


def export(result: Json, cut: Json, view: str) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
    if view == "Cut":
        return ("clusters", "significant"), enumerate(result["cut"]["significant"], start=1)
    if view == "Companions":
        groups = enumerate(result["companions"], start=1)
        return ("group", "visit"), ((number, visit) for number, group in groups for visit in group)
    if view == "Habits":
        header = ("sentence", "share_then", "share_now")
        patterns = result["habits"]["patterns"] if result["habits"] else ()
        return header, ([pattern[key] for key in header] for pattern in patterns)
    columns = ("share", "count", "median_seconds", "sentence")
    rows = (
        (*(entry.get(key) for key in columns), " > ".join(entry["route"])) for entry in entries(result, cut)
    )
    return (*columns, "route"), rows
