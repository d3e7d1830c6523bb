"""Find a beacon by any part of its name. With nothing typed, those not returned."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING
from urllib.parse import quote

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, Static

from galleria_console.tui.exports import save_csv
from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.find import rows
from galleria_console.tui.widgets.table import Table
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.beacons.routes import BeaconSearch, BeaconWithVisit

_MOST_SHOWN, _MOST_EXPORTED = 100, 20_000
_REFRESH_SECONDS = 2.0


class FindPage(PollingPage):
    HEADING = to_tr("Find a beacon")
    ABOUT = to_tr(
        "Type any part of a beacon's name to see where it is, and its visit so far. With nothing typed, the "
        "list holds the beacons that have not been returned. Tab leaves the box, so that other keys work."
    )
    TERMS = (
        (to_tr("not returned"), to_tr("inside, lying still or lost, at any time in the last week")),
        (to_tr("signal lost"), to_tr("it fell silent inside, and was not seen to leave")),
        (to_tr("lying still"), to_tr("it has not moved for a long time, and is not counted as people")),
        (to_tr("not yet in"), to_tr("it is heard, but has not entered a room")),
        (to_tr("Last heard"), to_tr("when a receiver last picked up its signal")),
    )
    DEFAULT_CSS = """
    FindPage Input, FindPage Input:focus { margin: 0 1; background: $panel; }
    FindPage #lead { height: 1; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    FindPage VisitView { height: 8; padding: 1 1 0 1; }
    FindPage.-tall Input { margin: 1; }
    FindPage.-tall VisitView { height: 14; }
    """
    AUTO_FOCUS = "Input"  # untranslated
    BINDINGS = [
        Binding("down", "pick(1)", to_tr("pick"), key_display="↑↓", tooltip=to_tr("pick a beacon")),
        Binding("up", "pick(-1)", to_tr("pick the beacon above"), show=False),
        Binding(
            "tab", "app.focus_next", to_tr("box or list"), tooltip=to_tr("move between the box and the list")
        ),
        Binding("e", "export", to_tr("export"), tooltip=to_tr("save the whole list as a CSV file")),
    ]

    _found: tuple[str, BeaconSearch] | None = None
    _beacon: BeaconWithVisit | None = None
    _asked_at = 0.0

    def body(self) -> ComposeResult:
        yield Input(placeholder=tr("Type part of a beacon's name"), compact=True, max_length=200)
        yield Static(tr("Asking the collector…"), id="lead")
        yield Table()
        yield rows.VisitView()

    def note(self) -> str:
        return tr("With nothing typed, the list shows the beacons not returned.")

    def opened(self) -> None:
        self.work(self._search, "search")

    def live_changed(self) -> None:
        if time.monotonic() - self._asked_at >= _REFRESH_SECONDS:
            self.poll(self._search)

    def redraw(self) -> None:
        if self._found is None:
            return
        (wanted, found), now = self._found, self.link.now
        self.query_one("#lead", Static).update(rows.lead(found, wanted, self.palette), layout=False)
        self.query_one(Table).show(
            *rows.beacon_rows(found["beacons"], self.plan, now, self.palette, self.size.width)
        )
        self.query_one(rows.VisitView).show(self._beacon, self.plan, now)

    def on_input_changed(self) -> None:
        self.work(self._search, "search")

    def on_input_submitted(self) -> None:
        self.query_one(Table).focus()

    def on_data_table_row_highlighted(self) -> None:
        if self.query_one(Table).picked != (self._beacon and self._beacon["beacon"]):
            self.work(self._follow, "follow", quiet=True)

    def action_pick(self, step: int) -> None:
        table = self.query_one(Table)
        table.move_cursor(row=max(table.cursor_row + step, 0))

    def action_export(self) -> None:
        async def export() -> None:
            found: BeaconSearch = await self.client.get("/v1/beacons", q=self._wanted, limit=_MOST_EXPORTED)
            header = ("beacon", "state", "room", "entered", "last_heard")
            lines = [
                [each["beacon"], each["state"], each["room"], each["entered"], each["last_heard"]]
                for each in found["beacons"]
            ]
            self.tell(tr("Saved {path}", path=save_csv(self.link, "beacons", header, lines)))

        self.work(export)

    @property
    def _wanted(self) -> str:
        return self.query_one(Input).value.strip()

    async def _search(self) -> None:
        wanted, self._asked_at = self._wanted, time.monotonic()
        found: BeaconSearch = await self.client.get("/v1/beacons", q=wanted, limit=_MOST_SHOWN)
        if wanted != self._wanted:
            return
        typed = self._found is None or self._found[0] != wanted
        self._found = (wanted, found)
        self.redraw()
        if typed:
            self.query_one(Table).move_cursor(row=0)
        await self._follow()

    async def _follow(self) -> None:
        table = self.query_one(Table)
        picked = table.picked
        beacon: BeaconWithVisit | None = None
        if picked is not None:
            beacon = await self.client.get(f"/v1/beacons/{quote(picked, safe='')}")
        if picked == table.picked:
            self._beacon = beacon
            self.query_one(rows.VisitView).show(beacon, self.plan, self.link.now)
