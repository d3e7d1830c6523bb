"""Shows a new key, once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.widgets.dialogs import Dialog

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import NewReceiverKey


class NewKey(Dialog[None]):
    DEFAULT_CSS = """
    NewKey > Vertical { width: 100; }
    NewKey .paste { color: $primary; text-style: bold; margin-bottom: 1; }
    """
    BINDINGS = [
        Binding("l", "copy('setup')", "Copy the line"),
        Binding("k", "copy('key')", "Copy the key"),
        Binding("enter", "dismiss(None)", "Done"),
    ]
    KEYS = "l copies the line · k copies the key · Enter closes"

    def __init__(self, made: NewReceiverKey) -> None:
        super().__init__(f"New key for {made['receiver']}")
        self._made = made

    def body(self) -> ComposeResult:
        posts = self._made["setup"].startswith("http")
        yield Static("Have the device post to:" if posts else "On the receiver, run:")
        yield Static(Text(self._made["setup"]), classes="paste")
        use = "Its token or password is this key" if posts else "When it asks, paste this key"
        yield Static(f"{use}. This screen will not show it again:")
        yield Static(Text(self._made["key"]), classes="paste")
        if not posts:
            yield Static("Until it restarts with the new key, the receiver keeps what it hears.")

    def action_copy(self, part: Literal["setup", "key"]) -> None:
        self.app.copy_to_clipboard(self._made[part])
        self.notify("Copied, if this terminal allows it.")
