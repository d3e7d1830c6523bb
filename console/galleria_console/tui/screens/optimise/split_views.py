"""Today's split, the best and the one being tried."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.optimise.board import (
    BLANK,
    Lines,
    beside,
    column_widths,
    columns,
    day_chart,
)
from galleria_console.tui.screens.optimise.split_map import split_map
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording import advice as words
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_collector.features.advice.jobs import SplitResult
    from galleria_sim.advice.outcome import DayCurves, SchemeOutcome


_MOST_ENTRANCES_NAMED = 4
_NARROWEST_CHART = 41
"""Its key still fits."""


@dataclass
class SplitViews:
    """`split` moves with the keys at once; `tried` is its score, a moment later. `before` is today's."""

    advice: SplitResult
    plan: Plan
    split: dict[str, float]
    tried: SchemeOutcome
    before: DayCurves
    rooms: list[str]
    entrance: int = 0
    room: int = 0

    @classmethod
    def of(cls, advice: SplitResult, plan: Plan) -> SplitViews:
        best, today = advice["best"], advice["current"]
        counted = sorted(
            words.worst_rooms(advice, today, best), key=lambda room: room not in advice["weights"]
        )
        others = [room.id for room in plan.rooms if room.id not in advice["capacities"]]
        return cls(advice, plan, dict(best["split"]), best, today["curves"], counted + others)

    def draw(self, view: str, width: int, height: int, palette: Palette) -> Lines:
        spacious = height >= 30
        gap = [BLANK] if spacious else []
        lines = [*gap, *paragraph(words.split_verdict(self.advice), width, "bold"), *gap]
        rest = height - len(lines)
        if view == "Rooms":
            key = self._key(width, palette)
            return [*lines, *self._rooms((width, rest - len(key)), palette, whole=True), *key]
        if view == "Map":
            now = Text(
                tr_n(
                    "Trying {split}: {n} minute over. The arrows move ●.",
                    "Trying {split}: {n} minutes over. The arrows move ●.",
                    self.tried["minutes_over"],
                    split=words.shares(self.split),
                )
            )
            return [
                *lines,
                now,
                *split_map(self.advice, self.split, self.plan, (width, min(rest - 1, 34)), palette),
            ]
        if width >= 118 and spacious:
            return lines + self._everything(width, rest, palette)
        lines += self._entrances((width, 7), palette)
        rest = height - len(lines)
        rooms = self._rooms((width - _NARROWEST_CHART - 1, rest), palette)
        left = min(rooms[0].cell_len + 3, width - _NARROWEST_CHART)
        return lines + beside(rooms, self._chart((width - left, rest), palette), left)

    def _everything(self, width: int, height: int, palette: Palette) -> Lines:
        left, top = max(width // 2 + 2, width - 76), height * 5 // 8
        tables = [*self._entrances((left - 3, 9), palette), BLANK]
        key = self._key(left - 3, palette)
        tables += [*self._rooms((left - 3, top - len(tables) - len(key)), palette, whole=True), *key]
        upper = beside(
            tables, split_map(self.advice, self.split, self.plan, (width - left, top), palette), left
        )
        return [*upper, BLANK, *self._chart((width, height - len(upper) - 1), palette)]

    def _key(self, width: int, palette: Palette) -> Lines:
        days = tr("Days over: the share of days that the room is over at its busiest moment.")
        said = [days, tr(words.OWN_BEST_EXPLAINED), tr("Enter tries it.")]
        if len(self.split) <= _MOST_ENTRANCES_NAMED:
            said.append(words.split_explained(self.advice["best"]["split"], self.plan))
        return paragraph(" ".join(said), width, palette.muted)

    def _entrances(self, size: tuple[int, int], palette: Palette) -> Lines:
        today, best, total = self.advice["current"], self.advice["best"], tr("Minutes over")
        figures = [written(scheme["minutes_over"], ",.0f") for scheme in (today, best, self.tried)]
        titles = (tr(words.TODAY), tr(words.BEST), tr("Trying"))
        headings = (
            tr("Entrance").ljust(cell_len(total)),
            *(title.rjust(len(figure)) for title, figure in zip(titles, figures, strict=True)),
            "",
        )
        reach = max(5, min(25, size[0] - 56))
        rows = [
            (
                words.name(self.plan, room),
                *(f"{scheme[room]:.0f}%" for scheme in (today["split"], best["split"], self.split)),
                ("■" * round(self.split[room] * reach / 100)).ljust(reach, "·"),
            )
            for room in self.advice["entrances"]
        ]
        lines = columns(headings, rows, (size[0], size[1] - 1), palette, self.entrance, "entrance")
        name_width, *widths = column_widths([headings, *rows], size[0])
        sums = "".join(figure.rjust(width + 2) for figure, width in zip(figures, widths, strict=False))
        queue = self.tried["queue"]
        wait = tr("longest wait {minutes:.0f} min", minutes=queue["longest_wait_minutes"]) if queue else ""
        return [
            *lines,
            Text.assemble((f"  {set_cell_size(total, name_width)}{sums}  ", "bold"), (wait, palette.muted)),
            Text(
                "  " + tr("↑↓ picks an entrance, and ←→ tries another share of visitors for it."),
                palette.muted,
            ),
        ]

    def _rooms(self, size: tuple[int, int], palette: Palette, whole: bool = False) -> Lines:
        def minutes(scheme: SchemeOutcome, room: str) -> str:
            return (
                f"{scheme['rooms'][room]['minutes_over']:.0f}" if room in self.advice["capacities"] else "-"
            )

        headings = [tr("Minutes over"), tr(words.TODAY), tr("Trying")]
        rows = [
            [words.name(self.plan, room), minutes(self.advice["current"], room), minutes(self.tried, room)]
            for room in self.rooms
        ]
        if whole:
            headings += [tr("Days over"), tr("Room's ideal"), tr("Here"), tr_as("minutes over", "All rooms")]
            for room, row in zip(self.rooms, rows, strict=True):
                split, *figures = words.own_best(self.advice, room)
                short = split if len(split) <= 15 else split[:14] + "…"
                row += [f"{self.tried['rooms'][room]['chance_over']:.0%}", short, *figures]
        return columns(headings, rows, size, palette, self.room, "room")

    def _chart(self, size: tuple[int, int], palette: Palette) -> Lines:
        room, after = self.rooms[self.room], self.tried["curves"]
        if room not in after["rooms"] or room not in self.before["rooms"]:
            return []
        title = words.people_in(self.plan, room)
        if cell_len(tr("{title}, any slot", title=title)) > size[0]:
            title = words.name(self.plan, room)
        capacity = self.advice["capacities"].get(room)
        return day_chart(title, room, self.before, (tr("trying"), after), capacity, size, palette)
