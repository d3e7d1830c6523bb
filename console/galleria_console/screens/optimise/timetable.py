"""The best timetable beside today's, the simple one and the paper's, and the trade-off to pick from."""

from collections.abc import Iterable, Sequence
from typing import Any

from textual.binding import Binding

from galleria_console.client import Json
from galleria_console.look import advice as words
from galleria_console.screens.optimise import wishes
from galleria_console.screens.optimise.advice_page import AdvicePage
from galleria_console.screens.optimise.board import Lines
from galleria_console.screens.optimise.scenarios import ScenariosPage
from galleria_console.screens.optimise.timetable_views import TimetableViews

TERM_KEYS = ("every", "limit", "no_time_limit", "max_minutes_over", "visitors", "rate")


class TimetablePage(AdvicePage):
    HEADING = "Timetable"
    JOB = "schedule"
    DOING = "Searching timetables"
    ABOUT = (
        "How many should enter, where and when. It starts with the least crowding for today's visitors; "
        "w changes the aim, the time between entries and the time limit."
    )
    VIEWS = ("Trade-off", "Entries", "Steady")
    QUESTIONS = wishes.TERMS | wishes.WISHES
    BINDINGS = [
        Binding(
            "right", "point(1)", "curve", key_display="←→", tooltip="pick a point on the trade-off curve"
        ),
        Binding("left", "point(-1)", show=False),
        Binding("down", "down(1)", "pick", key_display="↑↓", tooltip="pick a scheme, or scroll the table"),
        Binding("up", "down(-1)", show=False),
        Binding("s", "save", "save", tooltip="keep the picked scheme as a named scenario"),
        Binding("enter", "adopt", "check point", tooltip="work the picked point out in full and simulate it"),
        Binding("left_square_bracket", "step(-1)", "room", key_display="[ ]", tooltip="chart another room"),
        Binding("right_square_bracket", "step(1)", show=False),
        Binding("o", "scenarios", "saved", tooltip="compare the saved scenarios"),
    ]

    _views: TimetableViews | None = None
    _inherited: object = None

    @classmethod
    def after(cls, earlier: "TimetablePage | None", opener: AdvicePage) -> "TimetablePage":
        """Takes up where the earlier page left off, unless the opener's wishes or period have changed."""
        page = cls(dict(opener.wishes), opener.period)
        page._inherited = (opener.wishes, opener.period)
        if earlier is not None and earlier._inherited == page._inherited:
            page.wishes, page.period = earlier.wishes, earlier.period
            page.result, page.made_at = earlier.result, earlier.made_at
        elif earlier is not None:
            page.wishes |= {key: value for key, value in earlier.wishes.items() if key in TERM_KEYS}
        return page

    def opened(self) -> None:
        if self.result is None:
            super().opened()
        else:
            self.query_one("#placeholder").display, self.query_one("#content").display = False, True

    def views(self, result: Json) -> TimetableViews:
        if self._views is None or self._views.advice is not result:
            self._views = TimetableViews.of(result, self.plan)
        return self._views

    def draw(self, result: Json, view: str, width: int, height: int) -> Lines:
        return self.views(result).draw(view, width, height, self.palette)

    def scheme(self) -> Json | None:
        return self.result and self.views(self.result).picked[1]

    def table(self, result: Json) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        if self.view == "Entries":
            return words.timetable(self.views(result).picked[1], result["entrances"], self.plan)
        if self.view == "Steady":
            rooms = result["steady_state"]["rooms"].items()
            return ("room", "people", "chance_over"), [(room, *held.values()) for room, held in rooms]
        curve = {f"point {number}": point for number, point in enumerate(result["trade_off"], 1)}
        return self.schemes_table((words.named_schemes(result) | curve).items())

    def action_point(self, steps: int) -> None:
        if self.result is not None:
            self.views(self.result).move_along(steps)
            self.redraw()

    def action_down(self, steps: int) -> None:
        if self.result is None:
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
        if (scheme := self.scheme()) and "confirmed" not in scheme:
            self.change_wishes({"visitors": scheme["visitors"], "max_minutes_over": None})

    def action_scenarios(self) -> None:
        shared = {key: value for key, value in self.wishes.items() if key not in TERM_KEYS}
        self.app.push_screen(ScenariosPage(shared, self.period))
