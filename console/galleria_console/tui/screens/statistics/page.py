"""A table of rooms, and charts of the one that is picked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal
from textual.widgets import Static

from galleria_console.tui.job_page import JobPage
from galleria_console.tui.screens.compare.page import ComparePage
from galleria_console.tui.screens.statistics.view import MUSEUM, View
from galleria_console.tui.screens.statistics.views import FITS, VIEWS, People
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.table import Export, Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_floorplans.language import to_tr

if TYPE_CHECKING:
    from galleria_analytics.stats.summary import Statistics


class StatisticsPage(JobPage["Statistics"]):
    HEADING = to_tr("Statistics")
    JOB = "stats"
    DOING = to_tr("Measuring")
    ABOUT = to_tr(
        "How long finished visits stayed in each room, how full the rooms get, and where people go next."
    )
    TERMS = (
        (
            to_tr("half stay"),
            to_tr("the middle half of those who enter: a quarter stay less, and a quarter more"),
        ),
        (to_tr("Attracts"), to_tr("the share of visits that enter the room")),
        (
            to_tr("Holds"),
            to_tr("its average stay against a typical room's: 0.9× is a tenth shorter, 2.0× twice as long"),
        ),
        (to_tr("Passes"), to_tr("separate stays that are more than a glance, for each visit that made one")),
        (
            to_tr("Peak"),
            to_tr("the fullest moment of an average slot or day; ■ marks one over the room's capacity"),
        ),
        (
            "k, λ",
            to_tr("Weibull shape and scale; with k above 1, the longer people stay the likelier they leave"),
        ),
        ("AIC", to_tr("compares distributions in Fits; one under about +10 fits nearly as well as the best")),
        (to_tr("censored"), to_tr("a visit that the slot's end cut short counts only as at least that long")),
        (to_tr("Of leavers"), to_tr("the share of all who leave a room that go to this one next")),
        (to_tr("4 slots in 5"), to_tr("the shaded range holds four slots, or days, in five")),
    )
    DEFAULT_CSS = """
    StatisticsPage #lead { padding: 0 1; text-style: bold; height: auto; max-height: 4; }
    StatisticsPage #charts { height: 1fr; }
    StatisticsPage Chart { margin: 0 1; }
    StatisticsPage .above Table { height: auto; max-height: 50%; margin-bottom: 1; }
    StatisticsPage .beside { layout: horizontal; }
    StatisticsPage .beside Table { width: 31; }
    StatisticsPage.-wide .beside Table { width: 48; }
    StatisticsPage.-tall #lead { margin: 1 0; }
    StatisticsPage.-tall #charts { max-height: 28; }
    """
    BINDINGS = [
        Binding(
            "v",
            "view",
            to_tr("view"),
            tooltip=to_tr("the next view: rooms, people, flows, returns, fits, enough visits"),
        ),
        Binding(
            "f",
            "fits",
            to_tr("fits"),
            tooltip=to_tr("show the fitted distributions and their parameters, or go back"),
        ),
        Binding(
            "w",
            "compare",
            to_tr("did it work?"),
            tooltip=to_tr("did a change work? Compare the days before and after"),
        ),
    ]

    def action_compare(self) -> None:
        self.app.push_screen(ComparePage())

    def content(self) -> ComposeResult:
        yield ViewBar(list(VIEWS))
        yield Static(id="lead")
        with Container(id="figures"):
            yield Table()
            with Horizontal(id="charts"):
                yield from (Chart() for _ in range(3))

    def show(self, result: Statistics) -> None:
        view, table = self._view(result), self.query_one(Table)
        key = (f"\n{view.key()}" if view.key() else "", Style(color=self.palette.muted, bold=False))
        self.query_one("#lead", Static).update(Text.assemble(view.lead(), key))
        rows = view.rows()
        table.display = rows is not None
        if rows:
            table.show(*rows)
            table.focus()
        self._show_charts(view)

    def table(self, result: Statistics) -> Export:
        return self._view(result).export()

    def note(self) -> str:
        if self.result is None:
            return ""
        sample = self.result["sample"]
        sureness = [sample["headline"]] if sample["needed"] else []
        return " ".join([*sureness, *self.result["notes"]])

    def on_data_table_row_highlighted(self) -> None:
        if self.result is not None:
            self._show_charts(self._view(self.result))

    def on_view_bar_changed(self) -> None:
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_fits(self) -> None:
        bar = self.query_one(ViewBar)
        bar.action_view(0 if bar.current == FITS else list(VIEWS).index(FITS))

    def _view(self, result: Statistics) -> View:
        return VIEWS[self.query_one(ViewBar).current](result, self.plan, self.size.width >= 120)

    def _show_charts(self, view: View) -> None:
        picked = self.query_one(Table).picked
        wanted = view.plots(picked if picked in view.places else MUSEUM)
        plots = [plot for plot in wanted if plot]
        self.query_one("#charts").display = bool(wanted)
        self.query_one("#figures").set_classes(
            "beside" if isinstance(view, People) else "above" if wanted else ""
        )
        for place, chart in enumerate(self.query(Chart)):
            chart.display = place < len(plots)
            if chart.display:
                chart.show(plots[place])
