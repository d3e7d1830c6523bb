"""The trade-off, a scheme's entries, and the steady state."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.optimise.board import BLANK, Lines, beside, columns, day_chart
from galleria_console.tui.widgets.chart import draw_chart
from galleria_console.tui.widgets.plot import Plot, Series
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording import advice as words
from galleria_console.wording import timetables
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as

if TYPE_CHECKING:
    from galleria_console.wording.advice import Scheme
    from galleria_sim.advice.schedule import ScheduleAdvice

POINT = to_tr("On the curve")
_MEANINGS = {
    words.TODAY: to_tr("Today: the entries as they are now."),
    words.BEST: to_tr("Best: the best timetable found. The Entries view lists it."),
    words.SIMPLE: to_tr("Simple: nearly the best, with the same round numbers at every entry."),
    words.PAPER: to_tr("Study: a published yardstick of 100 visitors every 30 minutes, no limit."),
    POINT: to_tr("On the curve: ←→ tries fewer or more visitors. Enter simulates it."),
}
NARROWEST_CHART = 26


@dataclass
class TimetableViews:
    """`row` picks one of `schemes`, whose last is the trade-off's `point`. `line` scrolls long tables."""

    advice: ScheduleAdvice
    plan: Plan
    point: int
    row: int = 1
    line: int = 0
    room: int = 0

    @classmethod
    def of(cls, advice: ScheduleAdvice, plan: Plan) -> TimetableViews:
        visitors = [point["visitors"] for point in advice["trade_off"]]
        return cls(advice, plan, visitors.index(advice["best"]["visitors"]))

    @property
    def schemes(self) -> dict[str, Scheme]:
        return {**words.named_schemes(self.advice), POINT: self.advice["trade_off"][self.point]}

    @property
    def picked(self) -> tuple[str, Scheme]:
        return list(self.schemes.items())[self.row]

    def move_along(self, steps: int) -> None:
        self.point = max(0, min(self.point + steps, len(self.advice["trade_off"]) - 1))
        self.row = len(self.schemes) - 1

    def scroll(self, view: str, steps: int) -> None:
        times = {entry["time"] for entry in self.picked[1]["entries"]}
        self.line = (self.line + steps) % len(times if view == "Entries" else self.plan.rooms)

    def draw(self, view: str, width: int, height: int, palette: Palette) -> Lines:
        gap = [BLANK] if height >= 30 else []
        if view == "Steady flow":
            return gap + self._steady(width, height - len(gap), palette)
        if view == "Entries":
            return gap + self._entries(width, height - len(gap), palette)
        lines = [*gap, *paragraph(words.schedule_verdict(self.advice), width, "bold"), *gap]
        rows = [(tr(name), *words.scheme_cells(scheme)) for name, scheme in self.schemes.items()]
        lines += [
            *columns([*map(tr, words.SCHEME_HEADINGS)], rows, (width, 7), palette, self.row, "scheme"),
            *self._key(width, palette),
        ]
        if width < 118 or not gap:
            return lines + self._curve((width, height - len(lines)), palette)
        lines += [
            *paragraph(timetables.simple_timetable(self.advice, self.plan), width, palette.muted),
            BLANK,
        ]
        rest, left = height - len(lines), width * 3 // 5
        charts = [*self._curve((left - 4, rest // 2), palette), BLANK]
        charts += self._chart((left - 4, rest - len(charts)), palette)
        return lines + beside(charts, self._table((width - left, rest), palette, None), left)

    def _key(self, width: int, palette: Palette) -> Lines:
        figures = tr("Simulated: the minutes over to expect. Swing: lower means steadier rooms.")
        return [
            line
            for said in (tr(_MEANINGS[self.picked[0]]), figures)
            for line in paragraph(said, width, palette.muted)
        ]

    def _curve(self, size: tuple[int, int], palette: Palette) -> Lines:
        def spots(*schemes: Scheme) -> tuple[list[float], list[float]]:
            return [each["visitors"] for each in schemes], [each["minutes_over"] for each in schemes]

        series = [
            Series(tr("best possible"), *spots(*self.advice["trade_off"])),
            Series(tr("today"), *spots(self.advice["current"]), kind="points", colour="second"),
            Series(tr_as("scheme", "picked"), *spots(self.picked[1]), kind="picked", colour="text"),
        ]
        return draw_chart(Plot(tr("Minutes over, by visitors a day"), series), *size, palette)

    def _entries(self, width: int, height: int, palette: Palette) -> Lines:
        name, scheme = self.picked
        outcome = words.outcome(scheme["visitors"], scheme["minutes_over"])
        lines = paragraph(f"{tr(name)}: {outcome}.", width, "bold")
        lines += [
            *paragraph(timetables.simple_timetable(self.advice, self.plan), width, palette.muted),
            BLANK,
        ]
        rest = height - len(lines)
        table = self._table((width, rest), palette, self.line)
        left = table[0].cell_len + 3
        if width - left < NARROWEST_CHART:
            return lines + table
        return lines + beside(table, self._chart((width - left, min(rest, 26)), palette), left)

    def _table(self, size: tuple[int, int], palette: Palette, picked: int | None) -> Lines:
        headings, rows = timetables.timetable(self.picked[1], self.advice["entrances"], self.plan)
        names = headings[1:-1]
        free = size[0] - 10 - len(headings[-1])
        # Only the longest names are cut, and only as far as they must be.
        widths = range(max(map(len, names)), 3, -1)
        each = next((n for n in widths if sum(min(len(name), n) + 2 for name in names) <= free), 3)
        short = [name if len(name) <= each else name[: each - 1] + "…" for name in names]
        picked = picked and min(picked, len(rows) - 1)
        return columns([headings[0], *short, headings[-1]], rows, size, palette, picked)

    def _chart(self, size: tuple[int, int], palette: Palette) -> Lines:
        today, (name, scheme) = self.advice["current"]["curves"], self.picked
        places = [None, *today["rooms"]]
        room = places[self.room % len(places)]
        title = words.people_in(self.plan, room)
        capacity = self.advice["capacities"].get(room) if room else None
        label = tr("Study") if name == words.PAPER else tr(name)
        return day_chart(title, room, today, (label.lower(), scheme["curves"]), capacity, size, palette)

    def _steady(self, width: int, height: int, palette: Palette) -> Lines:
        steady = self.advice["steady_state"]
        lines = paragraph(timetables.steady_state(steady, self.plan), width, "bold")
        hint = tr(
            "A visit lasts {minutes:.0f} minutes on average. Press w for another rate. "
            "Time over: the share of the time that the room is over capacity.",
            minutes=steady["visit_minutes"],
        )
        lines += [*paragraph(hint, width, palette.muted), BLANK]
        rows = timetables.steady_rooms(self.advice, self.plan)
        picked = min(self.line, len(rows) - 1)
        return lines + columns(
            [*map(tr, timetables.STEADY_HEADINGS)], rows, (width, height - len(lines)), palette, picked
        )
