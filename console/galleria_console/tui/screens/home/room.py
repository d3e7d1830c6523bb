"""One room: its last hour, and who has been there how long."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.page import Page
from galleria_console.tui.screens.home.entries import count_room
from galleria_console.tui.widgets.chart import Chart
from galleria_console.tui.widgets.plot import Band, Plot, Rule, Series
from galleria_console.tui.widgets.table import Table
from galleria_console.wording.words import (
    LEVELS,
    TRENDS,
    clock,
    duration,
    evidence,
    likely,
    people,
    seconds,
)
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n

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
    HEADING = to_tr("Room")
    ABOUT = to_tr(
        "What this room's figure rests on, its last hour, and the beacons in it now, longest there first."
    )
    TERMS = (
        (
            to_tr("earlier visits"),
            to_tr("where people usually are so long after coming in; it places those with no beacon"),
        ),
        (to_tr("parties noted"), to_tr("how many people went with each beacon when it was handed out")),
    )
    CHANGES = ("count_room",)
    BINDINGS = [
        Binding(
            "g", "count_room", to_tr("count"), tooltip=to_tr("type how many people a guard has counted here")
        )
    ]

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
            return tr("Head counts (h) shows how the door counters are.")
        down = set(self.link.live["receivers"]["down"])
        named = [
            tr("{receiver} (down)", receiver=name) if name in down else name for name in self._room.receivers
        ]
        return (
            tr("Receivers: {names}", names=", ".join(named))
            if named
            else tr("No receiver of its own: heard from next door.")
        )

    def redraw(self) -> None:
        self.live_changed()

    def live_changed(self) -> None:
        state = self.link.live["rooms"][self._room.id]
        lead = Text(
            f"{LEVELS[state['level']][0]} {describe(state, self.plan)}",
            f"bold {self.palette.named(state['level'])}",
        )
        if self.link.stale_for is not None:
            lead = Text(
                tr(
                    "Stale. At {time}: {state}",
                    time=clock(self.plan, self.link.now),
                    state=describe(state, self.plan),
                ),
                "bold",
            )
        self.query_one("#lead", Static).update(lead)
        self.poll(self._load)

    async def _load(self) -> None:
        history: RoomDetail = await self.client.get(f"/v1/rooms/{quote(self._room.id, safe='')}")
        self.query_one("#basis", Static).update(Text(_rests_on(history, self.plan)))
        self.query_one(Chart).show(_last_hour(self.plan, history))
        rows = {
            each["beacon"]: (
                duration(self.link.now - seconds(each["since"])),
                clock(self.plan, each["since"]),
                each["beacon"],
            )
            for each in history["present"]
        }
        nobody = {"": ("", "", tr("No beacon is tracked here now."))}
        self.query_one(Table).show((">" + tr("Here for"), tr("Since"), tr("Beacon")), rows or nobody)


def _last_hour(plan: Plan, room: RoomDetail) -> Plot:
    times = [seconds(at) for at in room["history"]["times"]]
    rules = [Rule(tr("capacity {n}", n=room["capacity"]), room["capacity"])] if room["capacity"] else []
    series = [Series(tr("people"), times, room["history"]["people"])]
    low, high = room["history"].get("low"), room["history"].get("high")
    bands = [Band(tr("likely range"), times, low, high)] if low and high and low != high else []
    return Plot(tr("The last hour"), series, bands, rules=rules, x_format=partial(clock, plan), x_step=300)


def describe(state: LiveRoom, plan: Plan) -> str:
    beacons = tr_n("{n:,} beacon", "{n:,} beacons", state["beacons"]) if plan.receivers else ""
    band = likely(state["low"], state["high"])
    if state["uncertain"]:
        why = (
            tr("uncertain, its receivers are down.")
            if plan.receivers
            else tr("uncertain, some door counts are missing.")
        )
        if band or not beacons:
            return f"{why} {band.capitalize()}." if band else why
        return why + " " + tr("{beacons} last placed here.", beacons=beacons)
    level = tr(LEVELS[state["level"]][1]) if state["capacity"] else ""
    # An older collector gives no chance.
    if _WORTH_SAYING <= (chance := state.get("over", 0.0)) <= 1 - _WORTH_SAYING:
        level, beacons = tr("{chance:.0%} chance over capacity", chance=round(chance, 1)), ""
    basis = ", ".join(filter(None, (band, beacons)))
    figure = people(state["people"]) + (f" ({basis})" if basis else "")
    return ", ".join(filter(None, (figure, level, tr(TRENDS[state["trend"]][1]))))


def _rests_on(room: RoomDetail, plan: Plan) -> str:
    if not (sources := room.get("rests_on")):
        return ""
    if at := room.get("counted_at"):
        return tr("From {evidence} at {time}.", evidence=evidence(sources), time=clock(plan, at))
    return tr("From {evidence}.", evidence=evidence(sources))
