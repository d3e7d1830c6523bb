"""What the three advice pages share: views, wishes, cautions, saving and exporting."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import date, timedelta
from typing import TYPE_CHECKING, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding
from textual.containers import Horizontal

from galleria_console.tui.exports import save_text
from galleria_console.tui.job_page import JobPage
from galleria_console.tui.periods import Period
from galleria_console.tui.screens.optimise.board import BLANK, Board, Lines, paragraph
from galleria_console.tui.screens.optimise.wishes import WISH_QUESTIONS, AdviceWishes, Question
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_console.wording import advice as words
from galleria_console.wording.words import counted
from galleria_floorplans import GalleriaError

if TYPE_CHECKING:
    from galleria_collector.features.advice.routes import ArrivalsFile
    from galleria_console.wording.advice import Scheme
    from galleria_sim.advice.adviser import AdviceSummary
    from galleria_sim.advice.scenario import SchemeTimetable

CAUTIONS = "Cautions"
FIRST_KEYS = ("right", "t", "v", "w", "s", "x", "delete", "o", "r")

Advice = TypeVar("Advice", bound="AdviceSummary")
CsvTable = tuple[Sequence[str], Iterable[Sequence[str | float | None]]]


class AdvicePage(JobPage[Advice]):
    """Subclasses give `VIEWS`, `draw` and `scheme`. Pages opened from one another pass on `wishes`."""

    DEFAULT_CSS = "AdvicePage #views { height: 1; } AdvicePage #views Board { width: 1fr; }"
    TERMS = (
        (
            "minutes over",
            "expected minutes a day that a room holds more than its capacity, added up over rooms",
        ),
        ("Simulated", "the same from whole days on fresh random numbers, with the range that is 90% sure"),
        (
            "within the noise",
            "the gain is too small to tell from chance and from the doubt in the measured visits",
        ),
        ("Swing", "how far the rooms' counts stray from their daily average; lower is steadier"),
        ("Longest wait", "at the door, if everyone comes on time; needs admit_per_minute in the plan"),
        ("busy day", "the count that is passed on one day in twenty"),
        ("Study", "a yardstick: the published study's 100 visitors every 30 minutes, with no time limit"),
    )
    BINDINGS = [
        Binding("v", "view", "view", tooltip="the next view"),
        Binding("w", "wish", "what if", tooltip="change the aim, weights, capacities, bounds or the twin"),
        Binding("x", "arrivals", "arrivals", tooltip="save the picked scheme as an arrivals file"),
    ]
    CHANGES = ("save", "delete")
    VIEWS: ClassVar[Sequence[str]]
    QUESTIONS: ClassVar[Mapping[str, Question]] = WISH_QUESTIONS
    # What the Cautions view says of the tables.
    EXPLAINED: ClassVar[Sequence[str]] = (words.COLUMNS_EXPLAINED,)

    def __init__(self, wishes: AdviceWishes | None = None, period: Period | None = None) -> None:
        super().__init__()
        self.wishes = wishes or AdviceWishes()
        self.period = period or Period("month")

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

    @property
    def active_bindings(self) -> dict[str, ActiveBinding]:
        """The key bar has room for a few keys only, and the inherited ones would fill it."""
        bindings = super().active_bindings
        return {key: bindings[key] for key in FIRST_KEYS if key in bindings} | bindings

    def content(self) -> ComposeResult:
        with Horizontal(id="views"):
            bar = ViewBar([*self.VIEWS, CAUTIONS])
            bar.styles.width = sum(len(view) + 3 for view in bar.views) + 2
            yield bar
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
            *(["capacities assumed"] if self.result["capacities_assumed"] else []),
            *self.wishes.in_words(self.plan),
            counted(twin["visits"], "visit") if twin["visits"] else f"{twin['source']} twin",
        ]
        warning = f"⚠ {counted(count, 'caution')} · " if count else ""
        line = Text.assemble((warning, self.palette.near), (" · ".join(parts), self.palette.muted))
        return [Text.assemble(" " * (width - line.cell_len), line)]

    def on_view_bar_changed(self) -> None:
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_wish(self) -> None:
        async def wish() -> None:
            question = await self.ask(Choose("What if", self.QUESTIONS))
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
            prompt = "Name this scenario. One with the same name is replaced."
            if name := await self.ask(Ask("Save", prompt, str)):
                await self.client.post("/v1/scenarios", {"name": name, **scheme})
                self.tell(f"Saved {name}. Press o to compare scenarios.")

        if self.may_change():
            self.work(save)

    def action_arrivals(self) -> None:
        async def export() -> None:
            scheme = self._picked_scheme()
            tomorrow = self.plan.local(self.link.now).date() + timedelta(days=1)
            prompt = f'For which day, or days as in "{tomorrow} to {tomorrow + timedelta(days=6)}"?'
            if days := await self.ask(Ask("Arrivals file", prompt, _days, str(tomorrow))):
                first, count = days
                body = {**scheme, "first_day": first.isoformat(), "days": count}
                reply: ArrivalsFile = await self.client.post("/v1/advice/arrivals", body)
                self.tell(f"Saved {save_text(self.link, 'arrivals', 'csv', reply['csv'])}")

        self.work(export)

    def _picked_scheme(self) -> dict[str, object]:
        scheme = None if self.result is None else self.scheme()
        if scheme is None and self.doing is not None:
            raise GalleriaError("The search is still running. Try again when it has finished.")
        if scheme is None:
            raise GalleriaError("There is no scheme here to keep yet. Press r first.")
        kept = ("entries", "closes", "walk_in", "confirmed", "gain")
        return {key: value for key, value in scheme.items() if key in kept}

    def _draw(self, width: int, height: int) -> Lines:
        if self.result is None:
            return []
        if self.view != CAUTIONS:
            thin = "Do not act on this yet. The Cautions view says why."
            first = (
                paragraph(thin, width, self.palette.near, "⚠ ") if self.too_few_visits(self.result) else []
            )
            return first + self.draw(self.result, self.view, width, height - len(first))
        width = min(width, 110)
        found = self.cautions(self.result)
        lines = [BLANK, *([] if found else paragraph("Nothing stands against this advice.", width, "bold"))]
        for caution in found:
            lines += paragraph(caution, width, bullet="⚠ ")
        notes = (
            *self.result["twin"]["notes"][1:],
            f"Today means {self.result['today_from']}.",
            *self.EXPLAINED,
        )
        return [*lines, BLANK, *paragraph(" ".join(notes), width, self.palette.muted)]


def schemes_table(schemes: Iterable[tuple[str, Scheme]]) -> CsvTable:
    rows = []
    for name, scheme in schemes:
        simulated, queue = words.simulated(scheme), scheme["queue"]
        low, high = (simulated["low"], simulated["high"]) if simulated else (None, None)
        wait = queue["longest_wait_minutes"] if queue else None
        rows.append(
            (name, scheme["visitors"], scheme["minutes_over"], low, high, scheme["swing_percent"], wait)
        )
    return (
        "scheme",
        "visitors",
        "minutes_over",
        "low",
        "high",
        "swing_percent",
        "longest_wait_minutes",
    ), rows


def _days(text: str) -> tuple[date, int]:
    """The first day, and how many."""
    try:
        first, _, last = text.partition(" to ")
        start, end = date.fromisoformat(first.strip()), date.fromisoformat((last or first).strip())
    except ValueError:
        raise GalleriaError("Type dates like 2027-06-01.") from None
    if not 0 <= (end - start).days < 366:
        raise GalleriaError("The last day must follow the first, within a year.")
    return start, (end - start).days + 1
