"""The Forecast screen."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from time import monotonic
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import ContentSwitcher, DataTable, Static

from galleria_console.tui.job_page import JobPage
from galleria_console.tui.screens.forecast.outlook import MUSEUM, Outlook
from galleria_console.tui.screens.forecast.record import RecordView
from galleria_console.tui.screens.forecast.rooms import RoomCharts, room_plot, room_rows
from galleria_console.tui.screens.forecast.stepped_plan import SteppedPlan, plan_key
from galleria_console.tui.screens.forecast.validation import ValidationPage
from galleria_console.tui.screens.forecast.warning_list import WarningList
from galleria_console.tui.screens.forecast.what_if import WhatIfChanges, ask_what_if
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_console.tui.widgets.table import Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.forecasts.jobs import ForecastResult
    from galleria_sim.twin.model import TwinKind, TwinSource

_ROOMS, _PLAN = to_tr("Rooms"), to_tr("Floor plan")
_VIEWS = {_ROOMS: "rooms", _PLAN: "plan", to_tr("Warnings"): "warnings", to_tr("Track record"): "record"}
_MAKER: dict[TwinSource, str] = {
    "measured": to_tr("by {twin}"),
    "published": to_tr("by {twin}, no history"),
    "guessed": to_tr("by {twin}, guessing"),
}
_STALE_ON_OPENING_SECONDS = 60
_STALE_SECONDS = 300
_LEAST_REAL_SECONDS = 15


class ForecastPage(JobPage["ForecastResult"]):
    HEADING = to_tr("Forecast")
    ABOUT = to_tr(
        "The next hour, played out many times from who is in each room now and who is still to come. It "
        "renews itself every five minutes."
    )
    TERMS = (
        (
            to_tr("band"),
            to_tr(
                "The likely range. Nine times in ten, the true number of people falls inside it. It "
                "allows for how sure the figures on screen 1 are, for parties, and for those who carry no "
                "beacon."
            ),
        ),
        (
            to_tr("peak"),
            to_tr(
                "The highest expected figure of the next hour. It is an average of many possible hours, "
                "and single moments go higher: a room with a peak of 14 may well pass 25 for a minute."
            ),
        ),
        (to_tr("chance"), to_tr("That the room is over its capacity at some moment between the two times.")),
        (
            to_tr("40% risk"),
            to_tr("On the floor plan: a chance of 4 in 10 of being over capacity at that minute."),
        ),
        ("?", to_tr("The room's receivers are down, so its band is wide.")),
        (to_tr("a guess"), to_tr("No visit has ended yet, so no chances are given.")),
        (to_tr("If so"), to_tr("The peak with the what-if.")),
        (to_tr("23 without"), to_tr("On the floor plan: 23 people are expected there without the what-if.")),
        (
            to_tr("twin"),
            to_tr("The model of how visitors walk: Galleria's own, or the paper's simpler one (TVMM)."),
        ),
        (to_tr("no change"), to_tr("A rival forecast: every room stays as it is.")),
        (to_tr("the usual"), to_tr("Another rival: the average at this time on earlier days.")),
    )
    DEFAULT_CSS = """
    ForecastPage #views { height: 1; }
    ForecastPage ViewBar { width: 1fr; }
    ForecastPage #maker { width: auto; padding: 0 1; color: $text-muted; }
    ForecastPage ContentSwitcher { height: 1fr; }
    ForecastPage #top-warnings { height: 4; }
    ForecastPage.-tall #top-warnings { height: 7; }
    ForecastPage #band { height: 1; padding: 0 1; color: $text-muted; }
    ForecastPage #left { width: 35; }
    ForecastPage.-wide #left { width: 76; }
    ForecastPage #beside, ForecastPage.-short .key { display: none; }
    ForecastPage.-wide.-tall #beside { display: block; margin-top: 1; }
    ForecastPage.-wide.-tall #left Table { height: auto; max-height: 14; }
    """
    BINDINGS = [
        Binding("v", "view", to_tr("view"), tooltip=to_tr("rooms, floor plan, warnings or track record")),
        Binding(
            "left_square_bracket",
            "step(-5)",
            to_tr("step"),
            key_display="[ ]",
            tooltip=to_tr("move the floor plan by 5 minutes"),
        ),
        Binding("right_square_bracket", "step(5)", show=False),
        Binding(
            "w",
            "what_if",
            to_tr("what if"),
            tooltip=to_tr("try a coach, a held entrance, or a closed room or door"),
        ),
        Binding(
            "t", "twin", to_tr("twin"), tooltip=to_tr("switch between Galleria's twin and the paper's TVMM")
        ),
        Binding("k", "check", to_tr("check"), tooltip=to_tr("set both twins beside the measured visits")),
    ]
    JOB = "forecast"
    DOING = to_tr("Forecasting")
    period = None

    def __init__(self) -> None:
        super().__init__()
        self._kind: TwinKind = "auto"
        self._minutes, self._asked = 15, 0.0
        self._changes: WhatIfChanges = {}

    def content(self) -> ComposeResult:
        with Horizontal(id="views"):
            yield ViewBar(list(_VIEWS))
            yield Static(id="maker")
        with ContentSwitcher(initial="rooms"):
            with Vertical(id="rooms"):
                yield WarningList(id="top-warnings", brief=True)
                with Horizontal():
                    with Vertical(id="left"):
                        yield Table()
                        yield SteppedPlan(self.plan, id="beside")
                    yield RoomCharts()
                yield Static(id="band")
            yield SteppedPlan(self.plan, id="plan", pick=True)
            yield WarningList(id="warnings")
            yield RecordView(id="record")

    def params(self) -> dict[str, object]:
        self._asked = monotonic()
        return {"twin": self._kind, "what_if": self._changes}

    def opened(self) -> None:
        if self.doing is None and self._age() > _STALE_ON_OPENING_SECONDS:
            self.action_run()

    def live_changed(self) -> None:
        due = self.result is not None and self._age() > _STALE_SECONDS
        if due and self.doing is None and monotonic() - self._asked > _LEAST_REAL_SECONDS:
            self.action_run()

    def _age(self) -> float:
        return float("inf") if self.made_at is None else abs(self.link.now - self.made_at)

    def note(self) -> str:
        if self.result is None:
            return ""
        view, basis = self.query_one(ViewBar).current, self.result["twin"]["notes"][0]
        if view == _PLAN and self.has_class("-short"):
            return plan_key(Outlook(self.plan, self.result))
        return basis

    def show(self, result: ForecastResult) -> None:
        outlook, twin = Outlook(self.plan, result), result["twin"]
        self.query_one("#maker", Static).update(Text(tr(_MAKER[twin["source"]], twin=twin["name"])))
        unheard = {room for room, state in self.link.live["rooms"].items() if state["uncertain"]}
        self.query_one(Table).show(*room_rows(outlook, self.palette, self.has_class("-wide"), unheard))
        self._show_key(bool(unheard), result["people_per_beacon"] != 1)
        self._show_charts(outlook)
        for warnings in self.query(WarningList):
            warnings.show(outlook)
        for floor in self.query(SteppedPlan):
            floor.show(outlook, self._minutes)
        self.query_one(RecordView).show(self.plan, result["record"])

    def _show_key(self, some_unheard: bool, some_untracked: bool) -> None:
        said = [tr("? marks a room whose receivers are down: its figures are less sure.")] * some_unheard
        said += [tr("Bands are for the true number of people, with or without a beacon.")] * some_untracked
        line = self.query_one("#band", Static)
        line.update(" ".join(said if self.has_class("-wide") else said[:1]))
        line.display = bool(said)

    def _show_charts(self, outlook: Outlook) -> None:
        places, picked = outlook.places(), self.query_one(Table).picked or MUSEUM
        position = places.index(picked) if picked in places else 0
        self.query_one(RoomCharts).show(
            lambda place: room_plot(outlook, places[place]), len(places), position
        )

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        if self.result is not None:
            self._show_charts(Outlook(self.plan, self.result))

    def on_view_bar_changed(self, event: ViewBar.Changed) -> None:
        view = self.query_one(ContentSwitcher).current = _VIEWS[self.query_one(ViewBar).current]
        self.set_focus(None)
        self.repaint_bars()
        self.call_after_refresh(self.focus_next, f"#{view} *, #{view}")

    def on_floor_plan_opened(self, event: FloorPlan.Opened) -> None:
        if self.result is not None:
            self.query_one(Table).move_cursor(row=Outlook(self.plan, self.result).places().index(event.room))
            self.query_one(ViewBar).action_view(0)

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_step(self, minutes: int) -> None:
        bar = self.query_one(ViewBar)
        beside = bar.current == _ROOMS and self.has_class("-wide", "-tall")
        if bar.current == _PLAN or beside:
            self._minutes = min(60, max(5, self._minutes + minutes))
            self.redraw()
        else:
            bar.action_view(list(_VIEWS).index(_PLAN))

    def action_twin(self) -> None:
        self._kind = "tvmm" if self._kind == "auto" else "auto"
        self.action_run()

    def action_check(self) -> None:
        self.app.push_screen(ValidationPage())

    def action_what_if(self) -> None:
        async def choose() -> None:
            changes = await ask_what_if(self, self._changes)
            if changes is not None:
                self._changes = changes
                self.action_run()

        self.work(choose)

    def table(self, result: ForecastResult) -> tuple[Sequence[str], Iterable[Sequence[str | float | None]]]:
        cases = [case for case in (result, result.get("changed")) if case]
        return ("at", "what_if", "room", "minutes", "mean", "low", "high"), (
            (case["at"], case["what_if"], room, point["minutes"], point["mean"], point["low"], point["high"])
            for case in cases
            for room, points in case["rooms"].items()
            for point in points
        )
