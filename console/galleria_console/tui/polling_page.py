"""A page that keeps asking the collector for figures of its own."""

import time
from collections.abc import Awaitable, Callable
from math import inf

from textual.widgets import Static

from galleria_console.tui.link import STALE_SECONDS
from galleria_console.tui.page import Page
from galleria_floorplans.language import tr


class PollingPage(Page):
    """Its figures are covered while they are older than the notices say, as those of an earlier visit are."""

    DEFAULT_CSS = """
    PollingPage > #body { layers: default cover; }
    PollingPage > #body > #cover {
        layer: cover; display: none; width: 100%; height: 100%;
        background: $background; content-align: center middle; text-align: center;
    }
    """

    def __init__(self) -> None:
        super().__init__()
        self._answered_at, self._opened_at = -inf, time.monotonic()
        self._no_answer = Static(
            tr(
                "The collector has not answered, so this screen cannot be shown.\n"
                "It keeps asking. The floor plan has the last known figures."
            ),
            id="cover",
        )

    def on_mount(self) -> None:
        self.query_one("#body").mount(self._no_answer)

    def on_screen_resume(self, event: object) -> None:
        self._opened_at = time.monotonic()

    def poll(self, start: Callable[[], Awaitable[object]]) -> None:
        async def ask() -> None:
            await start()
            self._answered_at = time.monotonic()
            self._no_answer.display = False

        super().poll(ask)

    def repaint_bars(self) -> None:
        super().repaint_bars()
        now, stale_for = time.monotonic(), self.link.stale_for
        # While all is well, a page that has just opened gets time for its first answer.
        if stale_for is None:
            self._no_answer.display = now - max(self._answered_at, self._opened_at) > STALE_SECONDS
        else:
            self._no_answer.display = now - self._answered_at > stale_for + STALE_SECONDS
