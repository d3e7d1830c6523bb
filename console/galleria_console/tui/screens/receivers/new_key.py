"""Shows a new key, once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.widgets.dialogs import Dialog
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import NewReceiverKey


class NewKey(Dialog[None]):
    DEFAULT_CSS = """
    NewKey > Vertical { width: 100; }
    NewKey .paste { color: $primary; text-style: bold; margin-bottom: 1; }
    """
    BINDINGS = [
        Binding("l", "copy('setup')"),
        Binding("k", "copy('key')"),
        Binding("enter", "dismiss(None)"),
    ]
    KEYS = to_tr("l copies the line · k copies the key · Enter closes")

    def __init__(self, made: NewReceiverKey) -> None:
        super().__init__(tr("New key for {receiver}", receiver=made["receiver"]))
        self._made = made

    def body(self) -> ComposeResult:
        posts = self._made["setup"].startswith("http")
        yield Static(tr("Have the device post to:") if posts else tr("On the receiver, run:"))
        yield Static(Text(self._made["setup"]), classes="paste")
        use = tr("Its token or password is this key.") if posts else tr("When it asks, paste this key.")
        yield Static(f"{use} " + tr("This screen will not show it again:"))
        yield Static(Text(self._made["key"]), classes="paste")
        if not posts:
            yield Static(tr("Until it restarts with the new key, the receiver keeps what it hears."))

    def action_copy(self, part: Literal["setup", "key"]) -> None:
        self.app.copy_to_clipboard(self._made[part])
        self.notify(tr("Copied, if this terminal allows it."))
