"""What the three advice pages share: views, wishes, cautions, saving and exporting."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import TYPE_CHECKING, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from galleria_console.tui.exports import save_text
from galleria_console.tui.own_keys_page import OwnKeysPage
from galleria_console.tui.periods import Period
from galleria_console.tui.screens.optimise.board import BLANK, Board, Lines, lines_shown
from galleria_console.tui.screens.optimise.files import read_days
from galleria_console.tui.screens.optimise.terms import SCHEME_TERMS
from galleria_console.tui.screens.optimise.wishes import WISH_QUESTIONS, AdviceWishes, Question
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording import advice as words
from galleria_console.wording import figures
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.advice.routes import ArrivalsFile
    from galleria_sim.advice.adviser import AdviceSummary
    from galleria_sim.advice.scenario import SchemeTimetable

CAUTIONS = to_tr("Cautions")
_UNMEASURED = {"published": to_tr("from the study"), "guessed": to_tr("guessed visits")}

Advice = TypeVar("Advice", bound="AdviceSummary")


class AdvicePage(OwnKeysPage[Advice]):
    """Subclasses give `VIEWS`, `draw` and `scheme`. Pages opened from one another pass on `wishes`."""

    DEFAULT_CSS = "AdvicePage #views { height: 1; } AdvicePage #views Board { width: 1fr; }"
    TERMS = SCHEME_TERMS
    BINDINGS = [
        Binding("v", "view", to_tr("view"), tooltip=to_tr("the next view")),
        Binding(
            "w",
            "wish",
            to_tr("what if"),
            tooltip=to_tr("change the question: which rooms count, capacities, limits on entrances"),
        ),
        Binding(
            "x",
            "arrivals",
            to_tr("entries file"),
            tooltip=to_tr("write the picked scheme's entries, day by day, to a CSV file"),
        ),
    ]
    FIRST_KEYS = ("right", "t", "v", "w", "s", "o", "delete", "x", "r")
    CHANGES = ("save", "delete")
    VIEWS: ClassVar[Sequence[str]]
    QUESTIONS: ClassVar[Mapping[str, Question]] = WISH_QUESTIONS
    # What the Cautions view says of the tables.
    EXPLAINED: ClassVar[Sequence[str]] = (words.COLUMNS_EXPLAINED,)

    def __init__(self, wishes: AdviceWishes | None = None, period: Period | None = None) -> None:
        super().__init__()
        self.wishes = wishes or AdviceWishes()
        self.period = period or Period("month")
        self._scrolled = 0

    def draw(self, result: Advice, view: str, width: int, height: int) -> Lines:
        raise NotImplementedError

    def scheme(self) -> SchemeTimetable | None:
        """The one that saving and exporting act on."""
        raise NotImplementedError

    def cautions(self, result: Advice) -> list[str]:
        return result["cautions"]

    def too_few_visits(self, result: Advice) -> bool:
        return False

    @property
    def view(self) -> str:
        return self.query_one(ViewBar).current

    def content(self) -> ComposeResult:
        with Horizontal(id="views"):
            yield ViewBar([*self.VIEWS, CAUTIONS])
            yield Board(self._basis)
        yield Board(self._draw)

    def show(self, result: Advice) -> None:
        for board in self.query(Board):
            board.repaint()

    def params(self) -> dict[str, object]:
        wishes = asdict(self.wishes)
        del wishes["terms"]
        return {**super().params(), **wishes, "assume_capacities": True}

    def note(self) -> str:
        return "" if self.result is None else self.result["twin"]["notes"][0]

    def _basis(self, width: int, height: int) -> Lines:
        """What the figures rest on. It sits beside the views, since an alert may cover the note."""
        if self.result is None:
            return []
        twin, count = self.result["twin"], len(self.cautions(self.result))
        parts = [
            *([tr("capacities assumed")] if self.result["capacities_assumed"] else []),
            *self.wishes.in_words(self.plan),
            figures.visits(twin["visits"]) if twin["visits"] else tr(_UNMEASURED.get(twin["source"], "")),
        ]
        warning = "⚠ " + tr_n("{n} caution", "{n} cautions", count) + " · " if count else ""
        line = Text.assemble((warning, self.palette.near), (" · ".join(parts), self.palette.muted))
        return [Text.assemble(" " * (width - line.cell_len), line)]

    def scroll_cautions(self, lines: int) -> bool:
        """False unless the cautions are on show, and the key is then for the page's own use."""
        if self.view == CAUTIONS:
            self._scrolled += lines
            self.redraw()
        return self.view == CAUTIONS

    def on_view_bar_changed(self) -> None:
        self._scrolled = 0
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_wish(self) -> None:
        async def wish() -> None:
            questions = {tr(title): question for title, question in self.QUESTIONS.items()}
            question = await self.ask(Choose(tr("What if"), questions))
            if question and (wishes := await question(self, self.wishes)):
                self.change_wishes(wishes)

        self.work(wish)

    def change_wishes(self, wishes: AdviceWishes) -> None:
        """The old result goes, so that it is never read as the answer to the new ones."""
        self.wishes = wishes
        self.result = None
        self.action_run()

    def action_save(self) -> None:
        async def save() -> None:
            scheme = self._picked_scheme()
            prompt = tr(
                "Name this scenario, to compare it later. Nothing changes in the museum. "
                "One with the same name is replaced."
            )
            if name := await self.ask(Ask(tr("Save as a scenario"), prompt, str)):
                await self.client.post("/v1/scenarios", {"name": name, **scheme})
                self.tell(tr("Saved {name}. Press o to compare scenarios.", name=name))

        if self.may_change():
            self.work(save)

    def action_arrivals(self) -> None:
        async def export() -> None:
            scheme = self._picked_scheme()
            tomorrow = self.plan.local(self.link.now).date() + timedelta(days=1)
            prompt = tr(
                'For which day, or days as in "{first} to {last}"?',
                first=tomorrow,
                last=tomorrow + timedelta(days=6),
            )
            if days := await self.ask(
                Ask(tr("Write the entries to a CSV file"), prompt, read_days, str(tomorrow))
            ):
                first, count = days
                body = {**scheme, "first_day": first.isoformat(), "days": count}
                reply: ArrivalsFile = await self.client.post("/v1/advice/arrivals", body)
                self.tell(tr("Saved {path}", path=save_text(self.link, "arrivals", "csv", reply["csv"])))

        self.work(export)

    def _picked_scheme(self) -> dict[str, object]:
        scheme = None if self.result is None else self.scheme()
        if scheme is None and self.doing is not None:
            raise GalleriaError(tr("The search is still running. Try again when it has finished."))
        if scheme is None:
            raise GalleriaError(tr("There is no scheme here to keep yet. Press r first."))
        kept = ("entries", "closes", "walk_in", "confirmed", "gain")
        return {key: value for key, value in scheme.items() if key in kept}

    def _draw(self, width: int, height: int) -> Lines:
        if self.result is None:
            return []
        if self.view != CAUTIONS:
            thin = tr("Do not act on this yet. The Cautions view says why.")
            warning = (
                paragraph(thin, width, self.palette.near, "⚠ ") if self.too_few_visits(self.result) else []
            )
            return warning + self.draw(self.result, self.view, width, height - len(warning))
        lines = self._cautions(self.result, min(width, 110))
        if len(lines) <= height:
            return lines
        shown = height - 1
        first = self._scrolled = max(0, min(self._scrolled, len(lines) - shown))
        return [
            *lines[first : first + shown],
            Text(lines_shown(first, shown, len(lines)) + " · " + tr("↑↓ for more"), self.palette.accent),
        ]

    def _cautions(self, result: Advice, width: int) -> Lines:
        found = self.cautions(result)
        lines = [
            BLANK,
            *([] if found else paragraph(tr("Nothing stands against this advice."), width, "bold")),
        ]
        for caution in found:
            lines += paragraph(caution, width, bullet="⚠ ")
        notes = (
            tr("The twin is the simulated museum behind these figures."),
            *(note for note in result["twin"]["notes"][1:] if note not in found),
            tr("Today means {source}.", source=result["today_from"]),
            *map(tr, self.EXPLAINED),
        )
        return [*lines, BLANK, *paragraph(" ".join(notes), width, self.palette.muted)]
