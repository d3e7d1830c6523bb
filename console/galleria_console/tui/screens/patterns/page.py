"""The patterns of a period, with the cut, the metric and the linkage on keys."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from galleria_console.tui.job_page import JobPage
from galleria_console.tui.screens.patterns import saving, views
from galleria_console.tui.screens.patterns.strips import Strips
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_console.tui.widgets.table import Export, Table
from galleria_console.tui.widgets.view_bar import ViewBar

if TYPE_CHECKING:
    from galleria_analytics.patterns.space import Metric
    from galleria_analytics.patterns.tree import Linkage
    from galleria_collector.features.patterns.jobs import PatternsWithCuts

VIEWS = ("Patterns", "Route", "Cut", "Companions", "Habits")
METRICS: tuple[Metric, ...] = ("route", "timed", "rooms")
LINKAGES: tuple[Linkage, ...] = ("centroid", "complete", "single")


class PatternsPage(JobPage["PatternsWithCuts"]):
    HEADING = "Patterns"
    JOB = "patterns"
    DOING = "Finding patterns"
    ABOUT = "The typical ways through the museum. In a strip, each room is as long as the stay in it."
    TERMS = (
        ("Route", "the picked pattern on the floor plan: rooms are entered 1st, 2nd… from ▶ to ■"),
        ("by route", "visits are alike when they take the rooms in the same order, at any pace"),
        ("by timing", "visits are alike when they are in the same room at the same minute"),
        ("by rooms", "visits are alike when they share rooms; chosen where people follow no fixed routes"),
        ("62% alike", "a visit and its pattern's route have 62% of their rooms in common, on average"),
        ("Cut", "how finely visits are sorted; it is suggested where the number of patterns holds still"),
        ("linkage", "how two groups are compared: by their typical, farthest or nearest visits"),
        ("Companions", "tracked visitors who moved together at the same time"),
        ("Habits", "these visits, sorted into patterns that were saved earlier"),
    )
    DEFAULT_CSS = """
    PatternsPage #lead { padding: 0 1; text-style: bold; height: auto; max-height: 3; }
    PatternsPage #lead.one-line { text-wrap: nowrap; text-overflow: ellipsis; }
    PatternsPage.-tall #lead { margin: 1 0; }
    PatternsPage #side { width: 1fr; }
    PatternsPage #side.beside { width: 64; }
    PatternsPage #side.beside FloorPlan { height: 2fr; }
    PatternsPage Chart { margin: 0 1; max-height: 28; }
    """
    CHANGES = ("save",)
    BINDINGS = [
        Binding("v", "view", "view", tooltip="the next view: patterns, route, cut, companions, habits"),
        Binding("enter", "route", "route", tooltip="show the picked pattern on the floor plan, or go back"),
        Binding("left_square_bracket", "cut(-1)", "cut", key_display="[ ]", tooltip="fewer or more patterns"),
        Binding("right_square_bracket", "cut(1)", show=False),
        Binding(
            "m", "metric", "metric", tooltip="compare visits by route, minute by minute, or by their rooms"
        ),
        Binding("s", "save", "save", tooltip="save these patterns, to tell later when habits shift"),
        Binding("o", "open", "saved", tooltip="compare with another saved set of patterns, or delete one"),
        Binding("l", "linkage", "linkage", tooltip="the next linkage: centroid, complete, single"),
        Binding("up", "step(-1)", show=False),
        Binding("down", "step(1)", show=False),
    ]

    _metric: Metric | None = None
    _linkage = LINKAGES[0]
    _against: str | None = None
    _asked: saving.Params = {}
    _shown: PatternsWithCuts | None = None
    _shown_for: saving.Params = {}
    _cut = _picked = 0

    def content(self) -> ComposeResult:
        yield ViewBar(VIEWS)
        yield Static(id="lead")
        with Horizontal():
            yield Strips(self.plan)
            with Vertical(id="side"):
                yield FloorPlan(self.plan)
                yield Chart()
                yield Table()

    def params(self) -> saving.Params:
        self._asked = super().params() | {"metric": self._metric, "linkage": self._linkage}
        return self._asked | {"against": self._against}

    def show(self, result: PatternsWithCuts) -> None:
        if result is not self._shown:
            self._shown, self._shown_for, self._picked = result, self._asked, 0
            self._cut = [cut["clusters"] for cut in result["cuts"]].index(result["cut"]["clusters"])
        cut, view = result["cuts"][self._cut], self.query_one(ViewBar).current
        entries = views.entries(result, cut)
        self._picked = max(0, min(self._picked, len(entries) - 1))
        entry = entries[self._picked]
        self._arrange(view)
        self.query_one(Strips).show(entries, self._picked)
        self.query_one(FloorPlan).show(views.route_marks(entry.portrait))
        self.query_one(Chart).show(views.cut_plot(result, cut))
        if view in ("Companions", "Habits"):
            rows = views.companion_rows if view == "Companions" else views.habit_rows
            self.query_one(Table).show(*rows(result, self.size.width))
        lead = {
            "Route": views.route_lead(entry, self.size.width - 2),
            "Companions": views.companions_lead(result),
            "Habits": views.habits_lead(result),
        }.get(view) or views.patterns_lead(result, cut)
        self.query_one("#lead", Static).update(Text(lead))

    def table(self, result: PatternsWithCuts) -> Export:
        return views.export(result, result["cuts"][self._cut], self.query_one(ViewBar).current)

    def note(self) -> str:
        if self.result is None:
            return ""
        if self.query_one(ViewBar).current == "Route":
            return "1st, 2nd…: the order of the rooms, from ▶ to ■. Esc goes back to the list."
        metric, linkage = self.result["metric"], f"{self.result['linkage']} linkage"
        how = {"route": f"route, {linkage}", "timed": f"timing, {linkage}", "rooms": "rooms"}[metric]
        return " ".join([f"By {how}.", *reversed(self.result["notes"])])

    def on_view_bar_changed(self) -> None:
        self.redraw()
        self.repaint_bars()

    def action_back(self) -> None:
        if self.doing is None and self.query_one(ViewBar).current == "Route":
            self.action_route()
        else:
            super().action_back()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_route(self) -> None:
        bar = self.query_one(ViewBar)
        bar.action_view(VIEWS.index("Patterns" if bar.current == "Route" else "Route"))

    def action_pick(self, place: int) -> None:
        self._picked = place
        self.redraw()

    def action_step(self, step: int) -> None:
        self.action_pick(self._picked + step)

    def action_cut(self, step: int) -> None:
        if self.result is None:
            return
        if 0 <= self._cut + step < len(self.result["cuts"]):
            self._cut += step
            self.redraw()
        else:
            self.tell(f"That is the {'finest' if step > 0 else 'coarsest'} cut on offer.")

    def action_metric(self) -> None:
        current = self._metric or (self.result["metric"] if self.result else "route")
        self._metric = METRICS[(METRICS.index(current) + 1) % len(METRICS)]
        self.action_run()

    def action_linkage(self) -> None:
        if self._metric == "rooms":
            self.tell("Patterns by rooms have no linkage. Press m for another metric.")
            return
        self._linkage = LINKAGES[(LINKAGES.index(self._linkage) + 1) % len(LINKAGES)]
        self.action_run()

    def action_save(self) -> None:
        if self.result is not None and self.may_change():
            shown = self._shown_for | {"clusters": self.result["cuts"][self._cut]["clusters"]}
            self.work(lambda: self._compare_with(saving.save(self, shown)), "saved")

    def action_open(self) -> None:
        self.work(lambda: self._compare_with(saving.choose(self)), "saved")

    async def _compare_with(self, choice: saving.Choice) -> None:
        if (name := await choice) is not None:
            self._against = name or None
            self.query_one(ViewBar).action_view(VIEWS.index("Habits"))
            self.action_run()

    def _arrange(self, view: str) -> None:
        together = view == "Patterns" and self.size.width >= 140 and self.size.height >= 36
        table, side = self.query_one(Table), self.query_one("#side")
        self.query_one(Strips).display = view == "Patterns"
        self.query_one(FloorPlan).display = view == "Route" or together
        self.query_one(Chart).display = view == "Cut" or together
        table.display = view in ("Companions", "Habits")
        side.display = view != "Patterns" or together
        side.set_class(together, "beside")
        self.query_one("#lead").set_class(view == "Route", "one-line")
        self.set_focus(table if table.display else None)
