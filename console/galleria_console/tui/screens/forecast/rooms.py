"""Each room's last hour and its next, as a table and as charts."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.forecast.outlook import MUSEUM, Outlook, band, peak, point_at, points
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_console.wording.words import LEVELS, clock
from galleria_floorplans.language import tr, tr_as

if TYPE_CHECKING:
    from galleria_collector.features.forecasts.jobs import RatedForecast

_CHART_SIZE = (40, 11)


def room_rows(
    outlook: Outlook, palette: Palette, wide: bool, unheard: Collection[str]
) -> tuple[list[str], dict[str, list[str | Text]]]:
    """With a what-if, its peak stands beside the base case's."""
    ahead = (15, 30, 60) if wide else ()
    shows_start = wide or not outlook.changed
    # Not "Now": a forecast stays on the screen for minutes.
    headings = [tr("Room"), f">{clock(outlook.plan, outlook.at)}"] if shows_start else [tr("Room")]
    headings += [*(f">+{minutes}" for minutes in ahead), ">" + tr("Peak")]
    if outlook.changed:
        headings.append(">" + tr("If so"))
    if wide:
        headings += [">" + tr("Band"), ">" + tr_as("time of the peak", "At")]
    rows = {}
    for place in outlook.places():
        name, shown = Text(outlook.name(place)), points(outlook.shown, place)
        name.truncate(20 if wide else 19, overflow="ellipsis")
        cells: list[str | Text] = [name]
        if shows_start:
            cells.append(f"{'? ' if place in unheard else ''}{points(outlook.base, place)[0]['mean']:.0f}")
        cells += [f"{point_at(shown, minutes)['mean']:.0f}" for minutes in ahead]
        cells += [_peak_cell(case, place, palette) for case in (outlook.base, outlook.changed) if case]
        if wide:
            top = peak(shown)
            cells += [band(top), clock(outlook.plan, outlook.at + top["minutes"] * 60)]
        rows[place] = cells
    return headings, rows


def _peak_cell(case: RatedForecast, place: str, palette: Palette) -> Text:
    level = "ok" if place == MUSEUM else peak(case["rooms"][place])["level"]
    sign, colour = ("", "") if level == "ok" else (f"{LEVELS[level][0]} ", palette.named(level))
    return Text(f"{sign}{peak(points(case, place))['mean']:.0f}", colour)


def room_plot(outlook: Outlook, place: str) -> Plot:
    past, base, shown = outlook.base["past"], points(outlook.base, place), points(outlook.shown, place)
    before = [outlook.at + minutes * 60 for minutes in past["minutes"]]
    after = [outlook.at + point["minutes"] * 60 for point in base]
    series = [
        Series(
            tr("so far"), before, past["museum"] if place == MUSEUM else past["rooms"][place], colour="text"
        ),
        Series(
            tr_as("people", "expected"),
            after,
            [point["mean"] for point in base],
            "dots" if outlook.changed else "heavy",
        ),
    ]
    colour = "second" if outlook.changed else "accent"
    if outlook.changed:
        series.append(Series(tr("what if"), after, [point["mean"] for point in shown], "heavy", colour))
    name, capacity = outlook.name(place), outlook.capacity(place)
    return Plot(
        f"{name} ╌ " + tr("capacity {capacity}", capacity=capacity) if capacity else name,
        series,
        [
            Band(
                tr_as("band", "likely"),
                after,
                [point["low"] for point in shown],
                [point["high"] for point in shown],
                colour,
            )
        ],
        rules=[Rule("", capacity)] if capacity else [],
        markers=[Rule("", outlook.at, "muted")],
        x_format=partial(clock, outlook.plan),
        x_step=900,
    )


class RoomCharts(Painted):
    """As many charts as fit, the picked one among them."""

    DEFAULT_CSS = "RoomCharts { height: 1fr; width: 1fr; padding: 0 1; }"

    _count = _picked = 0

    def show(self, plot_of: Callable[[int], Plot], count: int, picked: int) -> None:
        self._plot_of, self._count, self._picked = plot_of, count, picked
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if not self._count:
            return []
        columns = min(self._count, max(1, (width + 2) // (_CHART_SIZE[0] + 2)))
        rows = min(-(-self._count // columns), max(1, (height + 1) // (_CHART_SIZE[1] + 1)))
        each_width, each_height = (width + 2) // columns - 2, (height + 1) // rows - 1
        first = self._picked - self._picked % (columns * rows)
        charts = []
        for place in range(first, min(first + columns * rows, self._count)):
            plot = self._plot_of(place)
            if place == self._picked and columns * rows > 1:
                plot = replace(plot, title=f"▸ {plot.title}")
            charts.append(draw_chart(plot, each_width, each_height, palette))
        lines = []
        for row in range(0, len(charts), columns):
            for parts in zip_longest(*charts[row : row + columns], fillvalue=Text()):
                lines.append(Text("  ").join(_fitted(part, each_width) for part in parts))
            lines.append(Text())
        return lines


def _fitted(line: Text, width: int) -> Text:
    fitted = Text.assemble(line)
    fitted.truncate(width, overflow="ellipsis", pad=True)
    return fitted
