"""The map of splits: one entrance across, one up, and a third taking the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.optimise.board import Lines, beside
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.plot import Plot, Rule, Series
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording.advice import name
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as

if TYPE_CHECKING:
    from galleria_sim.advice.split import SplitAdvice

NEAR_BEST = 1.15
TRYING = "●"


def split_map(
    advice: SplitAdvice, trying: dict[str, float], plan: Plan, size: tuple[int, int], palette: Palette
) -> Lines:
    axes = advice["map"]["entrances"]
    if len(axes) == 1:
        return paragraph(tr("With one entrance there is only one split."), size[0], palette.muted)
    if len(axes) == 2:
        return _line(advice, trying, plan, size, palette)
    key = [
        Text.assemble((sign, colour), f" {meaning}")
        for sign, colour, meaning in (
            (TRYING, palette.text, tr("trying")),
            (tr_as("initial of best", "B"), palette.text, tr("best")),
            (tr_as("initial of today", "T"), palette.text, tr("today")),
            ("·", palette.accent, tr("nearly as good as the best")),
            ("░", palette.accent, tr("better than today")),
            ("▓", palette.near, tr("worse than today")),
        )
    ]
    key_width = max(line.cell_len for line in key)
    width, height = min(size[0] - key_width, 3 * size[1] + 8), size[1]
    rest = tr("Each point is a split. {entrance} takes the rest.", entrance=name(plan, axes[2]))
    if not advice["exhaustive"]:
        rest += " " + tr("The other entrances are as in the best split.")
    key += [Text(), *paragraph(rest, key_width, palette.muted)]
    return beside(_triangle(advice, trying, plan, (width - 7, height - 3), palette), [Text(), *key], width)


def _triangle(
    advice: SplitAdvice, trying: dict[str, float], plan: Plan, size: tuple[int, int], palette: Palette
) -> Lines:
    (across, up, _), minutes = advice["map"]["entrances"], advice["map"]["minutes"]
    total, width, height = max(1, len(minutes) - 1), max(2, size[0]), max(2, size[1])
    marks = {
        (
            min(width - 1, round(split[across] / total * (width - 1))),
            min(height - 1, round(split[up] / total * (height - 1))),
        ): sign
        for sign, split in (
            (tr_as("initial of today", "T"), advice["current"]["split"]),
            (tr_as("initial of best", "B"), advice["best"]["split"]),
            (TRYING, trying),
        )
    }
    best, today = advice["best"]["weighted_minutes_over"], advice["current"]["weighted_minutes_over"]
    lines = [Text(f"↑ {name(plan, up)}", palette.muted)]
    for row in reversed(range(height)):
        y = round(row / (height - 1) * total)
        line = Text.assemble((f"{y:3}% " if row % 3 == 0 else "     ", palette.muted))
        for column in range(width):
            x = round(column / (width - 1) * total)
            if (column, row) in marks:
                line.append(marks[column, row], f"bold reverse {palette.text}")
            elif x < len(minutes) and y < len(minutes[x]):
                line.append(*_shade(minutes[x][y], best, today, palette))
            else:
                line.append(" ")
        lines.append(line)
    scale = "0%".ljust(width // 2 - 1) + f"{total // 2}%".ljust(width - width // 2 - 3) + f"{total}%"
    return [*lines, Text(f"     {scale}", palette.muted), Text(f"     {name(plan, across)} →", palette.muted)]


def _shade(minutes: float, best: float, today: float, palette: Palette) -> tuple[str, str]:
    if minutes <= best * NEAR_BEST + 0.5:
        return "·", f"{palette.text} on {palette.tint('accent', 0.6)}"
    if minutes <= today:
        return "░", palette.tint("accent", 0.4 + 0.6 * (today - minutes) / (today - best))
    return "▓", palette.tint("near", 0.3 + 0.7 * min(1, (minutes - today) / max(today, 1)))


def _line(
    advice: SplitAdvice, trying: dict[str, float], plan: Plan, size: tuple[int, int], palette: Palette
) -> Lines:
    first, minutes = advice["map"]["entrances"][0], [row[0] for row in advice["map"]["minutes"]]
    share = round(trying[first])
    plot = Plot(
        tr("Minutes over, by the share of {entrance}", entrance=name(plan, first)),
        series=[
            Series("", range(101), minutes),
            Series(tr("trying"), [share], [minutes[share]], "picked", "text"),
        ],
        markers=[Rule(tr("today"), advice["current"]["split"][first], "second")],
        x_format="{:g}%".format,
    )
    return draw_chart(plot, *size, palette)
