"""The paired phones: pair another, or revoke one."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.page import Page
from galleria_console.tui.screens.phones.code import PairingCode
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_console.tui.widgets.table import Table
from galleria_console.wording.pairing import is_this_machine, pairing_link, phone_address
from galleria_console.wording.words import day_and_clock, duration
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import current_language, to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.floor.phones import PairedPhone, Phone, PhoneList

_IN_USE_SECONDS = 10.0
_LONGEST_NAME = 64


class PhonesPage(Page):
    HEADING = to_tr("Guards' phones")
    ABOUT = to_tr(
        "A paired phone shows the rooms, the alerts, what to do now and the clearing list, in its browser. "
        "Its guard can acknowledge, answer advice, tick and count, and nothing else. Revoke a phone that "
        "is lost: it stops working at once."
    )
    DEFAULT_CSS = """
    PhonesPage #body { padding: 1 1 0 1; }
    PhonesPage Static { margin-bottom: 1; }
    """
    CHANGES = ("pair", "revoke")
    BINDINGS = [
        Binding("n", "pair", to_tr("pair a phone"), tooltip=to_tr("show a QR code for a new phone to scan")),
        Binding("x", "revoke", to_tr("revoke"), tooltip=to_tr("revoke the picked phone")),
    ]

    _listed: PhoneList | None = None
    _typed_address = ""

    def body(self) -> ComposeResult:
        yield Static(id="lead")
        yield Static(id="reach")
        yield Table()

    def opened(self) -> None:
        if not self.link.read_only:
            self.work(self._load, "load")

    def live_changed(self) -> None:
        if not self.link.read_only:
            self.poll(self._load)

    def redraw(self) -> None:
        if self._listed is None:
            is_refused = self.link.read_only
            waiting = (
                tr("Only a staff console can pair phones.") if is_refused else tr("Asking the collector…")
            )
            self.query_one("#lead", Static).update(waiting)
            return
        phones, table = self._listed["phones"], self.query_one(Table)
        lead = (
            tr("Press n to pair another phone.") if phones else tr("No phone is paired. Press n to pair one.")
        )
        self.query_one("#lead", Static).update(Text(lead, "bold"))
        if addresses := self._addresses:
            reach = Text(tr("Phones must be on a network that reaches {address}.", address=addresses[0]))
        elif self._is_local_demo:
            reach = Text(tr("No phone can reach a demo or a replay, but this computer's browser can."))
        else:
            reach = Text(f"! {_loopback_only()}", f"bold {self.palette.near}")
        self.query_one("#reach", Static).update(reach)
        table.display = bool(phones)
        table.show(
            (tr("Phone"), tr("Paired"), tr("Last used")), {each["name"]: self._row(each) for each in phones}
        )
        table.focus()

    def action_pair(self) -> None:
        if self.may_change():
            self.work(self._pair)

    def action_revoke(self) -> None:
        async def revoke(name: str) -> None:
            choices = {tr("Keep the phone"): False, tr("Revoke the phone"): True}
            warning = tr("It stops working at once, and needs a new code to work again.")
            if await self.ask(Choose(tr("Revoke the phone of {name}?", name=name), choices, warning)):
                await self.client.delete(f"/v1/phones/{quote(name, safe='')}")
                await self._load()

        if self.may_change() and (picked := self.query_one(Table).picked):
            self.work(lambda: revoke(picked))

    @property
    def _addresses(self) -> list[str]:
        """This console's own comes before the collector's guesses: it works, and may be that of a proxy."""
        own = "" if is_this_machine(self.client.url) else self.client.url
        guessed = self._listed["addresses"] if self._listed else []
        return list(dict.fromkeys(filter(None, (self._typed_address, own, *guessed))))

    @property
    def _is_local_demo(self) -> bool:
        """A demo or a replay cannot be made to listen on the network."""
        return self.link.live["mode"] != "live" and not self._addresses

    def _row(self, phone: Phone) -> list[Text | str]:
        if (ago := phone["seen_seconds_ago"]) is None:
            used = Text(tr("not since the collector started"), self.palette.muted)
        elif ago < _IN_USE_SECONDS:
            used = Text("● " + tr("in use now"), self.palette.ok)
        else:
            used = Text(tr("{time} ago", time=duration(ago)))
        name = clipped(Text(phone["name"]), self.size.width - 54)
        return [name, day_and_clock(self.plan, phone["created"], self.link.now), used]

    async def _load(self) -> None:
        self._listed = await self.client.get("/v1/phones")
        self.redraw()

    async def _pair(self) -> None:
        await self._load()
        title, prompt = tr("Pair a phone"), tr("Whose phone is it? The name is recorded with what they do.")
        if (name := await self.ask(Ask(title, prompt, self._new_name))) is None:
            return
        if (address := self.client.url if self._is_local_demo else await self._ask_address(title)) is None:
            return
        paired: PairedPhone = await self.client.post("/v1/phones", {"name": name})
        link = pairing_link(address, paired["token"], current_language())
        if await self.ask(PairingCode(name, link, lambda: self._has_connected(name))):
            self.tell(tr("The phone of {name} is paired.", name=name))

    async def _ask_address(self, title: str) -> str | None:
        first, *others = self._addresses or [""]
        lines = [tr("At what address do phones reach the collector?") if first else _loopback_only()]
        if others:
            lines.append(tr("It may also be {addresses}.", addresses=", ".join(others[:4])))
        address = await self.ask(Ask(title, "\n".join(lines), phone_address, first))
        self._typed_address = address or self._typed_address
        return address

    def _new_name(self, name: str) -> str:
        if not 0 < len(name) <= _LONGEST_NAME:
            raise GalleriaError(tr("Type a name of up to {most} characters.", most=_LONGEST_NAME))
        if self._listed and any(phone["name"] == name for phone in self._listed["phones"]):
            raise GalleriaError(tr("The name {name} is taken. Choose another, or revoke it.", name=name))
        return name

    async def _has_connected(self, name: str) -> bool:
        listed: PhoneList = await self.client.get("/v1/phones")
        return any(each["name"] == name and each["seen_seconds_ago"] is not None for each in listed["phones"])


def _loopback_only() -> str:
    return tr(
        "The collector listens on its own machine only, so no phone can reach it. "
        "Restart it with --host 0.0.0.0, or give the address of its proxy."
    )
