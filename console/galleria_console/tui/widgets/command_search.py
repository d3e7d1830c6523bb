"""ctrl+p: Textual's command palette, with the notices still in sight."""

from textual.app import ComposeResult
from textual.command import CommandPalette, Hit, Hits
from textual.system_commands import SystemCommandsProvider

from galleria_console.tui.widgets.notice_bar import DialogNoticeBar
from galleria_floorplans.language import tr


class _Actions(SystemCommandsProvider):
    async def search(self, query: str) -> Hits:
        hits = [hit async for hit in super().search(query)]
        # Textual would say this itself, but only in English.
        for hit in hits or [Hit(0, tr("No action has such a name."), lambda: None)]:
            yield hit


class CommandSearch(CommandPalette):
    DEFAULT_CSS = """
    CommandSearch > Vertical { margin-top: 2; height: 1fr; }
    CommandSearch CommandList { max-height: 50vh; }
    """

    def __init__(self) -> None:
        super().__init__([_Actions], placeholder=tr("Type what you want to do"))

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield DialogNoticeBar()
