"""ctrl+p: Textual's command palette, with the notices still in sight."""

from textual.app import ComposeResult
from textual.command import CommandPalette

from galleria_console.tui.widgets.notice_bar import DialogNoticeBar
from galleria_floorplans.language import tr


class CommandSearch(CommandPalette):
    DEFAULT_CSS = """
    CommandSearch > Vertical { margin-top: 2; height: 1fr; }
    CommandSearch CommandList { max-height: 50vh; }
    """

    def __init__(self) -> None:
        super().__init__(placeholder=tr("Type what you want to do"))

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield DialogNoticeBar()
