"""Both twins beside the measured visits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import DataTable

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
from galleria_console.wording.words import counted
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_sim.twin import TwinKind
    from galleria_sim.twin.validation import ValidationSummary

_VIEWS = ("Times", "People", "Largest cluster")


class ValidationPage(JobPage["ValidationSummary"]):
    HEADING = "Check the twin"
    ABOUT = "The twins are scored on later visits that they have not seen, then set beside those they have."
    TERMS = (
        ("δμ", "How much longer (+) or shorter the twin's visitors stay in the room, on average."),
        ("δVC", "How much more (+) or less their times vary."),
        ("People", "By how many people the twin's count is off, on average over a slot or a day."),
        ("TVMM", "The research paper's simpler model of visitors: a time-varying Markov model."),
        ("± σ", "About two in three of the twin's slots or days fall inside this band."),
        ("cluster", "The commonest way of going round."),
    )
    DEFAULT_CSS = """
    ValidationPage _Verdicts { height: 10; padding: 0 1; }
    ValidationPage Chart, ValidationPage _Clusters { padding: 0 1; }
    ValidationPage _Clusters { height: 1fr; }
    ValidationPage.-tall Table { height: auto; max-height: 13; margin-bottom: 1; }
    ValidationPage.-tall _Clusters { height: 10; margin-top: 1; }
    ValidationPage.-tall ViewBar { display: none; }
    ValidationPage.-short Table.-picker { height: 4; margin-bottom: 1; }
    """
    BINDINGS = [
        Binding("v", "view", "view", tooltip="times in each room, people per room, or the largest cluster"),
        Binding("t", "twin", "band", tooltip="show the other twin's band on the chart"),
    ]
    JOB = "validate"
    DOING = "Checking the twins"

    _banded: TwinKind = "auto"

    def content(self) -> ComposeResult:
        yield ViewBar(_VIEWS)
        yield _Verdicts()
        yield Table()
        yield Chart()
        yield _Clusters()

    def note(self) -> str:
        if self.result is None:
            return ""
        period, visits = self.result["period"], counted(self.result["visits"], "measured visit")
        return f"{visits}; people are for a {period['unit']} of {period['people']:,}."

    def show(self, result: ValidationSummary) -> None:
        view, everything = self.query_one(ViewBar).current, self.has_class("-tall")
        table, chart, clusters = self.query_one(Table), self.query_one(Chart), self.query_one(_Clusters)
        verdicts = self.query_one(_Verdicts)
        verdicts.display = everything or view != "People"
        table.display = everything or view != "Largest cluster"
        table.set_class(view == "People", "-picker")
        chart.display = everything or view == "People"
        clusters.display = everything or view == "Largest cluster"
        headings = ["Room", *(f">{heading}" for heading in CHECK_HEADINGS)]
        table.show(headings, {key: [name, *cells] for key, name, cells in self._rows(result)})
        chart.show(self._plot(result, table.picked or MUSEUM))
        verdicts.show(self.plan, result)
        clusters.show(self.plan, result)
        if table.display:
            table.focus()

    def _rows(self, result: ValidationSummary) -> list[tuple[str, str, list[str]]]:
        rooms = [(room.id, room.name, check_cells(result, room.id)) for room in self.plan.rooms]
        return [(MUSEUM, "Whole museum", check_cells(result, None)), *rooms]

    def _plot(self, result: ValidationSummary, place: str) -> Plot:
        room, minutes = None if place == MUSEUM else place, result["period"]["minutes"]
        looks: dict[TwinKind, tuple[str, str]] = {"auto": ("ours", "accent"), "tvmm": ("TVMM", "second")}
        twins = {kind: twin_place(result, kind, room) for kind in looks}
        spans = list(zip(twins[self._banded]["people"], twins[self._banded]["people_deviation"], strict=True))
        low, high = [max(0, mean - sigma) for mean, sigma in spans], [mean + sigma for mean, sigma in spans]
        label, colour = looks[self._banded]
        return Plot(
            "Whole museum" if room is None else self.plan.name_of(room),
            [
                Series("TVMM", minutes, twins["tvmm"]["people"], "dots", "second"),
                Series("ours", minutes, twins["auto"]["people"], "heavy"),
                Series("measured", minutes, measured_place(result, room)["people"], colour="text"),
            ],
            [Band(f"{label} ± σ", minutes, low, high, colour)],
            x_format="{:.0f} min".format if result["period"]["unit"] == "slot" else _time_of_day,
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
        self.query_one(ViewBar).action_view(_VIEWS.index("People"))

    def table(
        self, result: ValidationSummary
    ) -> tuple[Sequence[str], Iterable[Sequence[str | float | None]]]:
        return ("twin", "room", "delta_mu", "delta_vc", "people_error"), (
            (kind, room, place["delta_mu"], place["delta_vc"], place["people_error"])
            for kind, twin in result["twins"].items()
            for room, place in (*twin["rooms"].items(), ("whole museum", twin["museum"]))
        )


def _time_of_day(minutes: float) -> str:
    return f"{int(minutes // 60) % 24:02}:{int(minutes % 60):02}"


class _OfResult(Painted):
    _result: ValidationSummary | None = None

    def show(self, plan: Plan, result: ValidationSummary) -> None:
        self._plan, self._result = plan, result
        self.repaint()


class _Verdicts(_OfResult):
    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if self._result is None:
            return []
        twins = self._result["twins"]
        lines = [Text(self._result["sentence"], "bold")]
        lines += [Text(note, palette.near) for note in twins["auto"]["notes"][1:]]
        lines.append(
            Text("Below, on the visits that they were fitted to, which flatters them:", palette.muted)
        )
        lines += [Text(verdict(twin)) for twin in twins.values()]
        lines += [Text(line, palette.muted) for line in CHECK_KEY]
        return [part for line in lines for part in line.wrap(self.app.console, width)]


class _Clusters(_OfResult):
    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        clusters = largest_clusters(self._result) if self._result else {}
        if not clusters:
            return [Text("Too few visits to find clusters in.", palette.muted)]
        longest = max(cluster["strip"][-1][2] for cluster in clusters.values())
        lines = [
            Text(f"A typical visit of the largest cluster, over {longest / 60:.0f} minutes", palette.muted)
        ]
        for name, cluster in clusters.items():
            lines += [
                Text.assemble((f"{name}, {cluster['share']:.0%}: ", "bold"), cluster["sentence"]),
                room_strip(self._plan, palette, cluster["strip"], (0, longest), width),
                Text(),
            ]
        return lines
