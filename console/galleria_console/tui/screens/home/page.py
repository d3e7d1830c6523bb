from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from galleria_console.tui.advising_page import AdvisingPage
from galleria_console.tui.screens.home.entries import count_room, note_party
from galleria_console.tui.screens.home.room import RoomPage, describe, history_plot, room_history
from galleria_console.tui.screens.home.summary import Summary
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.floor_plan import FloorPlan, Mark
from galleria_console.wording.words import LEVELS, TRENDS, counted, margin

if TYPE_CHECKING:
    from galleria_collector.live.replies import LiveRoom


class HomePage(AdvisingPage):
    DEFAULT_CSS = """
    HomePage Summary { width: 22; padding: 0 1; }
    HomePage.-wide FloorPlan { padding: 1 1 0 2; }
    HomePage.-wide Summary { width: 42; padding: 1 2 0 1; }
    HomePage Chart { display: none; height: 11; padding: 1 2 0 2; }
    HomePage Chart.-faded { opacity: 60%; }
    HomePage.-wide.-tall Chart { display: block; }
    """
    MARKS_STALE = True
    HEADING = "Floor plan"
    ABOUT = (
        "Who is in which room now. Each room shows people / capacity. Only some visitors carry a beacon, so "
        "people are estimated from the beacons, from any gate and door counts, and from what is usual. "
        "Enter opens a room, and says what its figure rests on."
    )
    TERMS = (
        (" ".join(LEVELS["ok"]), "under 70% of the room's capacity, or a room with no capacity set"),
        (" ".join(LEVELS["busy"]), "70% of its capacity or more"),
        (" ".join(LEVELS["near"]), "90% or more"),
        (" ".join(LEVELS["over"]), "more people than its capacity"),
        (
            " ".join(LEVELS["unknown"]),
            "its receivers or counters are down: it may hold more people than shown",
        ),
        ("↑ → ↓", ", ".join(TRENDS[way][1] for way in (1, 0, -1)) + " over the last three minutes"),
        ("±8", "how sure the figure is: nine times in ten, the true number is within 8 of it"),
        ("70% chance", "how likely it is that the room is over its capacity"),
        ("likely 30–55", "the true number lies in this range nine times in ten"),
        ("not yet in", "heard at the desk or the door, but not yet in a gallery"),
        ("left", "ended the visit at an exit"),
        ("signal lost", "last heard in a gallery, and silent since: may still be inside"),
        ("≡  ⇧", "stairs, and an entrance; a gap in a wall is a door"),
        ("STALE", "no new figures are coming, and the picture is the last one known"),
        ("SIMULATED", "the visitors are made up; REPLAY is a recording"),
    )
    CHANGES = ("count_room", "note_party")
    BINDINGS = [
        Binding(
            "g", "count_room", "count", tooltip="type how many people a guard has counted in the picked room"
        ),
        Binding(
            "n",
            "note_party",
            show=False,
            tooltip="note the size of a party that takes a beacon: n, then a digit",
        ),
    ]

    _history_minute: tuple[str, int] | None = None

    def body(self) -> ComposeResult:
        with Horizontal():
            with Vertical():
                yield FloorPlan(self.plan, pick=True)
                yield Chart()
            yield Summary(self.link)

    def redraw(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        stale = self.link.stale_for is not None
        floor = self.query_one(FloorPlan)
        floor.show(
            {
                room: _mark(state, stale, bool(self.plan.receivers))
                for room, state in self.link.live["rooms"].items()
            }
        )
        self.query_one(Summary).repaint()
        self.query_one(Chart).set_class(stale, "-faded")
        if self.query_one(Chart).display and self._history_minute != (floor.picked, self.link.now // 60):
            self.poll(self._load_history)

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

    async def _load_history(self) -> None:
        room, minute = self.query_one(FloorPlan).picked, int(self.link.now // 60)
        history = await room_history(self.client, room)
        self._history_minute = (room, minute)
        self.query_one(Chart).show(history_plot(self.plan, history, f"{history['name']}: the last hour"))


def _mark(state: LiveRoom, stale: bool, has_beacons: bool) -> Mark:
    trend = None if state["uncertain"] or stale else state["trend"]
    detail = counted(state["beacons"], "beacon") if has_beacons else ""
    mark = Mark.of_level(state["level"], state["people"], state["capacity"], trend, detail)
    mark = replace(mark, margin=margin(state["people"], state["low"], state["high"]))
    if state["uncertain"]:
        mark = mark.in_doubt("receiver down" if has_beacons else "counts missing")
    return Mark(mark.figure, mark.sign, "muted", "stale") if stale else mark
