"""The lines that frame every page: status, tabs and keys."""

from collections.abc import Callable
from functools import lru_cache

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual.widgets import Input

from galleria_console.tui.base_app import app_of
from galleria_console.tui.link import Link
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.notices import notices
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.wording.words import clock
from galleria_floorplans.language import to_tr, tr, written

_MODES = {"demo": to_tr("SIMULATED"), "replay": to_tr("REPLAY")}


def clickable(text: Text, key: str) -> Text:
    """Text that the mouse can press in place of a key."""
    text.stylize(Style(meta={"@click": ("app.simulate_key", (key,))}))
    return text


def banner(text: str, colour: str, palette: Palette) -> Text:
    return Text(text, f"bold {palette.background} on {palette.named(colour)}")


class Bar(Painted):
    DEFAULT_CSS = "Bar { height: 1; }"
    ALLOW_SELECT = False

    def on_mount(self) -> None:
        # Textual would underline whatever can be clicked.
        self.auto_links = False

    @property
    def link(self) -> Link:
        return app_of(self).link


class StatusBar(Bar):
    DEFAULT_CSS = "StatusBar { background: $panel; }"

    def __init__(self, heading: Callable[[], str]) -> None:
        super().__init__()
        self._heading = heading

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        link = self.link
        right = Text()
        if link.read_only:
            right.append(tr("read-only") + " ", palette.muted)
        if mode := _MODES.get(link.live["mode"]):
            pace = (
                tr("paused")
                if link.live["clock"]["paused"]
                else "×" + written(link.live["clock"]["speed"], "g")
            )
            pace = tr("ended") if link.live.get("ended") else pace
            right.append_text(clickable(banner(f" {tr(mode)} {pace} ", "second", palette), "p"))
        if link.stale_for is not None or link.receivers_silent_for is not None:
            right.append_text(banner(" " + tr("STALE") + " ", "over", palette))
        day = " " + written(link.plan.local(link.now), "%a %d %b") if width >= 100 else ""
        right.append(f"{day} {clock(link.plan, link.now)} ", "bold")
        name, heading = Text(f" {link.plan.name} ", "bold"), Text(f" {self._heading()}", palette.accent)
        # Staff know which museum they are in, so its name is the first to go.
        room_for_name = width - right.cell_len - heading.cell_len - 1
        if room_for_name < min(24, name.cell_len):
            return [spread(heading, right, width)]
        name.truncate(room_for_name, overflow="ellipsis")
        return [spread(Text.assemble(name, heading), right, width)]


class TabBar(Bar):
    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        pages = app_of(self).tabs
        current = self.app.current_mode if self.screen is self.app.screen_stack[0] else None
        whole, short = [f"{each.key} {tr(each.title)}" for each in pages], [tr(each.short) for each in pages]
        keys = [name if each.key == current else each.key for each, name in zip(pages, whole, strict=True)]
        forms = ([f" {name} " for name in whole], whole, short)
        labels = next((form for form in forms if cell_len("│".join(form)) <= width), keys)
        tabs = []
        for page, label in zip(pages, labels, strict=True):
            if page.key == current:
                tabs.append(banner(label, "accent", palette))
            else:
                tab = Text(label, palette.muted)
                tab.highlight_words([page.key], f"bold {palette.accent}")
                tabs.append(clickable(tab, page.key))
        return [Text("│", palette.faint).join(tabs)]


class KeyBar(Bar):
    """`changes` are the actions that a read-only console does not offer. `progress` shows work under way."""

    DEFAULT_CSS = "KeyBar { background: $panel; }"

    def __init__(self, changes: tuple[str, ...], progress: Callable[[], Text]) -> None:
        super().__init__()
        self._changes, self._progress = changes, progress

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        overlay = self.screen is not self.app.screen_stack[0]
        leave = ("escape", tr("Esc"), tr("back")) if overlay else ("q", "q", tr("quit"))
        # A box for text takes the question mark for itself.
        always = _keys(
            (("f1", "F1" if isinstance(self.screen.focused, Input) else "?", tr("help")), leave), palette
        )
        # Progress is shown on the notice bar, unless a notice needs that line.
        if (progress := self._progress()) and notices(self.link):
            return [spread(progress, always, width)]
        refused = self._changes if self.link.read_only else ()
        # One action may have several keys, and those that do not fit are left to the help.
        keys: dict[str, tuple[str, str, str]] = {}
        free = width - always.cell_len - 1
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            does = tr(binding.description)
            if binding.show and enabled and does not in keys and not binding.action.startswith(refused):
                name = self.app.get_key_display(binding)
                if (free := free - len(name) - len(does) - 3) < 0:
                    break
                keys[does] = (binding.key, name, does)
        return [spread(_keys(tuple(keys.values()), palette), always, width)]


@lru_cache(maxsize=64)
def _keys(keys: tuple[tuple[str, str, str], ...], palette: Palette) -> Text:
    return Text().join(
        clickable(Text.assemble((f" {name}", f"bold {palette.accent}"), f" {does} "), key)
        for key, name, does in keys
    )
