"""What pages and bars may ask of the app, without importing the console that is built from them."""

from collections.abc import Sequence
from typing import NamedTuple

from textual import events
from textual.app import App
from textual.dom import DOMNode
from textual.widgets import Input

from galleria_console.tui.keyboard import Keyboard, likely_cyrillic
from galleria_console.tui.link import Link


class Tab(NamedTuple):
    key: str
    title: str
    short: str


class BaseApp(App[None]):
    def __init__(self, link: Link, tabs: Sequence[Tab], keyboard: str | None = None) -> None:
        super().__init__()
        self.link, self.tabs = link, tabs
        self._keyboard = Keyboard(
            keyboard or likely_cyrillic(link.plan), lambda hint: self.notify(hint, markup=False)
        )

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded and not isinstance(self.focused, Input):
            typed = event.character if event.is_printable and "+" not in event.key else None
            if typed and (key := self._keyboard.meant(typed, lambda key: key in self.screen.active_bindings)):
                event.key, event.character = key, key if len(key) == 1 else None
        await super().on_event(event)

    def simulate_key(self, key: str) -> None:
        """For a click on a tab or a key. Nothing was typed, so neither a layout nor a text box has a say."""
        if len(key) == 1 and isinstance(self.focused, Input) and not self.screen.is_modal:
            self.screen.set_focus(None)
        self.post_message(events.Key(key, ""))


def app_of(node: DOMNode) -> BaseApp:
    app = node.app
    assert isinstance(app, BaseApp)
    return app
