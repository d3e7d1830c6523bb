from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from galleria_console.tui.advising_page import AdvisingPage
from galleria_console.tui.screens.home.charted_plan import ChartedPlan
from galleria_console.tui.screens.home.entries import count_room, note_party
from galleria_console.tui.screens.home.half_hours import HalfHours
from galleria_console.tui.screens.home.room import RoomPage, describe
from galleria_console.tui.screens.home.room_chart import titled_plot
from galleria_console.tui.screens.home.summary import Summary
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.floor_plan import FloorPlan, Mark
from galleria_console.wording.words import margin
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.live.replies import LiveRoom

_CELLS_FOR_A_CHART = 400
"""With less of the screen for each room than this, few rooms have space for a chart of their own."""


class HomePage(AdvisingPage):
    DEFAULT_CSS = """
    HomePage Summary { width: 22; padding: 0 1; }
    HomePage.-wide FloorPlan { padding: 1 1 0 2; }
    HomePage.-wide Summary { width: 42; padding: 1 2 0 1; }
    HomePage Chart { display: none; height: 11; padding: 1 2 0 2; }
    """
    MARKS_STALE = True
    HEADING = to_tr("Floor plan")
    ABOUT = to_tr(
        "Who is in which room now. Each room shows people / capacity. Only some visitors carry a beacon, so "
        "people are estimated from the beacons, from any gate and door counts, and from what is usual. "
        "Enter opens a room, and says what its figure rests on."
    )
    TERMS = (
        (to_tr("○ fine"), to_tr("under 70% of the room's capacity, or a room with no capacity set")),
        (to_tr("● busy"), to_tr("70% of its capacity or more")),
        (to_tr("▲ near capacity"), to_tr("90% or more")),
        (to_tr("■ over capacity"), to_tr("more people than its capacity")),
        (
            to_tr("? uncertain"),
            to_tr("its receivers or counters are down: it may hold more people than shown"),
        ),
        ("↑ → ↓", to_tr("filling, steady, emptying: the latest clear change in the last three minutes")),
        ("±8", to_tr("how sure the figure is: nine times in ten, the true number is within 8 of it")),
        (to_tr("70% chance"), to_tr("how likely it is that the room is over its capacity")),
        (to_tr("likely 30–55"), to_tr("the true number lies in this range nine times in ten")),
        (to_tr("not yet in"), to_tr("heard at the desk or the door, but not yet in a gallery")),
        (to_tr("have left"), to_tr("ended the visit at an exit")),
        (to_tr("signal lost"), to_tr("last heard in a gallery, and silent since: may still be inside")),
        (
            to_tr("forecast"),
            to_tr("on a large screen: the dots are what is expected, and the shade is the likely range"),
        ),
        ("≡  ⇧", to_tr("stairs, and an entrance; a gap in a wall is a door")),
        (to_tr("STALE"), to_tr("no new figures are coming, and the picture is the last one known")),
        (to_tr("SIMULATED"), to_tr("the visitors are made up; REPLAY is a recording")),
    )
    CHANGES = ("count_room", "note_party")
    BINDINGS = [
        Binding(
            "g",
            "count_room",
            to_tr("count"),
            tooltip=to_tr("type how many people a guard has counted in the picked room"),
        ),
        Binding(
            "n",
            "note_party",
            show=False,
            tooltip=to_tr("note the size of a party that takes a beacon: n, then a digit"),
        ),
    ]

    def body(self) -> ComposeResult:
        self._half_hours = HalfHours(self.link)
        with Horizontal():
            with Vertical():
                yield ChartedPlan(self.plan)
                yield Chart()
            yield Summary(self.link)

    def redraw(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        stale, has_beacons = self.link.stale_for is not None, bool(self.plan.receivers)
        marks = {room: _mark(state, stale, has_beacons) for room, state in self.link.live["rooms"].items()}
        large = self.has_class("-wide", "-tall")
        floor, chart = self.query_one(ChartedPlan), self.query_one(Chart)
        floor.show_with_charts(marks, self._half_hours if large else None)
        self.query_one(Summary).show(explains_charts=large)
        chart.display = large and self.size.area < _CELLS_FOR_A_CHART * len(marks)
        if chart.display:
            name = self.plan.name_of(self.plan.index[floor.picked])
            chart.show(titled_plot(self._half_hours.of(floor.picked), name))
        if large and self._half_hours.is_due:
            self.poll(self._load_half_hours)

    def note(self) -> str:
        room = self.query_one(FloorPlan).picked
        name = self.plan.name_of(self.plan.index[room])
        return f"{name}: {describe(self.link.live['rooms'][room], self.plan)}"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "note_party" or bool(self.plan.receivers)

    def action_count_room(self) -> None:
        room = self.plan.rooms[self.plan.index[self.query_one(FloorPlan).picked]]
        if self.may_change():
            self.work(partial(count_room, self, room))

    def action_note_party(self) -> None:
        if self.may_change():
            self.work(partial(note_party, self), "party")

    def on_floor_plan_picked(self) -> None:
        self.repaint_bars()
        self.live_changed()

    def on_floor_plan_opened(self, event: FloorPlan.Opened) -> None:
        self.app.push_screen(RoomPage(event.room))

    async def _load_half_hours(self) -> None:
        await self._half_hours.load()
        self.live_changed()


def _mark(state: LiveRoom, stale: bool, has_beacons: bool) -> Mark:
    trend = None if state["uncertain"] or stale else state["trend"]
    detail = tr_n("{n:,} beacon", "{n:,} beacons", state["beacons"]) if has_beacons else ""
    mark = Mark.of_level(state["level"], state["people"], state["capacity"], trend, detail)
    mark = replace(mark, margin=margin(state["people"], state["low"], state["high"]))
    if state["uncertain"]:
        mark = mark.in_doubt(tr("receiver down") if has_beacons else tr("counts missing"))
    return replace(mark, colour="muted", detail=tr("stale"), margin="") if stale else mark
