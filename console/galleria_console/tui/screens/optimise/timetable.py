"""The best timetable beside today's, the simple one and the paper's, and the trade-off to pick from."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from textual.binding import Binding

from galleria_console.tui.screens.optimise.advice_page import AdvicePage
from galleria_console.tui.screens.optimise.board import Lines
from galleria_console.tui.screens.optimise.files import schemes_table
from galleria_console.tui.screens.optimise.scenarios import ScenariosPage
from galleria_console.tui.screens.optimise.timetable_views import TimetableViews
from galleria_console.tui.screens.optimise.wishes import TERM_QUESTIONS, WISH_QUESTIONS, AdviceWishes
from galleria_console.tui.widgets.table import Export
from galleria_console.wording import advice as words
from galleria_console.wording import timetables
from galleria_floorplans.language import ENGLISH, in_language, to_tr

if TYPE_CHECKING:
    from galleria_collector.features.advice.jobs import SplitResult
    from galleria_console.tui.periods import Period
    from galleria_console.wording.advice import Scheme
    from galleria_sim.advice.schedule import ScheduleAdvice


class TimetablePage(AdvicePage["ScheduleAdvice"]):
    HEADING = to_tr("Timetable")
    JOB = "schedule"
    DOING = to_tr("Searching timetables")
    ABOUT = to_tr(
        "How many should enter, where and when. It starts with the least crowding for today's visitors; "
        "w changes the aim, the time between entries and the time limit."
    )
    VIEWS = (to_tr("Trade-off"), to_tr("Entries"), to_tr("Steady flow"))
    QUESTIONS = TERM_QUESTIONS | WISH_QUESTIONS
    EXPLAINED = (words.COLUMNS_EXPLAINED, words.PAPER_EXPLAINED)
    BINDINGS = [
        Binding(
            "right",
            "point(1)",
            to_tr("visitors"),
            key_display="←→",
            tooltip=to_tr("try fewer or more visitors a day, along the curve"),
        ),
        Binding("left", "point(-1)", show=False),
        Binding(
            "down",
            "down(1)",
            to_tr("pick"),
            key_display="↑↓",
            tooltip=to_tr("pick a scheme, or scroll the table"),
        ),
        Binding("up", "down(-1)", show=False),
        Binding("s", "save", to_tr("save"), tooltip=to_tr("keep the picked scheme as a named scenario")),
        Binding(
            "enter",
            "adopt",
            to_tr("simulate"),
            tooltip=to_tr("work the picked point out in full and simulate it"),
        ),
        Binding(
            "left_square_bracket",
            "step(-1)",
            to_tr("room"),
            key_display="[ ]",
            tooltip=to_tr("chart another room"),
        ),
        Binding("right_square_bracket", "step(1)", show=False),
        Binding("o", "scenarios", to_tr("saved"), tooltip=to_tr("compare the saved scenarios")),
    ]

    _views: TimetableViews | None = None
    _inherited: tuple[AdviceWishes, Period | None] | None = None

    @classmethod
    def after(cls, earlier: TimetablePage | None, opener: AdvicePage[SplitResult]) -> TimetablePage:
        """Takes up where the earlier page left off, unless the opener's wishes or period have changed."""
        page = cls(opener.wishes, opener.period)
        page._inherited = (opener.wishes, opener.period)
        if earlier is not None and earlier._inherited == page._inherited:
            page.wishes, page.period = earlier.wishes, earlier.period
            page.result, page.made_at = earlier.result, earlier.made_at
        elif earlier is not None:
            page.wishes = replace(page.wishes, terms=earlier.wishes.terms)
        return page

    def opened(self) -> None:
        if self.result is None:
            super().opened()
        else:
            self.query_one("#placeholder").display, self.query_one("#content").display = False, True

    def views(self, result: ScheduleAdvice) -> TimetableViews:
        if self._views is None or self._views.advice is not result:
            self._views = TimetableViews.of(result, self.plan)
        return self._views

    def draw(self, result: ScheduleAdvice, view: str, width: int, height: int) -> Lines:
        return self.views(result).draw(view, width, height, self.palette)

    def scheme(self) -> Scheme | None:
        return self.views(self.result).picked[1] if self.result else None

    def too_few_visits(self, result: ScheduleAdvice) -> bool:
        return result["warning"] is not None

    def params(self) -> dict[str, object]:
        return super().params() | asdict(self.wishes.terms)

    def table(self, result: ScheduleAdvice) -> Export:
        if self.view == "Entries":
            with in_language(ENGLISH):
                return timetables.timetable(self.views(result).picked[1], result["entrances"], self.plan)
        if self.view == "Steady flow":
            rooms = result["steady_state"]["rooms"].items()
            return ("room", "people", "chance_over"), [
                (room, held["people"], held["chance_over"]) for room, held in rooms
            ]
        curve = {f"point {number}": point for number, point in enumerate(result["trade_off"], 1)}
        return schemes_table([*words.named_schemes(result).items(), *curve.items()])

    def action_point(self, steps: int) -> None:
        if self.result is not None:
            self.views(self.result).move_along(steps)
            self.redraw()

    def action_down(self, steps: int) -> None:
        if self.result is None or self.scroll_cautions(steps):
            return
        views = self.views(self.result)
        if self.view == "Trade-off":
            self.action_scheme(views.row + steps)
        else:
            views.scroll(self.view, steps)
            self.redraw()

    def action_scheme(self, position: int) -> None:
        if self.result is not None:
            views = self.views(self.result)
            views.row = position % len(views.schemes)
            self.redraw()

    def action_step(self, steps: int) -> None:
        if self.result is not None:
            self.views(self.result).room += steps
            self.redraw()

    def action_adopt(self) -> None:
        if (scheme := self.scheme()) and not words.simulated(scheme):
            terms = replace(self.wishes.terms, visitors=scheme["visitors"], max_minutes_over=None)
            self.change_wishes(replace(self.wishes, terms=terms))

    def action_scenarios(self) -> None:
        self.app.push_screen(ScenariosPage(self.wishes, self.period))
