"""What the three advice pages share: views, wishes, cautions, saving and exporting."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding
from textual.containers import Horizontal

from galleria_console.client import Json
from galleria_console.exports import save_text
from galleria_console.job_page import JobPage
from galleria_console.look import advice as words
from galleria_console.look.words import counted
from galleria_console.periods import Period
from galleria_console.screens.optimise.board import BLANK, Board, Lines, paragraph
from galleria_console.screens.optimise.wishes import WISHES, Question, wishes_in_words
from galleria_console.widgets.dialogs import Ask, Choose
from galleria_console.widgets.view_bar import ViewBar
from galleria_floorplans import GalleriaError

CAUTIONS = "Cautions"
FIRST_KEYS = ("right", "t", "v", "w", "s", "x", "delete", "o", "r")


class AdvicePage(JobPage):
    """Subclasses give `VIEWS`, `draw` and `scheme`. Pages opened from one another share `wishes`."""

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
    QUESTIONS: ClassVar[Mapping[str, Question]] = WISHES

    def __init__(self, wishes: Json | None = None, period: Period | None = None) -> None:
        super().__init__()
        self.wishes: Json = {} if wishes is None else wishes
        self.period = period or Period("month")

    def draw(self, result: Json, view: str, width: int, height: int) -> Lines:
        raise NotImplementedError

    def scheme(self) -> Json | None:
        """The one that saving and exporting act on."""
        raise NotImplementedError

    def cautions(self, result: Json) -> list[str]:
        return list(result["cautions"])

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
            yield Board(self._standing)
        yield Board(self._draw)

    def show(self, result: Json) -> None:
        for board in self.query(Board):
            board.repaint()

    def params(self) -> Json:
        return super().params() | self.wishes | {"assume_capacities": True}

    def note(self) -> str:
        return "" if self.result is None else str(self.result["twin"]["notes"][0])

    def _standing(self, width: int, height: int) -> Lines:
        """What the figures rest on. It sits beside the views, since an alert may cover the note."""
        if self.result is None:
            return []
        twin, count = self.result["twin"], len(self.cautions(self.result))
        parts = [
            *(["capacities assumed"] if self.result["capacities_assumed"] else []),
            *wishes_in_words(self.wishes, self.plan),
            counted(twin["visits"], "visit") if twin["visits"] else f"{twin['source']} twin",
        ]
        warning = f"⚠ {counted(count, 'caution')} · " if count else ""
        line = Text.assemble((warning, self.palette.near), (" · ".join(parts), self.palette.muted))
        return [Text.assemble(" " * (width - line.cell_len), line)]

    def schemes_table(
        self, schemes: Iterable[tuple[str, Json]]
    ) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        header = (
            "scheme",
            "visitors",
            "minutes_over",
            "low",
            "high",
            "swing_percent",
            "longest_wait_minutes",
        )
        return header, [
            (
                name,
                scheme["visitors"],
                scheme["minutes_over"],
                *(scheme.get("confirmed", {}).get(end) for end in ("low", "high")),
                scheme["swing_percent"],
                (scheme["queue"] or {}).get("longest_wait_minutes"),
            )
            for name, scheme in schemes
        ]

    def on_view_bar_changed(self) -> None:
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_wish(self) -> None:
        async def wish() -> None:
            question = await self.ask(Choose("What if", self.QUESTIONS))
            if question and (change := await question(self, self.wishes)) is not None:
                self.change_wishes(change)

        self.work(wish)

    def change_wishes(self, change: Json) -> None:
        """None drops a wish. The old result goes, so that it is never read as the answer to the new ones."""
        self.wishes = {key: value for key, value in (self.wishes | change).items() if value is not None}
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
                reply = await self.client.post("/v1/advice/arrivals", scheme | days)
                self.tell(f"Saved {save_text(self.link, 'arrivals', 'csv', reply['csv'])}")

        self.work(export)

    def _picked_scheme(self) -> Json:
        scheme = None if self.result is None else self.scheme()
        if scheme is None and self.doing is not None:
            raise GalleriaError("The search is still running. Try again when it has finished.")
        if scheme is None:
            raise GalleriaError("There is no scheme here to keep yet. Press r first.")
        return {key: scheme[key] for key in ("entries", "closes", "walk_in")}

    def _draw(self, width: int, height: int) -> Lines:
        if self.result is None:
            return []
        if self.view != CAUTIONS:
            thin = "Too few measured visits to act on this. The Cautions view says where."
            first = paragraph(thin, width, self.palette.near, "⚠ ") if self.result.get("warning") else []
            return first + self.draw(self.result, self.view, width, height - len(first))
        width = min(width, 110)
        found = self.cautions(self.result)
        lines = [BLANK, *([] if found else paragraph("Nothing stands against this advice.", width, "bold"))]
        for caution in found:
            lines += paragraph(caution, width, bullet="⚠ ")
        notes = (
            *self.result["twin"]["notes"][1:],
            f"Today means {self.result['today_from']}.",
            words.COLUMNS_EXPLAINED,
            *([words.PAPER_EXPLAINED] if "paper" in self.result else []),
        )
        return [*lines, BLANK, *paragraph(" ".join(notes), width, self.palette.muted)]


def _days(text: str) -> Json:
    try:
        first, _, last = text.partition(" to ")
        start, end = date.fromisoformat(first.strip()), date.fromisoformat((last or first).strip())
    except ValueError:
        raise GalleriaError("Type dates like 2027-06-01.") from None
    if not 0 <= (end - start).days < 366:
        raise GalleriaError("The last day must follow the first, within a year.")
    return {"first_day": start.isoformat(), "days": (end - start).days + 1}
