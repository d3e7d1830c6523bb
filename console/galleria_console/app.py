"""The console: its pages, the keys that work on all of them, and the live feed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from textual.app import App, SystemCommand
from textual.binding import Binding
from textual.filter import LineFilter
from textual.screen import Screen

from galleria_console.actions import actions_of
from galleria_console.exports import save_text
from galleria_console.failures import attempt, contained
from galleria_console.link import Link
from galleria_console.look.ascii import AsciiOnly
from galleria_console.look.palette import THEMES
from galleria_console.look.printable import PrintableOnly
from galleria_console.page import Page
from galleria_console.screens.catalogue import OVERLAYS, PAGES
from galleria_console.screens.help import Help
from galleria_console.widgets.period_dialog import choose_period

SPEEDS = (1, 2, 5, 10, 20, 30, 60, 120)
_KEY_NAMES = {"escape": "Esc", "enter": "Enter", "space": "Space", "tab": "Tab", "ctrl+p": "ctrl+p"}


@dataclass(frozen=True)
class Preferences:
    ascii: bool = False
    theme: str = "dark"
    bell: bool = False


class Console(App[None]):
    TITLE = "Galleria"
    CSS = """
    ToastRack { margin-bottom: 2; }
    Toast { padding: 0 1; width: 60; max-width: 90%; background: $panel; }
    """
    MODES = {entry.key: entry.build for entry in PAGES}
    DEFAULT_MODE = "1"
    BINDINGS = [
        *(Binding(each.key, f"page('{each.key}')", f"go to {each.title}", show=False) for each in PAGES),
        Binding("p", "pause", "pause", tooltip="pause or resume the simulated clock"),
        Binding("a", "acknowledge", "acknowledge the alert on show", show=False),
        *(
            Binding(each.key, f"overlay('{each.key}')", each.short, tooltip=each.title.lower())
            for each in OVERLAYS
        ),
        Binding("plus,equals_sign", "speed(1)", "faster", key_display="+", tooltip="run the clock faster"),
        Binding("minus", "speed(-1)", "slower", tooltip="run the clock slower"),
        Binding("R", "report", "report", tooltip="write a report to print, as a web page"),
        Binding("L", "other_theme", "switch between light and dark", show=False),
        Binding("B", "other_bell", "turn the alert bell on or off", show=False),
        Binding("question_mark", "help", "help with this screen", show=False),
        Binding("ctrl+p", "command_palette", "find any action by name", show=False, priority=True),
        Binding("q", "quit", "quit", show=False),
    ]

    def __init__(self, link: Link, preferences: Preferences | None = None) -> None:
        preferences = preferences or Preferences()
        self._text_filters = [PrintableOnly(), *[AsciiOnly()] * preferences.ascii]
        super().__init__()
        self.link, self._rings = link, preferences.bell
        self._drawn_plan = link.plan
        self._rung: set[object] = set()
        self.animation_level = "none"
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = preferences.theme

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._text_filters]

    def notify(self, message: str, **options: Any) -> None:
        """A message that is still showing is not stacked again."""
        if all(shown.message != message for shown in self._notifications):
            super().notify(message, **options)

    def delay_update(self, delay: float = 0.05) -> None:
        """Textual holds each switch of screen back by 50 ms to hide its layout. Pages keep theirs."""

    def get_key_display(self, binding: Binding) -> str:
        return binding.key_display or _KEY_NAMES.get(binding.key) or super().get_key_display(binding)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for each in actions_of(screen):
            if each.name != "command_palette":
                title = each.meaning[0].upper() + each.meaning[1:]
                yield SystemCommand(
                    title, f"key: {each.keys}", partial(self.run_action, each.name, each.node)
                )

    def on_mount(self) -> None:
        self.run_worker(self.link.follow(self._live_changed), "live feed")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pause", "speed"):
            return self.link.live["mode"] != "live" and not (
                self.link.read_only or self.link.live.get("ended")
            )
        return True

    async def action_page(self, key: str) -> None:
        while len(self.screen_stack) > 1:
            await self.pop_screen()
        await self.switch_mode(key)

    async def action_overlay(self, key: str) -> None:
        await self.action_page(self.current_mode)
        await self.push_screen(next(entry for entry in OVERLAYS if entry.key == key).build())

    def action_help(self) -> None:
        if isinstance(self.screen, Page):
            self.push_screen(Help(self.screen))

    def action_acknowledge(self) -> None:
        if isinstance(self.screen, Page) and self.link.unacknowledged and self.screen.may_change():
            alert = self.link.unacknowledged[0]["id"]
            attempt(self, lambda: self.link.acknowledge(alert, self._live_changed), f"alert {alert}")

    def action_pause(self) -> None:
        self._set_clock(paused=not self.link.live["clock"]["paused"])

    def action_speed(self, step: int) -> None:
        speed = self.link.live["clock"]["speed"]
        if beyond := [each for each in SPEEDS[::step] if (each - speed) * step > 0]:
            self._set_clock(speed=beyond[0])

    def action_report(self) -> None:
        async def write(page: Page) -> None:
            if period := await choose_period(self, self.link.plan, self.link.now, "Report on"):
                params = period.params(self.link.plan, self.link.now)
                report = await page.run_job("report", params, "Writing the report")
                saved = save_text(self.link, "report", "html", report["html"])
                self.notify(f"Saved {saved}. Open it in a browser to print it.", markup=False, timeout=20)

        if isinstance(self.screen, Page):
            self.screen.work(partial(write, self.screen), "report")

    def action_other_theme(self) -> None:
        self.theme = "light" if self.current_theme.dark else "dark"
        if isinstance(self.screen, Page):
            self.screen.redraw_soon()

    def action_other_bell(self) -> None:
        self._rings = not self._rings
        self.notify("The bell rings for each new alert." if self._rings else "The bell is off.")

    def _set_clock(self, **change: float) -> None:
        # Shown at once, so that a second press builds on the first.
        self.link.live["clock"].update(change)
        self._live_changed()
        attempt(self, lambda: self.link.client.put("/v1/clock", change), f"clock {list(change)}")

    def _live_changed(self) -> None:
        waiting = {alert["id"] for alert in self.link.unacknowledged}
        if self._rings and waiting - self._rung:
            self.bell()
        self._rung = waiting
        if self.link.plan is not self._drawn_plan:
            self._drawn_plan = self.link.plan
            self.call_next(self._start_afresh)
            return
        page = next((screen for screen in reversed(self.screen_stack) if isinstance(screen, Page)), None)
        if page is not None and page.is_mounted:
            page.repaint_bars()
            with contained(page):
                page.live_changed()

    async def _start_afresh(self) -> None:
        """The collector came back with an edited plan, and the pages still hold the old rooms."""
        self.add_mode("between", Screen)
        await self.action_page("between")
        for entry in PAGES:
            await self.remove_mode(entry.key)
            self.add_mode(entry.key, entry.build)
        await self.switch_mode("1")
        await self.remove_mode("between")
        self.notify("The museum's plan has changed.")
