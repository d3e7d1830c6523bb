from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from galleria_console.tui.page import Page
from galleria_console.tui.periods import MOMENT_FORMS, read_moment
from galleria_console.tui.screens.look_back.panel import PastBanner, PastSummary, has_record, was_unheard
from galleria_console.tui.widgets.dialogs import Ask
from galleria_console.tui.widgets.floor_plan import FloorPlan, Mark
from galleria_console.wording.words import duration, margin, stamp
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.history.routes import OccupancyHistory

_HOUR = 3600
_MINUTES_A_SECOND = 4


class LookBackPage(Page):
    DEFAULT_CSS = """
    LookBackPage PastSummary { width: 22; padding: 0 1; }
    LookBackPage.-wide PastSummary { width: 42; padding: 1 2 0 1; }
    LookBackPage.-wide FloorPlan { padding: 1 1 1 2; }
    LookBackPage TabBar { display: none; }
    """
    HEADING = to_tr("Look back")
    ABOUT = to_tr(
        "The floor plan at a past moment, from the stored visits. It can differ a little from what the live "
        "view showed then, since later signals have settled it. Counts that came in late are allowed for. "
        "Alerts at the foot are still live."
    )
    TERMS = (
        ("±8", to_tr("nine times in ten, the true number was within 8 of the figure")),
        ("?", to_tr("the room's receivers or counters were down at that moment")),
        (to_tr("no record"), to_tr("the museum was empty, or the collector heard nothing")),
    )
    BINDINGS = [
        # Brackets and braces take two or three keys on many keyboards.
        Binding(
            "left,left_square_bracket",
            "step(-1)",
            to_tr("minute"),
            key_display="←→",
            tooltip=to_tr("a minute back or on; [ and ] do the same"),
        ),
        Binding("right,right_square_bracket", "step(1)", show=False),
        Binding(
            "pageup,left_curly_bracket",
            "step(-15)",
            to_tr("15 min"),
            key_display=to_tr("PgUp PgDn"),
            tooltip=to_tr("15 minutes back or on"),
        ),
        Binding("pagedown,right_curly_bracket", "step(15)", show=False),
        Binding("space", "play", to_tr("play"), tooltip=to_tr("play on from here, or stop")),
        Binding("g", "go", to_tr("go to"), tooltip=to_tr("go to any past day and time")),
        Binding("up,down", "wing", to_tr("next wing"), key_display="↓", tooltip=to_tr("show the next wing")),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._moment = self.link.now // 60 * 60 - 15 * 60
        self._playing = False
        self._hour_start = 0.0
        self._hour: OccupancyHistory = {"times": [], "people_per_beacon": 1.0, "rooms": {}}

    def body(self) -> ComposeResult:
        yield PastBanner()
        with Horizontal():
            yield FloorPlan(self.plan)
            yield PastSummary()

    def on_mount(self) -> None:
        self._player = self.set_interval(1 / _MINUTES_A_SECOND, self._play_on, pause=True)

    def note(self) -> str:
        return tr("Esc returns to the live picture.")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "wing" or any(floor.check_action("turn", ()) for floor in self.query(FloorPlan))

    def redraw(self) -> None:
        if self._position() is None:
            self.work(self._load, "history")
        else:
            self._show()

    def live_changed(self) -> None:
        self._show_banner()

    def action_step(self, minutes: int) -> None:
        self._moment = min(self._moment + 60 * minutes, self.link.now // 60 * 60)
        self.redraw()

    def action_wing(self) -> None:
        self.query_one(FloorPlan).action_turn(1)

    def action_play(self) -> None:
        self._playing = not self._playing
        (self._player.resume if self._playing else self._player.pause)()
        self._show_banner()

    def action_go(self) -> None:
        def read(text: str) -> float:
            moment = read_moment(text, self.plan, self.plan.local(self.link.now).date())
            if moment > self.link.now:
                raise GalleriaError(tr("That moment has not come yet. Type an earlier one."))
            return moment

        async def go() -> None:
            if (
                moment := await self.ask(
                    Ask(tr("Look back to"), tr("Type it like {forms}.", forms=tr(MOMENT_FORMS)), read)
                )
            ) is not None:
                self._moment = moment // 60 * 60
                self.redraw()

        self.work(go)

    def _play_on(self) -> None:
        if self._moment + 60 > self.link.now:
            self.action_play()
        elif self._position() is not None:
            self.action_step(1)

    def _position(self) -> int | None:
        position = int((self._moment - self._hour_start) // 60)
        return position if 0 <= position < len(self._hour["times"]) else None

    async def _load(self) -> None:
        start = self._moment // _HOUR * _HOUR
        period = {"start": stamp(self.plan, start), "end": stamp(self.plan, start + _HOUR)}
        self._hour, self._hour_start = await self.client.get("/v1/history", **period), start
        self._show()

    def _show(self) -> None:
        if (at := self._position()) is None:
            return
        rooms = self._hour["rooms"]
        marks = {}
        for room in self.plan.rooms:
            then = rooms[room.id]
            mark = Mark.of_level(
                then["levels"][at],
                then["people"][at],
                room.capacity,
                detail=tr_n("{n:,} beacon", "{n:,} beacons", then["beacons"][at])
                if self.plan.receivers
                else "",
            )
            # An older collector gives no band.
            if "low" in then:
                mark = replace(mark, margin=margin(then["people"][at], then["low"][at], then["high"][at]))
            marks[room.id] = (
                mark.in_doubt(tr("receiver down") if self.plan.receivers else tr("counts missing"))
                if was_unheard(then, at)
                else mark
            )
        # The collector may not have been running, so an empty record does not show empty rooms.
        if not has_record(self._hour, at):
            marks = dict.fromkeys(marks, Mark(tr("no record"), colour="muted"))
        self.query_one(FloorPlan).show(marks)
        self.query_one(PastSummary).show(self.plan, self._moment, self._hour, at)
        self._show_banner()

    def _show_banner(self) -> None:
        words = tr(
            "NOT LIVE: {moment:%a %d %b %H:%M}, {age} ago",
            moment=self.plan.local(self._moment),
            age=duration(self.link.now - self._moment),
        )
        self.query_one(PastBanner).show(tr("{words}, playing", words=words) if self._playing else words)
