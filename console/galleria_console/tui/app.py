"""The console: its pages, the keys that work on all of them, and the live feed."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from textual.app import SystemCommand
from textual.binding import Binding
from textual.filter import LineFilter
from textual.screen import Screen

from galleria_console.tui.actions import actions_of
from galleria_console.tui.alarm import Bell
from galleria_console.tui.base_app import BaseApp, Tab
from galleria_console.tui.exports import save_text
from galleria_console.tui.failures import attempt
from galleria_console.tui.link import Link
from galleria_console.tui.look.ascii import AsciiOnly
from galleria_console.tui.look.palette import THEMES
from galleria_console.tui.look.printable import PrintableOnly
from galleria_console.tui.look.spelling import with_plain_names
from galleria_console.tui.page import Page
from galleria_console.tui.screens.catalogue import OVERLAYS, PAGES
from galleria_console.tui.screens.help import Help
from galleria_console.tui.widgets.command_search import CommandSearch
from galleria_console.tui.widgets.notice_bar import DialogNoticeBar
from galleria_console.tui.widgets.period_dialog import choose_period
from galleria_floorplans.language import to_tr, tr

SPEEDS = (1, 2, 5, 10, 20, 30, 60, 120)
_KEY_NAMES = {
    "escape": to_tr("Esc"),
    "enter": to_tr("Enter"),
    "space": to_tr("Space"),
    "tab": to_tr("Tab"),
    "ctrl+p": "ctrl+p",
    "f1": "F1",
}


@dataclass(frozen=True)
class Preferences:
    ascii: bool = False
    theme: str = "dark"
    bell: bool = False
    keyboard: str | None = None


class Console(BaseApp):
    TITLE = "Galleria"  # untranslated
    CSS = """
    ToastRack { margin-bottom: 2; }
    Toast { padding: 0 1; width: 60; max-width: 90%; background: $panel; }
    """
    MODES = {entry.key: entry.build for entry in PAGES}
    DEFAULT_MODE = "1"
    BINDINGS = [
        *(Binding(each.key, f"page('{each.key}')", each.title, show=False) for each in PAGES),
        Binding("p", "pause", to_tr("pause"), tooltip=to_tr("pause or resume the simulated clock")),
        Binding("a", "acknowledge", to_tr("acknowledge the alert on show"), show=False),
        *(Binding(each.key, f"overlay('{each.key}')", each.short, tooltip=each.title) for each in OVERLAYS),
        Binding(
            "plus,equals_sign",
            "speed(1)",
            to_tr("faster"),
            key_display="+",
            tooltip=to_tr("run the clock faster"),
        ),
        Binding("minus", "speed(-1)", to_tr("slower"), tooltip=to_tr("run the clock slower")),
        Binding("R", "report", to_tr("report"), tooltip=to_tr("write a report to print, as a web page")),
        Binding("L", "other_theme", to_tr("switch between light and dark"), show=False),
        Binding("B", "other_bell", to_tr("turn the alert bell on or off"), show=False),
        Binding("question_mark,f1", "help", to_tr("help with this screen"), show=False),
        Binding("ctrl+p", "command_palette", to_tr("find any action by name"), show=False, priority=True),
        Binding("q", "quit", to_tr("quit"), show=False),
    ]

    def __init__(self, link: Link, preferences: Preferences | None = None) -> None:
        preferences = preferences or Preferences()
        self._text_filters: list[LineFilter] = [PrintableOnly()]
        if preferences.ascii:
            self._text_filters.append(AsciiOnly())
            link.respell, link.plan = with_plain_names, with_plain_names(link.plan)
        super().__init__(
            link, [Tab(entry.key, entry.title, entry.short) for entry in PAGES], preferences.keyboard
        )
        self._bell, self._bell_is_on = Bell(link.alerts), preferences.bell
        self._drawn_plan = link.plan
        self._messages_shown_until: dict[str, float] = {}
        self.animation_level = "none"
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = preferences.theme

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._text_filters]

    def notify(self, message: str, **options: Any) -> None:
        """A message that is still showing is not stacked again."""
        now = time.monotonic()
        self._messages_shown_until = {
            shown: until for shown, until in self._messages_shown_until.items() if until > now
        }
        if message not in self._messages_shown_until:
            self._messages_shown_until[message] = now + (options.get("timeout") or self.NOTIFICATION_TIMEOUT)
            super().notify(message, **options)

    def delay_update(self, delay: float = 0.05) -> None:
        """Textual waits 50 ms at each switch of screen, to hide its layout work. Our pages need none."""

    def get_key_display(self, binding: Binding) -> str:
        return tr(binding.key_display or _KEY_NAMES.get(binding.key, "")) or super().get_key_display(binding)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for each in actions_of(screen):
            if each.name != "command_palette":
                title = each.meaning[0].upper() + each.meaning[1:]
                yield SystemCommand(
                    title, tr("key: {keys}", keys=each.keys), partial(self.run_action, each.name, each.node)
                )

    def on_mount(self) -> None:
        self.run_worker(self.link.follow(self._live_changed), "feed")
        self.set_interval(1, self._show_age)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pause", "speed"):
            return self.link.live["mode"] != "live" and not (
                self.link.read_only or self.link.live.get("ended")
            )
        if action == "overlay":
            on_show = type(self._front_page).__name__
            return not any((each.key,) == parameters and each.class_name == on_show for each in OVERLAYS)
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

    def action_help_quit(self) -> None:
        self.notify(tr("Press q to close the console."))

    def action_command_palette(self) -> None:
        if not isinstance(self.screen, CommandSearch):
            self.push_screen(CommandSearch())

    def action_acknowledge(self) -> None:
        if isinstance(self.screen, Page):
            self.screen.action_acknowledge()

    def action_pause(self) -> None:
        clock = self.link.live["clock"]
        clock["paused"] = not clock["paused"]
        self._send_clock("paused", clock["paused"])

    def action_speed(self, step: int) -> None:
        clock = self.link.live["clock"]
        if beyond := [each for each in SPEEDS[::step] if (each - clock["speed"]) * step > 0]:
            clock["speed"] = beyond[0]
            self._send_clock("speed", clock["speed"])

    def action_report(self) -> None:
        async def write(page: Page) -> None:
            if period := await choose_period(self, self.link.plan, self.link.now, tr("Report on")):
                params = period.params(self.link.plan, self.link.now)
                report = await page.run_job("report", params, tr("Writing the report"))
                saved = save_text(self.link, "report", "html", report["html"])
                self.notify(
                    tr("Saved {path}. Open it in a browser to print it.", path=saved),
                    markup=False,
                    timeout=20,
                )

        if isinstance(self.screen, Page):
            self.screen.work(partial(write, self.screen), "report")

    def action_other_theme(self) -> None:
        self.theme = "light" if self.current_theme.dark else "dark"
        if isinstance(self.screen, Page):
            self.screen.redraw_soon()

    def action_other_bell(self) -> None:
        self._bell_is_on = not self._bell_is_on
        self.notify(
            tr("The bell rings for a new or worse alert, and for stale figures.")
            if self._bell_is_on
            else tr("The bell is off. B turns it on again.")
        )

    def _send_clock(self, setting: str, value: float) -> None:
        """The change is shown before the collector answers, so that a second press builds on the first."""
        self._repaint_bars()
        attempt(self, lambda: self.link.client.put("/v1/clock", {setting: value}), f"clock {setting}")

    @property
    def _front_page(self) -> Page | None:
        page = next((screen for screen in reversed(self.screen_stack) if isinstance(screen, Page)), None)
        return page if page is not None and page.is_mounted and self.is_running else None

    def _live_changed(self) -> None:
        """What fails here is caught by the link, which then marks the figures as stale."""
        self.call_later(self._ring_if_due)
        if self.link.plan is not self._drawn_plan:
            self._drawn_plan = self.link.plan
            self.call_next(self._start_afresh)
        elif page := self._front_page:
            self._repaint_bars()
            page.live_changed()

    def _show_age(self) -> None:
        """Stale figures grow older with no snapshot to say so."""
        if self.link.stale_for is not None:
            # The link meets the same failure with its next snapshot, and tells of it.
            with suppress(Exception):
                self._live_changed()

    def _repaint_bars(self) -> None:
        if page := self._front_page:
            page.repaint_bars()
        for screen in self.screen_stack:
            for bar in screen.query_children(DialogNoticeBar):
                bar.repaint()

    def _ring_if_due(self) -> None:
        link = self.link
        warnings = {
            "stale": link.stale_for is not None,
            "receivers silent": link.receivers_silent_for is not None,
            "not storing": link.live["storage_error"] is not None,
        }
        due = self._bell.is_due(link.alerts, {name for name, holds in warnings.items() if holds})
        if due and self._bell_is_on:
            self.bell()

    async def _start_afresh(self) -> None:
        """The collector came back with an edited plan, and the pages still hold the old rooms."""
        self.add_mode("between", Screen)
        await self.action_page("between")
        for entry in PAGES:
            await self.remove_mode(entry.key)
            self.add_mode(entry.key, entry.build)
        await self.switch_mode("1")
        await self.remove_mode("between")
        self.notify(tr("The museum's plan has changed."))
