"""One room: its last hour, and who has been there how long."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.client import Client
from galleria_console.tui.page import Page
from galleria_console.tui.screens.home.entries import count_room
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_console.tui.widgets.table import Table
from galleria_console.wording.words import (
    LEVELS,
    TRENDS,
    clock,
    counted,
    duration,
    evidence,
    likely,
    people,
    seconds,
)
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.history.routes import RoomDetail
    from galleria_collector.live.replies import LiveRoom

_WORTH_SAYING = 0.06


class RoomPage(Page):
    DEFAULT_CSS = """
    RoomPage #body { padding: 0 1; }
    RoomPage #basis { margin-bottom: 1; color: $text-muted; }
    RoomPage Chart { height: 3fr; }
    RoomPage Table { height: 2fr; margin-top: 1; }
    """
    HEADING = "Room"
    ABOUT = "What this room's figure rests on, its last hour, and the beacons in it now, longest there first."
    TERMS = (
        (
            "earlier visits",
            "where people usually are so long after coming in; it places those with no beacon",
        ),
        ("parties noted", "how many people went with each beacon when it was handed out"),
    )
    CHANGES = ("count_room",)
    BINDINGS = [Binding("g", "count_room", "count", tooltip="type how many people a guard has counted here")]

    def __init__(self, room: str) -> None:
        super().__init__()
        self._room = self.plan.rooms[self.plan.index[room]]

    def body(self) -> ComposeResult:
        yield Static(id="lead")
        yield Static(id="basis")
        yield Chart()
        yield Table()

    def heading(self) -> str:
        return self._room.name

    def on_mount(self) -> None:
        self.query_one(Table).display = bool(self.plan.receivers)

    def action_count_room(self) -> None:
        if self.may_change():
            self.work(partial(count_room, self, self._room))

    def note(self) -> str:
        if not self.plan.receivers:
            return "Head counts (h) shows how the door counters are."
        down = set(self.link.live["receivers"]["down"])
        named = [f"{name} (down)" if name in down else name for name in self._room.receivers]
        return f"Receivers: {', '.join(named)}" if named else "No receiver of its own: heard from next door."

    def redraw(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        state = self.link.live["rooms"][self._room.id]
        lead = Text(
            f"{LEVELS[state['level']][0]} {describe(state, self.plan)}",
            f"bold {self.palette.named(state['level'])}",
        )
        if self.link.stale_for is not None:
            lead = Text(f"Stale. At {clock(self.plan, self.link.now)}: {describe(state, self.plan)}", "bold")
        self.query_one("#lead", Static).update(lead)
        self.poll(self._load)

    async def _load(self) -> None:
        history = await room_history(self.client, self._room.id)
        self.query_one("#basis", Static).update(Text(_rests_on(history, self.plan)))
        self.query_one(Chart).show(history_plot(self.plan, history, "The last hour"))
        rows = {
            each["beacon"]: (
                duration(self.link.now - seconds(each["since"])),
                clock(self.plan, each["since"]),
                each["beacon"],
            )
            for each in history["present"]
        }
        nobody = {"": ("", "", "No beacon is tracked here now.")}
        self.query_one(Table).show((">Here for", "Since", "Beacon"), rows or nobody)


async def room_history(client: Client, room: str) -> RoomDetail:
    history: RoomDetail = await client.get(f"/v1/rooms/{quote(room, safe='')}")
    return history


def history_plot(plan: Plan, room: RoomDetail, title: str) -> Plot:
    times = [seconds(at) for at in room["history"]["times"]]
    rules = [Rule(f"capacity {room['capacity']}", room["capacity"])] if room["capacity"] else []
    series = [Series("people", times, room["history"]["people"])]
    low, high = room["history"].get("low"), room["history"].get("high")
    bands = [Band("likely", times, low, high)] if low and high and low != high else []
    return Plot(title, series, bands, rules=rules, x_format=partial(clock, plan), x_step=300)


def describe(state: LiveRoom, plan: Plan) -> str:
    beacons, band = (
        counted(state["beacons"], "beacon") if plan.receivers else "",
        likely(state["low"], state["high"]),
    )
    if state["uncertain"]:
        down = "its receivers are down" if plan.receivers else "some door counts are missing"
        return f"uncertain, {down}. {band.capitalize() or f'{beacons} last placed here'}."
    level = f"{LEVELS[state['level']][1]}, " if state["capacity"] else ""
    # An older collector gives no chance.
    if _WORTH_SAYING <= (chance := state.get("over", 0.0)) <= 1 - _WORTH_SAYING:
        level, beacons = f"{round(chance, 1):.0%} chance over capacity, ", ""
    basis = ", ".join(filter(None, (band, beacons)))
    return f"{people(state['people'])}{f' ({basis})' if basis else ''}, {level}{TRENDS[state['trend']][1]}"


def _rests_on(room: RoomDetail, plan: Plan) -> str:
    counted_at = f" at {clock(plan, at)}" if (at := room.get("counted_at")) else ""
    return f"From {evidence(sources)}{counted_at}." if (sources := room.get("rests_on")) else ""
