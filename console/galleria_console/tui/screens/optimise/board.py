"""Laying out lines of text: the pieces that the advice views are drawn from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from rich.style import Style
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_sim.advice.outcome import DayCurves

Lines = list[Text]
BLANK = Text()


class Board(Painted):
    """Shows whatever its page draws for its size."""

    DEFAULT_CSS = "Board { height: 1fr; padding: 0 1; }"
    ALLOW_SELECT = False

    def __init__(self, draw: Callable[[int, int], Lines]) -> None:
        super().__init__()
        self._draw = draw
        self.auto_links = False

    def paint(self, width: int, height: int, palette: Palette) -> Lines:
        return self._draw(width, height)


def beside(left: Lines, right: Lines, width: int) -> Lines:
    """`left` takes `width` columns, with its gap."""
    lines = []
    for one, other in zip_longest(left, right, fillvalue=BLANK):
        line = Text.assemble(one)
        line.truncate(width, overflow="ellipsis", pad=True)
        lines.append(Text.assemble(line, other))
    return lines


def column_widths(rows: Sequence[Sequence[str]], width: int) -> list[int]:
    """Each is as wide as its cells, but the first gives way to fit. Two spaces go before every column."""
    widths = [max(Text(cell).cell_len for cell in column) for column in zip(*rows, strict=True)]
    widths[0] = max(5, min(widths[0], width - 2 - sum(other + 2 for other in widths[1:])))
    return widths


def columns(
    headings: Sequence[str],
    rows: Sequence[Sequence[str | int]],
    size: tuple[int, int],
    palette: Palette,
    picked: int | None = None,
    click: str = "",
) -> Lines:
    """A table within `size`, scrolled to the picked row. `click` names a row's action."""
    width, height = size
    cells = [[str(cell) for cell in row] for row in (headings, *rows)]
    widths = column_widths(cells, width)
    shown = max(1, height - 1 if len(rows) < height else height - 2)
    first = max(0, min((picked or 0) - shown // 2, len(rows) - shown))

    def line(row: Sequence[str], sign: str, style: Style) -> Text:
        name = Text(row[0])
        name.truncate(widths[0], overflow="ellipsis", pad=True)
        figures = "".join(cell.rjust(each + 2) for cell, each in zip(row[1:], widths[1:], strict=True))
        return Text(sign + name.plain + figures, style)

    lines = [line(cells[0], "  ", Style(color=palette.muted))]
    for position in range(first, min(first + shown, len(rows))):
        look = Style(color=palette.accent, bold=True) if position == picked else Style()
        action = Style(meta={"@click": f"screen.{click}({position})"}) if click else Style()
        lines.append(line(cells[position + 1], "▶ " if position == picked else "  ", look + action))
    if shown < len(rows):
        lines.append(Text("  " + lines_shown(first, shown, len(rows)), palette.muted))
    return lines


def lines_shown(first: int, shown: int, lines: int) -> str:
    return tr("{first} to {last} of {lines}", first=first + 1, last=first + shown, lines=lines)


def day_chart(
    title: str,
    room: str | None,
    today: DayCurves,
    other: tuple[str, DayCurves],
    capacity: int | None,
    size: tuple[int, int],
    palette: Palette,
) -> Lines:
    """People in a room, or in the museum, under today's scheme and another. Each is a scheme's `curves`."""

    def people(curves: DayCurves) -> list[float]:
        return curves["museum"] if room is None else curves["rooms"][room]["mean"]

    def minutes(curves: DayCurves) -> list[int]:
        return [int(time[:-3]) * 60 + int(time[-2:]) for time in curves["times"]]

    label, curves = other
    before, after, shown = people(today), people(curves), slice(None)
    if size[0] < len(after) and (period := _period(after)) and period == _period(before):
        title, shown = tr("{title}, any slot", title=title), slice(period)
    times, mean = minutes(curves)[shown], after[shown]
    plot = Plot(
        title,
        series=[
            Series(tr("today"), minutes(today)[shown], before[shown], colour="second"),
            Series(label, times, mean, "heavy"),
        ],
        bands=[]
        if room is None
        else [Band(tr("busy day"), times, mean, curves["rooms"][room]["high"][shown])],
        rules=[] if capacity is None else [Rule(tr("capacity"), capacity)],
        x_format=lambda minute: "{:02d}:{:02d}".format(*divmod(round(minute), 60)),
        x_step=30,
    )
    return draw_chart(plot, *size, palette)


def _period(people: Sequence[float]) -> int | None:
    """The length after which the day repeats itself, as it does when its slots are all alike."""
    stragglers = 0.04 * max(people)
    for length in range(6, len(people) // 2 + 1):
        if all(abs(one - later) <= stragglers for one, later in zip(people, people[length:], strict=False)):
            return length
    return None
