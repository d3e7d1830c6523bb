"""The patterns of a period, with the cut, the metric and the linkage on keys."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from galleria_console.tui.own_keys_page import OwnKeysPage
from galleria_console.tui.screens.patterns import leads, saving, views
from galleria_console.tui.screens.patterns.strips import Strips
from galleria_console.tui.screens.patterns.views import COMPANIONS, CUT, HABITS, LIST, ROUTE, VIEWS
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_console.tui.widgets.table import Export, Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_analytics.patterns.space import Metric
    from galleria_analytics.patterns.tree import Linkage
    from galleria_collector.features.patterns.jobs import PatternsWithCuts

METRICS: tuple[Metric, ...] = ("route", "timed", "rooms")
LINKAGES: tuple[Linkage, ...] = ("centroid", "complete", "single")


class PatternsPage(OwnKeysPage["PatternsWithCuts"]):
    HEADING = to_tr("Patterns")
    JOB = "patterns"
    DOING = to_tr("Finding patterns")
    ABOUT = to_tr(
        "The typical ways through the museum, each with its share of the visits. "
        "In a bar, each room is a numbered block, as long as the stay in it."
    )
    TERMS = (
        (to_tr("┊ in a bar"), to_tr("a stay that is too brief to show its room's number")),
        (
            to_tr("Route"),
            to_tr("the picked pattern on the floor plan: rooms are entered 1st, 2nd… from ▶ to ■"),
        ),
        (
            to_tr("by route"),
            to_tr("visits are alike when they take the rooms in the same order, at any pace"),
        ),
        (to_tr("by timing"), to_tr("visits are alike when they are in the same room at the same minute")),
        (
            to_tr("by rooms"),
            to_tr("visits are alike when they share rooms; chosen where people follow no fixed routes"),
        ),
        (
            to_tr("62% alike"),
            to_tr("a visit and its pattern's route have 62% of their rooms in common, on average"),
        ),
        (
            to_tr("How many"),
            to_tr("how finely visits are sorted; best where the line of patterns runs level"),
        ),
        (to_tr("Companions"), to_tr("tracked visitors who moved together at the same time")),
        (
            to_tr("Habits"),
            to_tr("the share of each saved pattern: when it was saved, and among these visits"),
        ),
    )
    DEFAULT_CSS = """
    PatternsPage #lead { padding: 0 1; text-style: bold; height: auto; max-height: 6; }
    PatternsPage.-tall #lead { margin: 1 0; }
    PatternsPage #side { width: 1fr; }
    PatternsPage #side.beside { width: 64; }
    PatternsPage #side.beside FloorPlan { height: 2fr; }
    PatternsPage Chart { margin: 0 1; max-height: 28; }
    """
    FIRST_KEYS = ("v", "enter", "d", "s", "left_square_bracket", "m")
    CHANGES = ("save",)
    BINDINGS = [
        Binding(
            "v",
            "view",
            to_tr("view"),
            tooltip=to_tr("the next view: patterns, route, how many, companions, habits"),
        ),
        Binding(
            "enter",
            "route",
            to_tr("route"),
            tooltip=to_tr("show the picked pattern on the floor plan, or go back"),
        ),
        Binding(
            "left_square_bracket",
            "cut(-1)",
            to_tr("fewer/more"),
            key_display="[ ]",
            tooltip=to_tr("fewer or more patterns"),
        ),
        Binding("right_square_bracket", "cut(1)", show=False),
        Binding(
            "m",
            "metric",
            to_tr("group by"),
            tooltip=to_tr("group the visits by route, by timing, or by their rooms"),
        ),
        Binding(
            "s", "save", to_tr("save"), tooltip=to_tr("save these patterns, to tell later when habits shift")
        ),
        Binding(
            "o",
            "open",
            to_tr("saved"),
            tooltip=to_tr("compare with another saved set of patterns, or delete one"),
        ),
        Binding(
            "l",
            "linkage",
            to_tr("method"),
            tooltip=to_tr("for experts: join groups by their typical, farthest or nearest visits"),
        ),
        Binding("up", "step(-1)", to_tr("pick"), key_display="↑↓", tooltip=to_tr("pick a pattern")),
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
        if view in (COMPANIONS, HABITS):
            rows = views.companion_rows if view == COMPANIONS else views.habit_rows
            self.query_one(Table).show(*rows(result, self.size.width))
        self.query_one("#lead", Static).update(Text(leads.lead(view, result, cut, entry)))

    def table(self, result: PatternsWithCuts) -> Export:
        return views.export(result, result["cuts"][self._cut], self.query_one(ViewBar).current)

    def note(self) -> str:
        if self.result is None:
            return ""
        if self.query_one(ViewBar).current == ROUTE:
            return tr("1st, 2nd…: the order of the rooms, from ▶ to ■. Esc goes back to the list.")
        return " ".join([leads.method(self.result), *reversed(self.result["notes"])])

    def on_view_bar_changed(self) -> None:
        self.redraw()
        self.repaint_bars()

    def action_back(self) -> None:
        if self.doing is None and self.query_one(ViewBar).current == ROUTE:
            self.action_route()
        else:
            super().action_back()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_route(self) -> None:
        bar = self.query_one(ViewBar)
        bar.action_view(VIEWS.index(LIST if bar.current == ROUTE else ROUTE))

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
            self.tell(
                tr("No more patterns are on offer.") if step > 0 else tr("No fewer patterns are on offer.")
            )

    def action_metric(self) -> None:
        current = self._metric or (self.result["metric"] if self.result else "route")
        self._metric = METRICS[(METRICS.index(current) + 1) % len(METRICS)]
        self.action_run()

    def action_linkage(self) -> None:
        if self._metric == "rooms":
            self.tell(tr("Grouping by rooms has only one method. Press m to group in another way."))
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
            self.query_one(ViewBar).action_view(VIEWS.index(HABITS))
            self.action_run()

    def _arrange(self, view: str) -> None:
        together = view == LIST and self.size.width >= 140 and self.size.height >= 36
        table, side = self.query_one(Table), self.query_one("#side")
        self.query_one(Strips).display = view == LIST
        self.query_one(FloorPlan).display = view == ROUTE or together
        self.query_one(Chart).display = view == CUT or together
        table.display = view in (COMPANIONS, HABITS)
        side.display = view != LIST or together
        side.set_class(together, "beside")
        self.set_focus(table if table.display else None)
