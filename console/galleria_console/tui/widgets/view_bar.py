"""The views of a page, in one line."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual.geometry import Size
from textual.message import Message

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.painted import Painted
from galleria_floorplans.language import tr


class ViewBar(Painted):
    """`views` are marked with `to_tr`. They and `current` stay English, and are translated when drawn."""

    DEFAULT_CSS = "ViewBar { width: auto; max-width: 100%; height: 1; padding: 0 1; }"
    ALLOW_SELECT = False

    class Changed(Message):
        pass

    def __init__(self, views: Sequence[str]) -> None:
        super().__init__()
        self.views, self.current = views, views[0]
        self.auto_links = False

    def next(self) -> None:
        self.action_view((self.views.index(self.current) + 1) % len(self.views))

    def action_view(self, position: int) -> None:
        self.current = self.views[position]
        self.repaint()
        self.post_message(self.Changed())

    def get_content_width(self, container: Size, viewport: Size) -> int:
        return sum(cell_len(tr(view)) + 3 for view in self.views) - 1

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        names = []
        for position, view in enumerate(self.views):
            on_show = view == self.current
            look = Style(color=palette.accent if on_show else palette.muted, bold=on_show)
            name = f"[{tr(view)}]" if on_show else f" {tr(view)} "
            names.append(Text(name, look + Style(meta={"@click": f"view({position})"})))
        if (line := Text(" ").join(names)).cell_len <= width:
            return [line]
        # Where even the tight form is too long, the first views make way for the one on show.
        first, current = 0, self.views.index(self.current)
        while first < current and sum(name.cell_len for name in names[first : current + 1]) + 2 > width:
            first += 1
        return [Text.assemble("…" if first else "", *names[first:])]
