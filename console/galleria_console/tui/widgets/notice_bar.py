"""The lines under a page or a dialog that say what a guard must know now."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text
from textual.message import Message
from textual.widgets import Input

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.notices import Notice, notices
from galleria_console.tui.widgets.chrome import Bar, banner, clickable
from galleria_console.tui.widgets.painted import palette_of, spread
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_collector.live.replies import AlertBrief

_MOST_REASON_LINES = 3


class NoticeBar(Bar):
    """One line for each notice. When there is none it shows `quiet_line`, which is given the width."""

    class HeightChanged(Message):
        pass

    asking: AlertBrief | None = None
    """The alert that is painted as waiting for `a`."""
    line_count = 0

    def __init__(
        self,
        quiet_line: Callable[[int], Text] | None = None,
        picked_alert: Callable[[], AlertBrief | None] = lambda: None,
    ) -> None:
        super().__init__()
        self._quiet_line, self._picked_alert = quiet_line, picked_alert

    @property
    def notices(self) -> list[Notice]:
        if isinstance(self.screen.focused, Input):
            # A box for text takes the letter for itself.
            return notices(self.link, "" if self.link.read_only else tr("Tab, then a"))
        if self.link.read_only:
            return notices(self.link, tr("press {key}", key="8"))
        picked, asking = self._picked_alert(), self.link.unacknowledged
        takes_another = picked and asking and picked["id"] != asking[0]["id"]
        return notices(self.link, tr("pick it, then a") if takes_another else tr("a acknowledges"))

    def on_mount(self) -> None:
        self._fit_height()

    def on_resize(self) -> None:
        self._fit_height()

    def repaint(self) -> None:
        self._fit_height()
        super().repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        shown = self.notices
        self.asking = next((notice.asks for notice in shown if notice.asks), None)
        if not shown and self._quiet_line is not None:
            return [self._quiet_line(width)]
        return [line for notice in shown for line in _lines(notice, width, palette)]

    def _fit_height(self) -> None:
        width, palette = self.app.size.width, palette_of(self.app)
        count = sum(len(_lines(notice, width, palette)) for notice in self.notices)
        if self._quiet_line is not None:
            count = max(1, count)
        if count != self.line_count:
            self.line_count = self.styles.height = count
            # Passing messages stack up above the notices and the line of keys.
            for rack in self.screen.query("ToastRack"):
                rack.styles.margin = (0, 0, max(1, count) + 1, 0)
            self.post_message(self.HeightChanged())


class DialogNoticeBar(NoticeBar):
    """Lies over the page's own bar, which a dialog dims or covers. With no notice it takes no room."""

    DEFAULT_CSS = "DialogNoticeBar { dock: bottom; height: 0; margin-bottom: 1; }"

    @property
    def notices(self) -> list[Notice]:
        return notices(self.link, "" if self.link.read_only else tr("Esc, then a"))


def _lines(notice: Notice, width: int, palette: Palette) -> list[Text]:
    text, below = notice.text, []
    if notice.reason and cell_len(f" {text} {notice.reason} {notice.hint} ") <= width:
        text = f"{text} {notice.reason}"
    elif notice.reason:
        below = textwrap.wrap(
            notice.reason, max(10, width - 4), max_lines=_MOST_REASON_LINES, placeholder="…"
        )
    first = spread(Text(f" {text}"), Text(f"{notice.hint} "), width).plain
    tinted = f"{palette.text} on {palette.tint(notice.colour)}"
    lines = [
        banner(first, notice.colour, palette) if notice.loud else Text(first, f"bold {tinted}"),
        *(Text(f"   {line}".ljust(width), tinted) for line in below),
    ]
    return [clickable(line, "8") for line in lines]
