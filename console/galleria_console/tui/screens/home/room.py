"""One room: its last hour, and who has been there how long."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from galleria_console.client import Client
from galleria_console.tui.page import Page
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.plot import Plot, Rule, Series
from galleria_console.tui.widgets.table import Table
from galleria_console.wording.words import LEVELS, TRENDS, clock, counted, duration, likely, people, seconds
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.history.routes import RoomDetail
    from galleria_collector.live.replies import LiveRoom


class RoomPage(Page):
    DEFAULT_CSS = """
    RoomPage #body { padding: 0 1; }
    RoomPage #lead { margin-bottom: 1; }
    RoomPage Chart { height: 3fr; }
    RoomPage Table { height: 2fr; margin-top: 1; }
    """
    HEADING = "Room"
    ABOUT = "This room over the last hour, and the beacons in it now, longest there first."

    def __init__(self, room: str) -> None:
        super().__init__()
        self._room = self.plan.rooms[self.plan.index[room]]

    def body(self) -> ComposeResult:
        yield Static(id="lead")
        yield Chart()
        yield Table()

    def heading(self) -> str:
        return self._room.name

    def note(self) -> str:
        down = set(self.link.live["receivers"]["down"])
        named = [f"{name} (down)" if name in down else name for name in self._room.receivers]
        return f"Receivers: {', '.join(named)}" if named else "No receiver of its own: heard from next door."

    def redraw(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        state = self.link.live["rooms"][self._room.id]
        lead = Text(
            f"{LEVELS[state['level']][0]} {describe(state)}", f"bold {self.palette.named(state['level'])}"
        )
        if self.link.stale_for is not None:
            lead = Text(f"Stale. At {clock(self.plan, self.link.now)}: {describe(state)}", "bold")
        self.query_one("#lead", Static).update(lead)
        self.poll(self._load)

    async def _load(self) -> None:
        history = await room_history(self.client, self._room.id)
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
    return Plot(title, series, rules=rules, x_format=partial(clock, plan), x_step=300)


def describe(state: LiveRoom) -> str:
    beacons = counted(state["beacons"], "beacon")
    if state["uncertain"]:
        return f"uncertain, its receivers are down. {beacons} last placed here."
    level = f"{LEVELS[state['level']][1]}, " if state["capacity"] else ""
    basis = ", ".join(filter(None, (likely(state["low"], state["high"]), beacons)))
    return f"{people(state['people'])} ({basis}), {level}{TRENDS[state['trend']][1]}"
