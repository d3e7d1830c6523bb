"""Which receivers need a visit, and why."""

from __future__ import annotations

import asyncio
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Static

from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.receivers import devices, guide, storage, survey, tables
from galleria_console.tui.screens.receivers.devices_view import DevicesView
from galleria_console.tui.screens.receivers.new_key import NewKey
from galleria_console.tui.widgets.dialogs import Choose
from galleria_console.tui.widgets.table import Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_console.wording.survey import verdict
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import KeyList, ListedKey
    from galleria_collector.features.receivers.jobs import SurveyOfPeriod
    from galleria_collector.features.receivers.routes import ReceiverDetail, ReceiverList


class ReceiversPage(PollingPage):
    HEADING = to_tr("Receivers")
    ABOUT = guide.ABOUT
    TERMS = guide.TERMS
    DEFAULT_CSS = """
    ReceiversPage Static { padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    ReceiversPage #top { height: 1; }
    ReceiversPage #lead { width: 1fr; }
    ReceiversPage #survey { height: 1fr; display: none; scrollbar-size-vertical: 1; }
    ReceiversPage #survey > Static { text-wrap: wrap; }
    ReceiversPage #detail { height: 2; background: $panel; }
    ReceiversPage #beacons { height: auto; max-height: 4; }
    ReceiversPage #beacons > .datatable--cursor { background: $panel; }
    ReceiversPage #beacons:blur > .datatable--cursor { background: transparent; }
    ReceiversPage.-tall #top, ReceiversPage.-tall #detail { margin: 1 0; }
    ReceiversPage.-tall #beacons { max-height: 14; }
    """
    CHANGES = ("new_key", "revoke", "test")
    AUTO_FOCUS = "#receivers"
    BINDINGS = guide.BINDINGS

    _report: ReceiverList | None = None
    _keys: list[ListedKey] = []
    _survey: SurveyOfPeriod | None = None
    _on_survey = _on_devices = False
    _no_survey = ""

    def body(self) -> ComposeResult:
        with Horizontal(id="top"):
            yield Static(tr("Asking the collector…"), id="lead")
            yield ViewBar([to_tr("Health"), to_tr("Keys")])
        yield DevicesView()
        yield Table(id="receivers")
        yield Static(id="detail")
        yield Static(id="beacon-lead")
        beacons = Table(id="beacons")
        beacons.cursor_foreground_priority = "renderable"
        yield beacons
        with VerticalScroll(id="survey"):
            yield Static()

    def opened(self) -> None:
        if self._report is None and self.plan.counters and not self.plan.receivers:
            self.action_devices()
        self.action_reload()

    def live_changed(self) -> None:
        self.poll(self._load)

    def redraw(self) -> None:
        self.query_one("#survey").display = self._on_survey
        self._devices.display = not self._on_survey
        for part in self.query("ViewBar, #receivers, #detail, #beacon-lead, #beacons"):
            part.display = not (self._on_survey or self._on_devices)
        self._devices.show(self._on_devices, self.palette, self.size.width)
        if self._on_devices:
            self.query_one("#lead", Static).update(devices.lead(self._devices.listed, self.palette))
            return
        if self._on_survey:
            self._show_survey()
            return
        if self._report is None:
            return
        receivers, beacons = self._report["receivers"], self._report["beacons"]
        plan, palette, width = self.plan, self.palette, self.size.width
        self.query_one("#lead", Static).update(tables.lead(receivers, palette))
        if self._on_keys:
            self._table.show(*tables.key_rows(receivers, self._keys, plan, palette))
        else:
            self._table.show(*tables.receiver_rows(receivers, plan, palette, width))
        self._table.styles.max_height = len(receivers) + 1
        self.query_one("#beacon-lead", Static).update(tables.beacon_lead(beacons, palette))
        below = self.query_one("#beacons", Table)
        below.display = bool(beacons)
        below.show(*tables.beacon_rows(beacons, plan, palette, width))
        self._show_detail()

    def on_data_table_row_highlighted(self) -> None:
        self._show_detail()

    def on_view_bar_changed(self) -> None:
        self.action_reload()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "test":
            return self._on_devices and any(device.kind == "chat" for device in self._devices.listed)
        return action not in self.CHANGES or not self._on_survey

    def action_devices(self) -> None:
        self._go_to("#devices")

    def action_test(self) -> None:
        if self.may_change():
            self.work(lambda: self.client.post("/v1/notifications/test"), "test")
            self.tell(tr("A test message is on its way to each chat."))

    def action_survey(self) -> None:
        self._go_to("#survey")

    def _go_to(self, part: str) -> None:
        self._on_survey, self._on_devices = part == "#survey", part == "#devices"
        self.redraw()
        self.query_one(part).focus()
        self.refresh_bindings()
        self.action_reload()

    def action_view(self) -> None:
        if self._on_survey or self._on_devices:
            self._go_to("#receivers")
        else:
            self.query_one(ViewBar).next()

    def action_reload(self) -> None:
        self.work(self._load, "load")
        if self._on_survey and self.doing is None:
            self.work(self._load_survey, "job")

    def action_new_key(self) -> None:
        if (name := self._key_holder) and self.may_change():
            self.work(lambda: self._new_key(name), "key")

    def action_revoke(self) -> None:
        if (name := self._key_holder) and self.may_change():
            self.work(lambda: self._revoke(name), "key")

    @property
    def _table(self) -> Table:
        return self.query_one("#receivers", Table)

    @property
    def _on_keys(self) -> bool:
        return self.query_one(ViewBar).current == "Keys"

    @property
    def _devices(self) -> DevicesView:
        return self.query_one(DevicesView)

    @property
    def _key_holder(self) -> str | None:
        return self._devices.key_holder if self._on_devices else self._table.picked

    @property
    def _picked(self) -> ReceiverDetail | None:
        receivers, name = self._report["receivers"] if self._report else (), self._table.picked
        return next((receiver for receiver in receivers if receiver["name"] == name), None)

    def _show_detail(self) -> None:
        receiver = self._picked
        self.query_one("#detail", Static).update(tables.detail(receiver, self.palette) if receiver else "")

    def _show_survey(self) -> None:
        found, body = self._survey, self.query_one("#survey > Static", Static)
        lead = [tr("Survey."), verdict(found) if found else ""]
        self.query_one("#lead", Static).update(Text(" ".join(lead), "bold"))
        if found:
            body.update(survey.report(found, self.plan, self.link.now, self.size.width - 3, self.palette))
        else:
            body.update(Text(self._no_survey or tr("Surveying the last hour…"), self.palette.muted))

    async def _load_survey(self) -> None:
        self._no_survey = ""
        try:
            self._survey = await self.run_job("survey", {}, tr("Surveying"))
        except GalleriaError as error:
            self._survey, self._no_survey = None, f"{error} " + tr("Press s to try again.")
        except asyncio.CancelledError:
            self._no_survey = tr("Stopped. Press s to try again.")
            raise
        finally:
            self.redraw_soon()

    async def _load(self) -> None:
        if self._on_keys:
            await self._load_keys()
        self._report = await self.client.get("/v1/receivers")
        listed = await devices.fetch(self.client, self.plan)
        listed += await storage.fetch(self.client, self.plan, self.link.now)
        self._devices.listed = devices.worst_first(listed)
        if self._on_devices:
            self.refresh_bindings()
        self.redraw()

    async def _new_key(self, name: str) -> None:
        fingerprint = await self._fingerprint(name)
        question = tr("Replace the key of {name}?", name=name)
        if not fingerprint or await self._confirmed(question, tr("Replace it")):
            await self.ask(NewKey(await self.client.put(_key_path(name, fingerprint))))

    async def _revoke(self, name: str) -> None:
        if not (fingerprint := await self._fingerprint(name)):
            self.tell(tr("{name} has no key.", name=name))
        elif await self._confirmed(tr("Revoke the key of {name}?", name=name), tr("Revoke it")):
            await self.client.delete(_key_path(name, fingerprint))
            self.tell(tr("The key of {name} is revoked.", name=name))
            await self._load()

    async def _load_keys(self) -> None:
        listed: KeyList = await self.client.get("/v1/keys")
        self._keys = listed["keys"]

    async def _fingerprint(self, name: str) -> str:
        await self._load_keys()
        return next((key["fingerprint"] for key in self._keys if key["receiver"] == name), "")

    async def _confirmed(self, question: str, yes: str) -> bool:
        warning = tr("Its packets will be refused from now until someone sets it up again.")
        choices = {tr("Keep the key"): False, yes: True}
        return bool(await self.ask(Choose(question, choices, warning)))


def _key_path(name: str, fingerprint: str) -> str:
    """Names the key, so that a request that is sent twice acts once."""
    return f"/v1/keys/{quote(name, safe='')}?fingerprint={fingerprint}"
