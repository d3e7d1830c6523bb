"""Shows a new phone's QR code, once."""

from collections.abc import Awaitable, Callable

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from galleria_console.tui.failures import attempt
from galleria_console.tui.look.ascii import AsciiOnly
from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.dialogs import Dialog
from galleria_console.tui.widgets.notice_bar import DialogNoticeBar
from galleria_console.tui.widgets.painted import Painted
from galleria_console.wording.pairing import FULL_MARGIN, code_lines, is_this_machine
from galleria_floorplans.language import to_tr, tr

_LEAST_MARGIN = 2
_WORDS_WIDTH, _NARROWEST_WORDS = 64, 24
_ROWS_FOR_NOTICES = 3


class PairingCode(Dialog[bool]):
    """It takes the whole screen, and closes with True once the phone has used the code."""

    DEFAULT_CSS = """
    PairingCode { background: $background; }
    PairingCode > DialogNoticeBar { margin-bottom: 0; }
    PairingCode > CodeAndWords { width: 100%; height: 1fr; }
    """
    BINDINGS = [Binding("enter", "dismiss(None)"), Binding("l", "copy")]
    KEYS = to_tr("l copies the link · Esc closes")

    def __init__(self, name: str, link: str, has_connected: Callable[[], Awaitable[bool]]) -> None:
        super().__init__(tr("The phone of {name}", name=name))
        self._link, self._has_connected = link, has_connected

    def compose(self) -> ComposeResult:
        yield CodeAndWords(self._heading, self._link, tr(self.KEYS))
        yield DialogNoticeBar()

    def on_mount(self) -> None:
        # A message would lie over the code.
        self.app.clear_notifications()
        self.set_interval(1, self._look_for_phone)

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(self._link)
        self.notify(tr("Copied, if this terminal allows it."))

    def _look_for_phone(self) -> None:
        async def look() -> None:
            if await self._has_connected() and self.is_active:
                self.dismiss(True)

        if all(worker.is_finished for worker in self.workers if worker.node is self):
            attempt(self, look, "look", quiet=True)


class CodeAndWords(Painted):
    def __init__(self, title: str, link: str, keys: str) -> None:
        super().__init__()
        self._title, self._link, self._keys = title, link, keys

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        """The white margin gives way first. A code that would be cut is not shown."""
        whole_width = min(width - 4, _WORDS_WIDTH)
        if is_this_machine(self._link):
            advice = tr("Open this link in this computer's browser, in a narrow window:")
            return _centred([], self._words(advice, whole_width, palette), width, height)
        plain = any(isinstance(each, AsciiOnly) for each in self.app.get_line_filters())
        for margin in range(FULL_MARGIN, _LEAST_MARGIN - 1, -1):
            code = code_lines(self._link, plain, margin)
            free = min(width - code[0].cell_len - 3, _WORDS_WIDTH)
            if len(code) <= height and free >= _NARROWEST_WORDS:
                advice = tr("Scan this code with the phone's camera, or type this link in its browser:")
                return _centred(code, self._words(advice, free, palette), width, height)
        advice = tr(
            "The QR code needs a window of {columns}x{rows}. Enlarge this one, or make its letters smaller. "
            "Or type this link in the phone's browser:",
            columns=max(80, code[0].cell_len + 3 + _NARROWEST_WORDS),
            rows=len(code) + _ROWS_FOR_NOTICES,
        )
        return _centred([], self._words(advice, whole_width, palette), width, height)

    def _words(self, advice: str, width: int, palette: Palette) -> list[Text]:
        paragraphs = (
            Text(self._title, "bold"),
            Text(advice),
            Text(self._link, palette.accent),
            Text(tr("Whoever has the code can use it. It is shown only now.")),
            Text(self._keys.replace(" · ", "\n"), palette.muted),
        )
        return [line for each in paragraphs for line in (*each.wrap(self.app.console, width), Text())][:-1]


def _centred(code: list[Text], words: list[Text], width: int, height: int) -> list[Text]:
    """The two side by side, each in the middle of the height."""
    code_width = code[0].cell_len if code else 0
    indent = max(0, width - code_width - 2 - max(line.cell_len for line in words)) // 2

    def line_at(y: int, lines: list[Text], blank: int) -> Text:
        at = y - max(0, height - len(lines)) // 2
        return lines[at] if 0 <= at < len(lines) else Text(" " * blank)

    return [
        Text.assemble(" " * indent, line_at(y, code, code_width), "  ", line_at(y, words, 0))
        for y in range(height)
    ]
