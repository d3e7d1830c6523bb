"""`?`: what this page is for, its keys and its terms."""

from collections.abc import Iterable

from rich.console import Group
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.widgets import Static

from galleria_console.tui.actions import actions_of
from galleria_console.tui.page import Page
from galleria_console.tui.screens.catalogue import PAGES
from galleria_console.tui.widgets.dialogs import Dialog
from galleria_console.tui.widgets.notice_bar import NoticeBar
from galleria_floorplans.language import to_tr, tr

_ON_EVERY_SCREEN = (
    (to_tr("beacon"), to_tr("the small radio tag that a visitor carries; receivers in the rooms hear it")),
    (to_tr("collector"), to_tr("the computer that counts the visitors for every console")),
    (to_tr("acknowledge"), to_tr("say that you have seen an alert; it stays until the trouble is over")),
    (to_tr("STALE"), to_tr("the figures are old: do not trust them, and go and look")),
)


class Help(Dialog[None]):
    DEFAULT_CSS = """
    Help > Vertical { width: 96; }
    Help VerticalScroll { height: auto; max-height: 100vh; scrollbar-size: 1 1; }
    Help VerticalScroll > Static { padding-right: 2; }
    """
    BINDINGS = [Binding("question_mark,f1,q", "dismiss(None)")]
    KEYS = to_tr("↑↓ scroll · Esc goes back")

    def __init__(self, page: Page) -> None:
        super().__init__(tr("Help: {screen}", screen=tr(page.HEADING)))
        self._page = page
        self._actions = actions_of(page)

    def body(self) -> ComposeResult:
        pages = [f"{entry.key} {tr(entry.title)}" for entry in PAGES]
        screens = ",\n".join(", ".join(pages[first : first + 3]) for first in range(0, len(pages), 3))
        here = [(each.keys, each.meaning) for each in self._actions if each.node is not self.app]
        anywhere = [
            (each.keys, each.meaning)
            for each in self._actions
            if each.node is self.app and not each.keys.isdigit()
        ]
        with VerticalScroll():
            yield Static(
                Group(
                    Text(tr(self._page.ABOUT)),
                    *self._section(tr("Keys here"), here),
                    *self._section(tr("What the words and signs mean"), _translated(self._page.TERMS)),
                    *self._section(tr("Keys anywhere"), [(tr("1 to 9"), screens), *anywhere]),
                    *self._section(tr("Words on every screen"), _translated(_ON_EVERY_SCREEN)),
                )
            )

    def on_mount(self) -> None:
        self._fit_above_notices()

    def on_resize(self) -> None:
        self._fit_above_notices()

    def on_notice_bar_height_changed(self) -> None:
        self._fit_above_notices()

    def _fit_above_notices(self) -> None:
        notices = self.query_one(NoticeBar).line_count
        borders_and_keys = 3 if notices else 2
        self.query_one(VerticalScroll).styles.max_height = max(
            3, self.app.size.height - borders_and_keys - notices
        )

    def _section(self, title: str, rows: Iterable[tuple[str, str]]) -> list[Text | Table]:
        table = Table.grid(padding=(0, 2))
        table.add_column(width=16, overflow="fold", style=self._page.palette.accent)
        table.add_column()
        for term, meaning in rows:
            table.add_row(Text(term), Text(meaning))
        return [Text(f"\n{title}", "bold"), table] if table.row_count else []


def _translated(terms: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(tr(term), tr(meaning)) for term, meaning in terms]
