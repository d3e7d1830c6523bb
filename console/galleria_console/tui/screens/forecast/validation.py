"""Both twins beside the measured visits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import DataTable, Static

from galleria_console.tui.job_page import JobPage
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.forecast.outlook import MUSEUM
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.plot import Band, Plot, Series
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_console.tui.widgets.table import Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_console.wording.twin_figures import (
    CHECK_HEADINGS,
    CHECK_KEY,
    check_cells,
    largest_clusters,
    measured_place,
    twin_place,
    verdict,
)
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as

if TYPE_CHECKING:
    from galleria_sim.twin import TwinKind
    from galleria_sim.twin.validation import ValidationSummary

_TIMES, _PEOPLE, _PATTERN = _VIEWS = to_tr("Times"), to_tr("People"), to_tr("Commonest pattern")


class ValidationPage(JobPage["ValidationSummary"]):
    HEADING = to_tr("Check the twin")
    ABOUT = to_tr(
        "The twins are scored on later visits that they have not seen, then set beside those they have."
    )
    TERMS = (
        ("δμ", to_tr("How much longer (+) or shorter the twin's visitors stay in the room, on average.")),
        ("δVC", to_tr("How much more (+) or less their times vary.")),
        (
            to_tr("People"),
            to_tr("By how many people the twin's count is off, on average over a slot or a day."),
        ),
        ("TVMM", to_tr("The research paper's simpler model of visitors: a time-varying Markov model.")),
        ("± σ", to_tr("About two in three of the twin's slots or days fall inside this band.")),
        (to_tr("pattern"), to_tr("A way of going round that many visits share.")),
    )
    DEFAULT_CSS = """
    ValidationPage #verdicts { height: auto; max-height: 12; padding: 0 1; margin-bottom: 1; }
    ValidationPage Chart, ValidationPage _Clusters { padding: 0 1; }
    ValidationPage _Clusters { height: 1fr; }
    ValidationPage.-tall Table { height: auto; max-height: 13; margin-bottom: 1; }
    ValidationPage.-tall _Clusters { height: 10; margin-top: 1; }
    ValidationPage.-tall ViewBar { display: none; }
    ValidationPage.-short Table.-picker { height: 4; margin-bottom: 1; }
    """
    BINDINGS = [
        Binding(
            "v",
            "view",
            to_tr("view"),
            tooltip=to_tr("times in each room, people per room, or the commonest pattern"),
        ),
        Binding("t", "twin", to_tr("band"), tooltip=to_tr("show the other twin's band on the chart")),
    ]
    JOB = "validate"
    DOING = to_tr("Checking the twins")

    _banded: TwinKind = "auto"

    def content(self) -> ComposeResult:
        yield ViewBar(_VIEWS)
        yield Static(id="verdicts")
        yield Table()
        yield Chart()
        yield _Clusters()

    def note(self) -> str:
        if self.result is None:
            return ""
        period, visits = self.result["period"], self.result["visits"]
        if period["unit"] == "slot":
            message = to_tr("{visits:,} measured visits; people are for a slot of {people:,}.")
        else:
            message = to_tr("{visits:,} measured visits; people are for a day of {people:,}.")
        return tr(message, visits=visits, people=period["people"])

    def show(self, result: ValidationSummary) -> None:
        view, everything = self.query_one(ViewBar).current, self.has_class("-tall")
        table, chart, clusters = self.query_one(Table), self.query_one(Chart), self.query_one(_Clusters)
        verdicts = self.query_one("#verdicts", Static)
        verdicts.display = everything or view == _TIMES
        table.display = everything or view != _PATTERN
        table.set_class(view == _PEOPLE, "-picker")
        chart.display = everything or view == _PEOPLE
        clusters.display = everything or view == _PATTERN
        headings = [tr("Room"), *(">" + tr(heading) for heading in CHECK_HEADINGS)]
        table.show(headings, {key: [name, *cells] for key, name, cells in self._rows(result)})
        chart.show(self._plot(result, table.picked or MUSEUM))
        verdicts.update(_verdicts(result, self.palette))
        clusters.show(self.plan, result)
        if table.display:
            table.focus()

    def _rows(self, result: ValidationSummary) -> list[tuple[str, str, list[str]]]:
        rooms = [(room.id, room.name, check_cells(result, room.id)) for room in self.plan.rooms]
        return [(MUSEUM, tr("Whole museum"), check_cells(result, None)), *rooms]

    def _plot(self, result: ValidationSummary, place: str) -> Plot:
        room, minutes = None if place == MUSEUM else place, result["period"]["minutes"]
        looks: dict[TwinKind, tuple[str, str]] = {"auto": (tr("ours"), "accent"), "tvmm": ("TVMM", "second")}
        twins = {kind: twin_place(result, kind, room) for kind in looks}
        spans = list(zip(twins[self._banded]["people"], twins[self._banded]["people_deviation"], strict=True))
        low, high = [max(0, mean - sigma) for mean, sigma in spans], [mean + sigma for mean, sigma in spans]
        label, colour = looks[self._banded]
        return Plot(
            tr("Whole museum") if room is None else self.plan.name_of(room),
            [
                Series("TVMM", minutes, twins["tvmm"]["people"], "dots", "second"),
                Series(tr("ours"), minutes, twins["auto"]["people"], "heavy"),
                Series(
                    tr_as("people", "measured"),
                    minutes,
                    measured_place(result, room)["people"],
                    colour="text",
                ),
            ],
            [Band(f"{label} ± σ", minutes, low, high, colour)],
            x_format=_minutes if result["period"]["unit"] == "slot" else _time_of_day,
            x_step=15,
        )

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        if self.result is not None:
            self.query_one(Chart).show(self._plot(self.result, self.query_one(Table).picked or MUSEUM))

    def on_view_bar_changed(self, event: ViewBar.Changed) -> None:
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_twin(self) -> None:
        self._banded = "tvmm" if self._banded == "auto" else "auto"
        self.query_one(ViewBar).action_view(_VIEWS.index(_PEOPLE))

    def table(
        self, result: ValidationSummary
    ) -> tuple[Sequence[str], Iterable[Sequence[str | float | None]]]:
        return ("twin", "room", "delta_mu", "delta_vc", "people_error"), (
            (kind, room, place["delta_mu"], place["delta_vc"], place["people_error"])
            for kind, twin in result["twins"].items()
            for room, place in (*twin["rooms"].items(), ("whole museum", twin["museum"]))  # untranslated
        )


def _minutes(minutes: float) -> str:
    return f"{minutes:.0f} min"


def _time_of_day(minutes: float) -> str:
    return f"{int(minutes // 60) % 24:02}:{int(minutes % 60):02}"


def _verdicts(result: ValidationSummary, palette: Palette) -> Text:
    twins = result["twins"]
    lines = [Text(result["sentence"], "bold")]
    lines += [Text(note, palette.near) for note in twins["auto"]["notes"][1:]]
    lines.append(
        Text(tr("Below, on the visits that they were fitted to, which flatters them:"), palette.muted)
    )
    lines += [Text(verdict(twin)) for twin in twins.values()]
    lines += [Text(tr(line), palette.muted) for line in CHECK_KEY]
    return Text("\n").join(lines)


class _Clusters(Painted):
    _result: ValidationSummary | None = None

    def show(self, plan: Plan, result: ValidationSummary) -> None:
        self._plan, self._result = plan, result
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        clusters = largest_clusters(self._result) if self._result else {}
        if not clusters:
            return [Text(tr("Too few visits to find patterns in."), palette.muted)]
        longest = max(cluster["strip"][-1][2] for cluster in clusters.values())
        lines = [
            Text(
                tr(
                    "A typical visit of the commonest pattern, over {minutes:.0f} minutes",
                    minutes=longest / 60,
                ),
                palette.muted,
            )
        ]
        for name, cluster in clusters.items():
            title = Text.assemble((f"{name}, {cluster['share']:.0%}: ", "bold"), cluster["sentence"])
            lines += [
                *title.wrap(self.app.console, width),
                room_strip(self._plan, palette, cluster["strip"], (0, longest), width),
                Text(),
            ]
        return lines
