"""The entrance split, moved with the arrow keys."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.binding import Binding

from galleria_console.tui.screens.optimise.advice_page import AdvicePage
from galleria_console.tui.screens.optimise.board import Lines
from galleria_console.tui.screens.optimise.scenarios import ScenariosPage
from galleria_console.tui.screens.optimise.split_views import SplitViews
from galleria_console.tui.screens.optimise.terms import SPLIT_TERMS
from galleria_console.tui.screens.optimise.timetable import TimetablePage
from galleria_console.tui.widgets.table import Export
from galleria_floorplans.language import to_tr

if TYPE_CHECKING:
    from galleria_collector.features.advice.jobs import SplitResult
    from galleria_sim.advice.outcome import EstimatedScheme, SchemeOutcome


class OptimisePage(AdvicePage["SplitResult"]):
    HEADING = to_tr("Optimise")
    JOB = "split"
    DOING = to_tr("Trying every split")
    ABOUT = to_tr(
        "How to share visitors between the entrances for the least time over capacity. The picked entrance "
        "trades with the next one down; on the map, the arrows move the mark."
    )
    TERMS = SPLIT_TERMS
    VIEWS = (to_tr("Split"), to_tr("Rooms"), to_tr("Map"))
    BINDINGS = [
        Binding(
            "right",
            "across(1)",
            to_tr("try"),
            key_display="←→",
            tooltip=to_tr("move the split by 1%, with Shift by 5%"),
        ),
        Binding("left", "across(-1)", show=False),
        Binding("shift+right", "across(5)", show=False),
        Binding("shift+left", "across(-5)", show=False),
        Binding("t", "timetable", to_tr("timetable"), tooltip=to_tr("find the best entry times and numbers")),
        Binding(
            "up",
            "upward(1)",
            to_tr("pick"),
            key_display="↑↓",
            tooltip=to_tr("pick an entrance or a room, or scroll the cautions"),
        ),
        Binding("down", "upward(-1)", show=False),
        Binding("shift+up", "upward(5)", show=False),
        Binding("shift+down", "upward(-5)", show=False),
        Binding(
            "left_square_bracket",
            "step(-1)",
            to_tr("room"),
            key_display="[ ]",
            tooltip=to_tr("chart another room"),
        ),
        Binding("right_square_bracket", "step(1)", show=False),
        Binding("s", "save", to_tr("save"), tooltip=to_tr("keep the split being tried as a named scenario")),
        Binding("o", "scenarios", to_tr("saved"), tooltip=to_tr("compare the saved scenarios")),
        Binding(
            "z", "reset", to_tr("best"), tooltip=to_tr("go back to the best split, or from there to today's")
        ),
        Binding(
            "enter",
            "own_best",
            to_tr("room's best"),
            tooltip=to_tr("try the split that suits the picked room"),
        ),
    ]

    _views: SplitViews | None = None
    _timetable: TimetablePage | None = None

    def views(self, result: SplitResult) -> SplitViews:
        if self._views is None or self._views.advice is not result:
            self._views = SplitViews.of(result, self.plan)
            if self._views.rooms[0] not in result["best"]["curves"]["rooms"]:
                self._rescore(self._views)
        return self._views

    def draw(self, result: SplitResult, view: str, width: int, height: int) -> Lines:
        return self.views(result).draw(view, width, height, self.palette)

    def scheme(self) -> SchemeOutcome | None:
        return self.views(self.result).tried if self.result else None

    def too_few_visits(self, result: SplitResult) -> bool:
        return result["warning"] is not None

    def table(self, result: SplitResult) -> Export:
        schemes = {"today": result["current"], "best": result["best"], "trying": self.views(result).tried}
        header = ["room", "capacity"]
        header += [f"{name}_{figure}" for figure in ("percent", "minutes_over") for name in schemes]
        return header, [
            [
                room.id,
                result["capacities"].get(room.id),
                *(scheme["split"].get(room.id) for scheme in schemes.values()),
                *(scheme["rooms"][room.id]["minutes_over"] for scheme in schemes.values()),
            ]
            for room in self.plan.rooms
        ]

    def action_across(self, percent: int) -> None:
        if self.result is None:
            return
        views, entrances, axes = (
            self.views(self.result),
            self.result["entrances"],
            self.result["map"]["entrances"],
        )
        if self.view == "Map":
            self._trade(views, axes[0], axes[-1:], percent)
        else:
            picked = views.entrance
            self._trade(views, entrances[picked], entrances[picked + 1 :] + entrances[:picked], percent)

    def action_upward(self, steps: int) -> None:
        if self.result is None or self.scroll_cautions(-steps):
            return
        views, axes = self.views(self.result), self.result["map"]["entrances"]
        if self.view == "Map" and len(axes) == 3:
            self._trade(views, axes[1], axes[2:], steps)
        elif self.view == "Rooms":
            self.action_step(-steps)
        else:
            self.action_entrance(views.entrance - steps)

    def action_entrance(self, position: int) -> None:
        if self.result is not None:
            self.views(self.result).entrance = position % len(self.result["entrances"])
            self.redraw()

    def action_step(self, steps: int) -> None:
        if self.result is not None:
            self.action_room(self.views(self.result).room + steps)

    def action_room(self, position: int) -> None:
        if self.result is not None:
            views = self.views(self.result)
            views.room = position % len(views.rooms)
            self._rescore(views)

    def action_reset(self) -> None:
        if self.result is not None:
            views, best = self.views(self.result), self.result["best"]["split"]
            views.split = dict(self.result["current"]["split"] if views.split == best else best)
            self._rescore(views)

    def action_own_best(self) -> None:
        if self.result is not None:
            views = self.views(self.result)
            if own := self.result["best_for_room"].get(views.rooms[views.room]):
                views.split = dict(own["split"])
                self._rescore(views)

    def action_timetable(self) -> None:
        self._timetable = TimetablePage.after(self._timetable, self)
        self.app.push_screen(self._timetable)

    def action_scenarios(self) -> None:
        self.app.push_screen(ScenariosPage(self.wishes, self.period))

    def _trade(self, views: SplitViews, taker: str, givers: Sequence[str], percent: float) -> None:
        """Moves as much of `percent` as the bounds allow, from the first giver that has any to give."""
        split, bounds = views.split, views.advice["bounds"]
        for giver in (room for room in givers if room != taker):
            gains, loses = (taker, giver) if percent > 0 else (giver, taker)
            moved = min(abs(percent), bounds[gains][1] - split[gains], split[loses] - bounds[loses][0])
            if moved > 0:
                views.split = split | {gains: split[gains] + moved, loses: split[loses] - moved}
                self._rescore(views)
                return

    def _rescore(self, views: SplitViews) -> None:
        async def score(split: dict[str, float], room: str) -> EstimatedScheme:
            body = {"search": views.advice["search"], "split": split, "room": room}
            scheme: EstimatedScheme = await self.client.post("/v1/advice/split", body)
            return scheme

        async def rescore() -> None:
            room = views.rooms[views.room]
            if room not in views.before["rooms"]:
                today = await score(views.advice["current"]["split"], room)
                views.before["rooms"] |= today["curves"]["rooms"]
            views.tried = await score(views.split, room)
            self.redraw()

        self.work(rescore, "score")
