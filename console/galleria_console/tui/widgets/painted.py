"""A widget drawn by one function of its size and the palette."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rich.segment import Segment
from rich.text import Text
from textual.app import App
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from galleria_console.tui.look.ascii import AsciiOnly
from galleria_console.tui.look.palette import DARK, LIGHT, Palette

_NUMBER = re.compile(r"\d+(?:[.,:]\d+)*")


def palette_of(app: App[Any]) -> Palette:
    palette = DARK if app.current_theme.dark else LIGHT
    plain = any(isinstance(each, AsciiOnly) for each in app.get_line_filters())
    return replace(palette, ascii=True) if plain else palette


class Painted(Widget):
    """Subclasses give `paint` and call `repaint` when their data changes. Resizes and themes just work."""

    _lines: Sequence[Text] = ()
    _painted_for: object = None

    def paint(self, width: int, height: int, palette: Palette) -> Sequence[Text]:
        raise NotImplementedError

    def repaint(self) -> None:
        """Redraws only the lines that changed, which keeps a console cheap to leave open all day."""
        before, size = self._lines, self.size
        if self._painted_for is None or not self.is_on_screen:
            self._painted_for = None
            self.refresh()
            return
        self._painted_for = None
        after = self._current_lines()
        changed = [y for y in range(size.height) if before[y : y + 1] != after[y : y + 1]]
        if changed:
            self.refresh(*(Region(0, y, size.width, 1) for y in changed))

    def _current_lines(self) -> Sequence[Text]:
        palette = palette_of(self.app)
        if self._painted_for != (self.size, palette):
            self._painted_for = (self.size, palette)
            painted = self.paint(self.size.width, self.size.height, palette) if self.size.area else ()
            # Text compares and renders its spans only, so a line's own style becomes one.
            self._lines = [Text.assemble(line) for line in painted]
        return self._lines

    def render_line(self, y: int) -> Strip:
        lines, width, base = self._current_lines(), self.size.width, self.rich_style
        if y >= len(lines):
            return Strip.blank(width, base)
        line = lines[y].copy()
        line.truncate(width, overflow="ellipsis")
        return Strip(Segment.apply_style(line.render(self.app.console), base)).adjust_cell_length(width, base)


def spread(left: Text, right: Text, width: int) -> Text:
    """One line with a part at each end. The left part gives way, but never shows half a number."""
    room = max(0, width - right.cell_len - 1)
    line = left.copy()
    line.truncate(room, overflow="ellipsis")
    if left.cell_len > room:
        kept = len(line.plain.removesuffix("…"))
        for number in _NUMBER.finditer(left.plain):
            if number.start() < kept < number.end():
                line = left[: number.start()].append("…")
    line.truncate(room, pad=True)
    return Text.assemble(line, " ", right)
