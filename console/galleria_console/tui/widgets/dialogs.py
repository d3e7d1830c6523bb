"""Small questions. Each is dismissed with its answer, or with None on Esc."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from galleria_console.tui.widgets.notice_bar import DialogNoticeBar
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr, written

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None], Generic[Answer]):
    """A titled box over the screen. Subclasses give `body`, and mark `KEYS` with `to_tr`."""

    DEFAULT_CSS = """
    Dialog { align: center middle; background: $background 60%; }
    Dialog > Vertical {
        width: 68; max-width: 100%; height: auto; max-height: 100%;
        padding: 0 1; border: round $primary; background: $background;
        border-title-style: bold; border-subtitle-color: $text-muted;
    }
    Dialog Input, Dialog Input:focus { margin-top: 1; background: $panel; }
    Dialog OptionList { height: auto; max-height: 16; background: $background; scrollbar-size: 1 1; }
    Dialog OptionList:nocolor > .option-list--option-highlighted { text-style: bold underline; }
    Dialog .mistake { color: $error; }
    """
    BINDINGS = [Binding("escape", "dismiss(None)")]
    KEYS = to_tr("Enter confirms · Esc goes back")

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical() as box:
            box.border_title, box.border_subtitle = Text(self._heading), tr(self.KEYS)
            yield from self.body()
        yield DialogNoticeBar()


class Ask(Dialog[Answer]):
    """One line of text. `read` turns it into the answer, or raises GalleriaError to ask again."""

    def __init__(self, title: str, prompt: str, read: Callable[[str], Answer], value: str = "") -> None:
        super().__init__(title)
        self._prompt, self._read, self._value = prompt, read, value

    def body(self) -> ComposeResult:
        yield Static(Text(self._prompt))
        yield Input(self._value, compact=True, max_length=500)
        yield Static(classes="mistake")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        try:
            self.dismiss(self._read(event.value.strip()))
        except GalleriaError as error:
            self.query_one(".mistake", Static).update(Text(str(error)))


class Choose(Dialog[Answer]):
    """One of several, by the words shown for each."""

    KEYS = to_tr("↑↓ pick · Enter confirms · Esc goes back")

    def __init__(self, title: str, choices: Mapping[str, Answer], prompt: str = "") -> None:
        super().__init__(title)
        self._choices, self._prompt = choices, prompt

    def body(self) -> ComposeResult:
        if self._prompt:
            yield Static(Text(self._prompt + "\n"))
        yield OptionList(*map(Text, self._choices), compact=True)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(list(self._choices.values())[event.option_index])


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """A `read` for Ask. It takes thousands as the screens write them, and so never reads 1.5 as 15."""

    def read(text: str) -> int:
        digits = "".join(filter(str.isdecimal, text))
        is_whole = digits and text in (digits, written(int(digits), ","))
        if not is_whole or not least <= int(digits) <= most:
            raise GalleriaError(tr("Type a whole number from {least:,} to {most:,}.", least=least, most=most))
        return int(digits)

    return read
