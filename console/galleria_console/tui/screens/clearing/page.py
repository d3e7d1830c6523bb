"""Who is still inside, room by room, with the ticks that all consoles share."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from galleria_console.tui.exports import save_csv
from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.clearing import rows
from galleria_console.tui.widgets.dialogs import Choose
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_console.tui.widgets.table import Table
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.clearing.service import ClearingList, ClearingRoom


class ClearingPage(PollingPage):
    HEADING = to_tr("Clear the museum")
    ABOUT = to_tr(
        "For the end of a slot, or an evacuation. It sees only visitors who carry a beacon, so a room that "
        "shows 0 may hold people. Tick each room off as a guard checks it: every console shows the ticks, "
        "and each lapses after half an hour."
    )
    TERMS = (
        ("[ ]", to_tr("nobody has checked the room yet: go and look, then press Space")),
        ("[✓]", to_tr("a guard has checked the room")),
        ("[!]", to_tr("since the check, a beacon came in or was lost there: check it again")),
        ("?", to_tr("its receivers are down, so nothing is known")),
        (to_tr("People"), to_tr("an estimate, since one beacon may stand for several people")),
        (to_tr("signal lost"), to_tr("it fell silent inside, and was not seen to leave")),
        (to_tr("lying still"), to_tr("the beacon has not moved for a long time")),
    )
    DEFAULT_CSS = """
    ClearingPage Static { height: 1; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    ClearingPage #lists { width: 1fr; }
    ClearingPage #present { margin-bottom: 1; }
    ClearingPage #lost:blur > .datatable--cursor { background: transparent; color: $foreground; }
    ClearingPage FloorPlan { display: none; width: 1fr; height: 1fr; }
    ClearingPage.-wide.-tall FloorPlan { display: block; }
    ClearingPage.-wide.-tall #lists { width: 80; }
    ClearingPage.-tall #lead { margin-top: 1; }
    ClearingPage.-tall #caution { margin-bottom: 1; }
    """
    AUTO_FOCUS = "#rooms"
    CHANGES = ("tick", "afresh")
    BINDINGS = [
        Binding(
            "space",
            "tick",
            to_tr("tick as checked"),
            tooltip=to_tr("tick the picked room off, or take its tick back"),
        ),
        Binding("n", "afresh", to_tr("start again"), tooltip=to_tr("take every tick off, on all consoles")),
        Binding("tab", "app.focus_next", to_tr("move between the rooms and the lost beacons"), show=False),
        Binding(
            "e", "export", to_tr("export"), tooltip=to_tr("save the rooms and their ticks as a CSV file")
        ),
    ]

    _picture: ClearingList | None = None
    _changes = 0

    def body(self) -> ComposeResult:
        yield Static(tr("Asking the collector…"), id="lead")
        yield Static(id="caution")
        with Horizontal():
            with Vertical(id="lists"):
                yield Table(id="rooms")
                yield Static(id="present")
                yield Static(id="lost-lead")
                yield Table(id="lost")
            yield FloorPlan(self.plan)

    def note(self) -> str:
        return tr("Ticks show on every console. Tab moves to the lost beacons.")

    def opened(self) -> None:
        self.work(self._load, "load")

    def live_changed(self) -> None:
        self.poll(self._load)

    def redraw(self) -> None:
        if self._picture is None:
            return
        picture, plan, palette = self._picture, self.plan, self.palette
        self._say("#lead", rows.lead(picture, plan, palette))
        self._say("#caution", Text(f"! {picture['caution']}", f"bold {palette.near}"))
        self.query_one("#rooms", Table).show(*rows.room_rows(picture["rooms"], plan, palette, self._width))
        self._say("#lost-lead", rows.lost_lead(picture["lost"], palette))
        lost = self.query_one("#lost", Table)
        lost.display = bool(picture["lost"])
        lost.styles.height = 1 + min(len(picture["lost"]), 13 if self.has_class("-tall") else 4)
        lost.show(*rows.lost_rows(picture["lost"], plan, self.link.now))
        if self.has_class("-wide", "-tall"):
            self.query_one(FloorPlan).show({room["id"]: rows.mark(room) for room in picture["rooms"]})
        self._show_present()

    def on_data_table_row_highlighted(self) -> None:
        self._show_present()

    def on_data_table_row_selected(self) -> None:
        self.action_tick()

    def action_tick(self) -> None:
        table, room = self.query_one("#rooms", Table), self._picked
        if room is None or not table.has_focus or not self.may_change():
            return
        path, undo = f"/v1/clearing/{quote(room['id'], safe='')}", rows.is_done(room)

        async def send() -> None:
            try:
                await self._change(self.client.delete if undo else self.client.put, path)
            except GalleriaError as error:
                name = rows.room_name(self.plan, room["id"])
                raise GalleriaError(
                    tr("The tick for {room} may not be saved. {reason}", room=name, reason=error)
                ) from error

        self.work(send, path)
        if not undo:
            table.move_cursor(row=table.cursor_row + 1)

    def action_afresh(self) -> None:
        async def confirm() -> None:
            choices = {tr("Keep the ticks"): False, tr("Take them all off"): True}
            if await self.ask(Choose(tr("Start again?"), choices, tr("Every console will lose its ticks."))):
                await self._change(self.client.delete, "/v1/clearing")

        if self.may_change():
            self.work(confirm)

    def action_export(self) -> None:
        async def export() -> None:
            picture: ClearingList = await self.client.get("/v1/clearing")
            header = ("room", "beacons", "still", "lost", "entered_since", "checked_at", "checked_by")
            lines = [_exported(room) for room in picture["rooms"]]
            self.tell(tr("Saved {path}", path=save_csv(self.link, "clearing", header, lines)))

        self.work(export)

    @property
    def _width(self) -> int:
        return 80 if self.has_class("-wide", "-tall") else self.size.width

    @property
    def _picked(self) -> ClearingRoom | None:
        rooms, picked = (
            self._picture["rooms"] if self._picture else (),
            self.query_one("#rooms", Table).picked,
        )
        return next((room for room in rooms if room["id"] == picked), None)

    def _say(self, where: str, words: Text) -> None:
        self.query_one(where, Static).update(words, layout=False)

    def _show_present(self) -> None:
        if room := self._picked:
            self._say("#present", rows.present(room, self.plan, self.palette, self._width - 2))

    async def _change(self, send: Callable[[str], Awaitable[ClearingList]], path: str) -> None:
        self._picture = await send(path)
        self._changes += 1
        self.redraw()

    async def _load(self) -> None:
        changes = self._changes
        picture: ClearingList = await self.client.get("/v1/clearing")
        # A reply that was overtaken by a tick would take the tick away for a moment.
        if changes == self._changes:
            self._picture = picture
            self.redraw()


def _exported(room: ClearingRoom) -> list[str | int | None]:
    at, who = (room["checked"]["at"], room["checked"]["who"]) if room["checked"] else (None, None)
    return [room["id"], room["beacons"], room["still"], room["lost"], room["entered_since"], at, who]
