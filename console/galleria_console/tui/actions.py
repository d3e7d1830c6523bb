"""What can be done on a screen right now, for the help and for ctrl+p."""

from dataclasses import dataclass
from typing import Any

from textual.dom import DOMNode
from textual.screen import Screen

from galleria_floorplans.language import tr

# Textual binds these on every screen; they say nothing about a museum.
_TEXTUAL_ACTIONS = ("focus_", "copy_", "help_quit")


@dataclass(frozen=True)
class Action:
    node: DOMNode
    name: str
    keys: str
    meaning: str


def actions_of(screen: Screen[Any]) -> list[Action]:
    found: dict[str, Action] = {}
    for node, binding, enabled, _ in screen.active_bindings.values():
        ours = type(node).__module__.startswith("galleria") and (node in (screen, screen.app) or binding.show)
        meaning = tr(binding.tooltip or binding.description)
        if node is screen.app and binding.action.startswith("page("):
            meaning = tr("go to {screen}", screen=meaning)
        if (
            not (ours and enabled and meaning)
            or binding.key == "ctrl+q"
            or any(part in binding.action for part in _TEXTUAL_ACTIONS)
        ):
            continue
        key = screen.app.get_key_display(binding)
        earlier = found.setdefault(meaning, Action(node, binding.action, key, meaning))
        if key not in earlier.keys:
            found[meaning] = Action(node, earlier.name, f"{earlier.keys} {key}", meaning)
    return list(found.values())
