"""The four lines that frame every page: status, tabs, notice and keys."""

from functools import lru_cache
from typing import TYPE_CHECKING, cast

from rich.style import Style
from rich.text import Text

from galleria_console.look.palette import Palette
from galleria_console.look.words import clock, duration
from galleria_console.screens.catalogue import PAGES
from galleria_console.widgets.painted import Painted, spread

if TYPE_CHECKING:
    from galleria_console.page import Page

_MODES = {"demo": "SIMULATED", "replay": "REPLAY"}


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
    def page(self) -> "Page":
        return cast("Page", self.screen)


class StatusBar(Bar):
    DEFAULT_CSS = "StatusBar { background: $panel; }"

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        link = self.page.link
        right = Text()
        if link.read_only:
            right.append("read-only ", palette.muted)
        if mode := _MODES.get(link.live["mode"]):
            pace = "paused" if link.live["clock"]["paused"] else f"×{link.live['clock']['speed']:g}"
            pace = "ended" if link.live.get("ended") else pace
            right.append_text(clickable(banner(f" {mode} {pace} ", "second", palette), "p"))
        if link.stale_for is not None:
            right.append_text(banner(" STALE ", "over", palette))
        day = f" {link.plan.local(link.now):%a %d %b}" if width >= 100 else ""
        right.append(f"{day} {clock(link.plan, link.now)} ", "bold")
        name, heading = Text(f" {link.plan.name} ", "bold"), Text(f" {self.page.heading()}", palette.accent)
        # Staff know which museum they are in, so its name is the first to go.
        room_for_name = width - right.cell_len - heading.cell_len - 1
        if room_for_name < min(24, name.cell_len):
            return [spread(heading, right, width)]
        name.truncate(room_for_name, overflow="ellipsis")
        return [spread(Text.assemble(name, heading), right, width)]


class TabBar(Bar):
    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        roomy = width >= sum(len(entry.title) + 5 for entry in PAGES)
        tabs = []
        for entry in PAGES:
            key, name = (f" {entry.key} ", f"{entry.title} ") if roomy else (entry.key, entry.short)
            if entry.key == self.app.current_mode and self.page is self.app.screen_stack[0]:
                tabs.append(banner(key + name, "accent", palette))
            else:
                tab = Text.assemble((key, f"bold {palette.accent}"), (name, palette.muted))
                tabs.append(clickable(tab, entry.key))
        return [Text(" ").join(tabs)]


class NoticeBar(Bar):
    """The most urgent thing to know. Work under way shares the line, so an alert never hides it."""

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        work = self._work(palette)
        if (urgent := self._urgent()) is None:
            return [spread(Text(f" {self.page.note()}", palette.muted), work, width)]
        text, advice, colour = urgent
        line = spread(Text(f" {text}"), Text("" if work else f"{advice} "), width - work.cell_len)
        shown = banner(line.plain, colour, palette)
        return [Text.assemble(clickable(shown, "8"), work)]

    def _work(self, palette: Palette) -> Text:
        if self.page.doing is None:
            return Text()
        what, share = self.page.doing
        done = round(share * 8)
        return Text.assemble(
            f" {what} ", ("█" * done, palette.accent), ("░" * (8 - done), palette.faint), " Esc stops "
        )

    def _urgent(self) -> tuple[str, str, str] | None:
        link = self.page.link
        if link.stale_for is not None:
            why = "TOKEN REFUSED" if link.refused else "NO CONNECTION"
            text = f"! {why} for {duration(link.stale_for)}. Figures are from {clock(link.plan, link.now)}."
            return text, "Ask for a new token" if link.refused else "Reconnecting…", "over"
        if failure := link.live["storage_error"]:
            return f"! Nothing is being stored. {failure}", "", "over"
        if waiting := link.unacknowledged:
            more = f"+{len(waiting) - 1} more · " if len(waiting) > 1 else ""
            keys = "8 alerts" if link.read_only else "a acknowledges"
            return f"! {waiting[0]['text']}", more + keys, "over" if waiting[0]["urgent"] else "near"
        if (age := link.live["data_age_seconds"]) is not None and age > link.stale_after:
            return (
                f"! No receiver has reported for {duration(age)}. Figures are stale.",
                "7 receivers",
                "near",
            )
        return None


class KeyBar(Bar):
    DEFAULT_CSS = "KeyBar { background: $panel; }"

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        overlay = self.page is not self.app.screen_stack[0]
        leave = ("escape", "Esc", "back") if overlay else ("q", "q", "quit")
        always = _keys((("question_mark", "?", "help"), leave), palette)
        refused = self.page.CHANGES if self.page.link.read_only else ()
        # One action may have several keys, and those that do not fit are left to the help.
        keys: dict[str, tuple[str, str, str]] = {}
        free = width - always.cell_len - 1
        for _, binding, enabled, _ in self.page.active_bindings.values():
            does = binding.description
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
