"""What staff type in from the floor plan: a room that they have counted, and a party that takes a beacon."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.widgets import Static

from galleria_console.tui.page import Page
from galleria_console.tui.widgets.dialogs import Ask, Choose, Dialog, whole_number
from galleria_console.wording.words import likely, people
from galleria_floorplans import Room
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.people.routes import PartiesWaiting
    from galleria_collector.live.replies import LiveCount

_MORE, _TAKE_BACK = 0, -1
_LARGEST_PARTY, _MOST_IN_A_ROOM = 500, 100_000
_FAR_TIMES, _FAR_PEOPLE = 3, 20


class PartySize(Dialog[int]):
    """One key answers it."""

    KEYS = to_tr("1 to 9 · 0 for more · u takes back the last · Esc goes back")

    def body(self) -> ComposeResult:
        yield Static(
            Text(
                tr(
                    "How many people go with this beacon, its bearer too?\n"
                    "It is noted for the next beacon to come in."
                )
            )
        )

    def on_key(self, event: events.Key) -> None:
        if event.key == "u" or (event.character and event.character in "0123456789"):
            event.stop()
            event.prevent_default()
            self.dismiss(_TAKE_BACK if event.key == "u" else int(event.character or 0))


async def note_party(page: Page) -> None:
    size = await page.ask(PartySize(tr("A party takes a beacon")))
    if size == _MORE:
        size = await page.ask(
            Ask(tr("A large party"), tr("How many people?"), whole_number(1, _LARGEST_PARTY))
        )
    if size == _TAKE_BACK:
        await page.client.delete("/v1/handouts/next")
        page.tell(tr("The last party was taken back."))
    elif size:
        reply: PartiesWaiting = await page.client.post("/v1/handouts/next", {"people": size})
        before = len(reply["waiting"]) - 1
        if before:
            page.tell(
                tr_n(
                    "Noted a party of {size}, after {n} more that has not come in yet.",
                    "Noted a party of {size}, after {n} more that have not come in yet.",
                    before,
                    size=size,
                )
            )
        else:
            page.tell(tr("Noted a party of {size}.", size=size))


async def count_room(page: Page, room: Room) -> None:
    prompt = tr("How many people do you count in the room now?")
    while (
        typed := await page.ask(
            Ask(tr("Count {room}", room=room.name), prompt, whole_number(0, _MOST_IN_A_ROOM))
        )
    ) is not None:
        state = page.link.live["rooms"][room.id]
        if typed > _FAR_TIMES * max(state["high"], room.capacity or 0) + _FAR_PEOPLE:
            choices = {tr("No, type it again"): False, tr("Yes, {n:,} is right", n=typed): True}
            sure = await page.ask(
                Choose(
                    tr("Really {people}?", people=people(typed)),
                    choices,
                    tr("It shows {people} now.", people=people(state["people"])),
                )
            )
            if sure is None:
                return
            if not sure:
                continue
        count: LiveCount = await page.client.post(
            f"/v1/rooms/{quote(room.id, safe='')}/count", {"people": typed}
        )
        band = likely(count["low"], count["high"])
        figure = people(count["people"]) + (f" ({band})" if band else "")
        page.tell(tr("With your count, {room} holds {people}.", room=room.name, people=figure))
        return
