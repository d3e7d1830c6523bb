"""The list of patterns: for each a share, a sentence and a strip of rooms over time."""

from collections.abc import Sequence
from itertools import accumulate

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.patterns.views import Entry
from galleria_console.tui.widgets.painted import Painted
from galleria_console.tui.widgets.room_strip import room_strip
from galleria_console.tui.widgets.strip_scale import common_span, key_lines, minute_scale
from galleria_console.tui.widgets.wrapping import paragraph, wrapped
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as

_INDENT = 7


class Strips(Painted):
    """A click calls the screen's action `pick`."""

    DEFAULT_CSS = "Strips { height: 1fr; width: 1fr; padding: 0 1; }"
    ALLOW_SELECT = False

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self.auto_links = False
        self._plan, self._picked, self._first = plan, 0, 0
        self._entries: Sequence[Entry] = ()

    def show(self, entries: Sequence[Entry], picked: int) -> None:
        self._entries, self._picked = entries, picked
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if not self._entries:
            return []
        # A rare visit many times longer than any pattern must not squeeze them all.
        span = common_span([entry.portrait["strip"] for entry in self._entries if entry.pattern])
        span = (0.0, min(1.5 * span[1], common_span([entry.portrait["strip"] for entry in self._entries])[1]))
        roomy, more = height >= 30, tr_as("list", "more")
        indent = max(_INDENT, cell_len(more) + 3)
        strips = [entry.portrait["strip"] for entry in (self._entries[self._picked], *self._entries)]
        key = key_lines(
            self._plan,
            palette,
            strips[:1] if len(self._plan.rooms) > 12 else strips,
            width,
            4 if roomy else 2,
        )
        free = max(2, height - len(key) - 1)
        # Only a sentence that would fill the whole list is cut, and then at its end.
        sentences = [wrapped(entry.sentence, width - indent)[: free - 1] for entry in self._entries]
        shown = self._in_view([len(sentence) + 1 + roomy for sentence in sentences], free)
        lines = []
        for place in shown:
            strip = room_strip(
                self._plan, palette, self._entries[place].portrait["strip"], span, width - indent
            )
            lines += self._words(place, sentences[place], indent, palette)
            lines += [Text.assemble(" " * indent, strip), *[Text()] * roomy]
        arrow = f"↓ {more}" if shown.stop < len(self._entries) else f"↑ {more}" if shown.start else ""
        scale = minute_scale(span, width - indent, palette)
        lines = [*lines[:free], Text.assemble((arrow.ljust(indent), palette.accent), scale), *key]
        about = tr("Each bar is a typical visit: a block for each room, as long as the stay.")
        hint = paragraph(about, width, palette.muted)
        return lines + hint if len(lines) + len(hint) <= height else lines

    def _in_view(self, heights: Sequence[int], free: int) -> range:
        """The entries that fit whole, scrolled no further than the picked one needs."""
        first = min(self._first, self._picked)
        while first < self._picked and sum(heights[first : self._picked + 1]) > free:
            first += 1
        while first and sum(heights[first - 1 :]) <= free:
            first -= 1
        self._first = first
        fitting = sum(total <= free for total in accumulate(heights[first:]))
        return range(first, first + max(1, fitting))

    def _words(self, place: int, sentence: Sequence[str], indent: int, palette: Palette) -> list[Text]:
        picked = place == self._picked
        look = Style(bold=picked, color=palette.accent if picked else palette.text)
        look += Style(meta={"@click": f"screen.pick({place})"})
        label = f"{'▸' if picked else ' '}{self._entries[place].label:>{indent - 2}} "
        return [Text((" " * indent if row else label) + line, look) for row, line in enumerate(sentence)]
