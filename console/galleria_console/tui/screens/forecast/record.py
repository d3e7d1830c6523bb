"""How the kept forecasts did, beside their two rivals."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.plot import Plot, Series
from galleria_console.wording.twin_figures import ESTIMATED_OUTCOMES, RECORD_HEADINGS, record_cells
from galleria_console.wording.words import clock, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as

if TYPE_CHECKING:
    from galleria_collector.features.forecasts.records import TrackRecord

_NOT_YET = to_tr("One is made and kept every five minutes, and checked 15, 30 and 60 minutes later.")
_FEW = 20
_CHART_SECONDS = 6 * 3600
_CHART_SIZE = (120, 24)


class RecordView(Painted):
    DEFAULT_CSS = "RecordView { height: 1fr; padding: 1 1 0 1; }"

    _record: TrackRecord | None = None

    def show(self, plan: Plan, record: TrackRecord) -> None:
        self._plan, self._record = plan, record
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        record, console = self._record, self.app.console
        if record is None:
            return []
        lines = [*Text(record["sentence"], "bold").wrap(console, width)]
        if not record["horizons"]:
            return [*lines, *Text(tr(_NOT_YET), palette.muted).wrap(console, width)]
        notes = [tr("Galleria's twin, last 7 days; errors in people per room.")]
        if record["forecasts"] < _FEW:
            notes.append(tr("Too few to judge by yet."))
        else:
            notes.append(
                tr("The forecast should beat both rivals, and its band should hold about 90% of the time.")
            )
        if record.get("estimated"):
            notes.append(tr(ESTIMATED_OUTCOMES))
        headings = [tr(heading) for heading in RECORD_HEADINGS]
        lines += [
            *Text(" ".join(notes), palette.muted).wrap(console, width),
            Text(),
            Text(_row(headings, headings), palette.muted),
            *(Text(_row(record_cells(horizon), headings)) for horizon in record["horizons"]),
            Text(),
        ]
        size = min(width, _CHART_SIZE[0]), min(height - len(lines), _CHART_SIZE[1])
        return lines + draw_chart(self._plot(record), *size, palette)

    def _plot(self, record: TrackRecord) -> Plot:
        minutes = min((horizon["minutes"] for horizon in record["horizons"]), key=lambda each: abs(each - 30))
        scores = [score for score in record["recent"] if score["minutes"] == minutes]
        latest = seconds(scores[-1]["moment"])
        scores = [score for score in scores if seconds(score["moment"]) > latest - _CHART_SECONDS]
        times = [seconds(score["moment"]) for score in scores]
        return Plot(
            tr("People in the museum"),
            [
                Series(
                    tr_as("people", "estimated") if record.get("estimated") else tr_as("people", "counted"),
                    times,
                    [score["actual"] for score in scores],
                    colour="text",
                ),
                Series(
                    tr("forecast {minutes} min before", minutes=minutes),
                    times,
                    [score["expected"] for score in scores],
                    "points",
                ),
            ],
            x_format=partial(clock, self._plan),
            x_step=300,
        )


def _row(cells: list[str], headings: list[str]) -> str:
    first, *figures = cells
    return first.ljust(max(7, len(headings[0]))) + "".join(
        cell.rjust(len(name) + 2) for cell, name in zip(figures, headings[1:], strict=True)
    )
