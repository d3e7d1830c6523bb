"""What to do now about a crowd, in a line or two above the notices. It asks the collector for itself."""

from __future__ import annotations

import time
from math import inf
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.failures import attempt
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.chrome import Bar, clickable
from galleria_console.tui.widgets.painted import palette_of
from galleria_console.wording.words import seconds
from galleria_floorplans.language import tr, tr_as

if TYPE_CHECKING:
    from galleria_collector.features.actions.routes import ActionsNow, ActionUnderWay, OfferedAdvice

_BUSY_SECONDS, _QUIET_SECONDS = 2.0, 20.0
_TRUSTED_SECONDS = 10.0
"""An answer that is older than this is not shown: someone at another console may have acted since."""
_MOST_LINES = 3


class AdviceBar(Bar):
    """With nothing to say it takes no room."""

    DEFAULT_CSS = "AdviceBar { height: 0; }"

    def __init__(self) -> None:
        super().__init__()
        self._now: ActionsNow = {"advice": None, "under_way": None}
        self._asked_at = self._answered_at = -inf
        self._line_count = 0

    @property
    def advice(self) -> OfferedAdvice | None:
        advice = self._now["advice"]
        return (
            advice if advice and self._is_current and self.link.now < seconds(advice["good_until"]) else None
        )

    @property
    def under_way(self) -> ActionUnderWay | None:
        return self._now["under_way"] if self._is_current else None

    def on_mount(self) -> None:
        self.set_interval(0.5, self._ask_if_due)

    def on_resize(self) -> None:
        self.repaint()

    async def ask(self) -> None:
        self._asked_at = time.monotonic()
        self._now = await self.link.client.get("/v1/actions/now")
        self._answered_at = time.monotonic()
        self.repaint()

    def repaint(self) -> None:
        count = len(self._drawn(self.app.size.width, palette_of(self.app)))
        if count != self._line_count:
            self._line_count = self.styles.height = count
        super().repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        return self._drawn(width, palette)

    @property
    def _is_current(self) -> bool:
        return self.link.stale_for is None and time.monotonic() - self._answered_at < _TRUSTED_SECONDS

    def _ask_if_due(self) -> None:
        if not self.screen.is_current:
            self._asked_at = -inf
            return
        live, waiting = (
            self.link.live,
            any(each.node is self and not each.is_finished for each in self.workers),
        )
        busy = any(self._now.values()) or live.get("forecast")
        if not waiting and time.monotonic() - self._asked_at >= (_BUSY_SECONDS if busy else _QUIET_SECONDS):
            attempt(self, self.ask, "advice", quiet=True)

    def _drawn(self, width: int, palette: Palette) -> list[Text]:
        lines: list[Text] = []
        if action := self.under_way:
            if action["time_is_up"]:
                lines += self._wrapped(tr("Time is up."), action["reminder"], (), "near", width, palette)
            else:
                keys = (("x", tr("stop early")),)
                lines += self._wrapped(tr("Under way:"), action["reminder"], keys, "ok", width, palette)
        if advice := self.advice:
            if advice["remedy"]:
                answers = (("y", tr_as("advice", "done")), ("x", tr_as("advice", "not done")))
                lines += self._wrapped("►", advice["text"], answers, "accent", width, palette)
            else:
                lines += self._wrapped("", advice["text"], (), "muted", width, palette)
        return lines

    def _wrapped(
        self,
        lead: str,
        words: str,
        keys: tuple[tuple[str, str], ...],
        colour: str,
        width: int,
        palette: Palette,
    ) -> list[Text]:
        """The keys stand at the end of the last line."""
        text = Text.assemble((lead and f"{lead} ", f"bold {palette.named(colour)}"), words)
        lines = [*text.wrap(self.app.console, max(width - 2, 10))][:_MOST_LINES]
        lines[-1].rstrip()
        hint = Text("  ").join(
            clickable(Text.assemble((key, f"bold {palette.accent}"), f" {does}"), key)
            for key, does in (() if self.link.read_only else keys)
        )
        if hint and lines[-1].cell_len + hint.cell_len + 4 > width:
            lines.append(Text())
        ends = [*[Text()] * (len(lines) - 1), hint]
        return [
            Text.assemble(
                " ",
                line,
                " " * (width - 2 - line.cell_len - end.cell_len),
                end,
                " ",
                style=f"{palette.text} on {palette.tint(colour)}",
            )
            for line, end in zip(lines, ends, strict=True)
        ]
