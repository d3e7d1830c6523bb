"""Saved scenarios beside today's scheme and the paper's."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import quote

from textual.binding import Binding

from galleria_console.client import ApiError, Client
from galleria_console.tui.screens.optimise.advice_page import AdvicePage
from galleria_console.tui.screens.optimise.board import BLANK, Lines, columns, day_chart
from galleria_console.tui.screens.optimise.files import schemes_table
from galleria_console.tui.widgets.dialogs import Choose
from galleria_console.tui.widgets.table import Export
from galleria_console.tui.widgets.wrapping import paragraph
from galleria_console.wording import advice as words
from galleria_floorplans.language import ENGLISH, in_language, to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.advice.jobs import ComparisonResult
    from galleria_collector.features.advice.routes import SavedScenarios
    from galleria_sim.advice.adviser import ConfirmedScheme

BUILT_IN = 2


class ScenariosPage(AdvicePage["ComparisonResult"]):
    HEADING = to_tr("Scenarios")
    JOB = "compare"
    DOING = to_tr("Simulating the scenarios")
    ABOUT = to_tr("Every saved scenario, judged afresh on the latest visits and the present capacities.")
    VIEWS = (to_tr("Compare"),)
    EXPLAINED = (words.COLUMNS_EXPLAINED, words.PAPER_EXPLAINED)
    BINDINGS = [
        Binding("down", "down(1)", to_tr("pick"), key_display="↑↓", tooltip=to_tr("pick a scenario")),
        Binding("up", "down(-1)", show=False),
        Binding(
            "left_square_bracket",
            "step(-1)",
            to_tr("room"),
            key_display="[ ]",
            tooltip=to_tr("chart another room"),
        ),
        Binding("right_square_bracket", "step(1)", show=False),
        Binding(
            "delete", "delete", to_tr("delete"), tooltip=to_tr("delete the picked scenario, after asking")
        ),
    ]

    _row = BUILT_IN
    _room = 0

    def draw(self, result: ComparisonResult, view: str, width: int, height: int) -> Lines:
        listed, (name, scheme) = _listed(result), self._picked(result)
        rows = [(label, *(words.scheme_cells(each) if each else ["-"] * 5)) for label, each in listed]
        lines = [
            BLANK,
            *columns(
                [*map(tr, words.SCHEME_HEADINGS)],
                rows,
                (width, height // 2 - 1),
                self.palette,
                self._row,
                "row",
            ),
        ]
        if scheme is None:
            return [*lines, BLANK, *paragraph(result["unusable"][name], width, bullet="⚠ ")]
        if len(listed) == BUILT_IN:
            lines += paragraph(
                tr("Nothing is saved yet. Press s on a split or a timetable."),
                width,
                self.palette.muted,
                "  ",
            )
        today = result["current"]["curves"]
        places = [None, *today["rooms"]]
        room = places[self._room % len(places)]
        title = words.people_in(self.plan, room)
        size = (width, min(26, height - len(lines) - 1))
        capacity = result["capacities"].get(room) if room else None
        return [
            *lines,
            BLANK,
            *day_chart(title, room, today, (name, scheme["curves"]), capacity, size, self.palette),
        ]

    def scheme(self) -> ConfirmedScheme | None:
        return self._picked(self.result)[1] if self.result else None

    def cautions(self, result: ComparisonResult) -> list[str]:
        name, scheme = self._picked(result)
        own = next((each["cautions"] for each in result["scenarios"] if each is scheme), [])
        return [*result["cautions"], *(f"{name}: {caution}" for caution in own)]

    def table(self, result: ComparisonResult) -> Export:
        with in_language(ENGLISH):
            return schemes_table((name, scheme) for name, scheme in _listed(result) if scheme)

    def action_down(self, steps: int) -> None:
        if not self.scroll_cautions(steps):
            self.action_row(self._row + steps)

    def action_row(self, position: int) -> None:
        if self.result is not None:
            self._row = position % len(_listed(self.result))
            self.redraw()

    def action_step(self, steps: int) -> None:
        self._room += steps
        self.redraw()

    def action_delete(self) -> None:
        async def delete(result: ComparisonResult) -> None:
            name = self._picked(result)[0]
            choices = {tr("Keep it"): False, tr("Delete it"): True}
            if await self.ask(
                Choose(tr("Delete a scenario"), choices, tr("Delete {name} for good?", name=name))
            ):
                await delete_scenario(self.client, name)
                result["scenarios"] = [each for each in result["scenarios"] if each["name"] != name]
                result["unusable"].pop(name, None)
                self.action_row(self._row - 1)

        if (result := self.result) is not None and self._row < BUILT_IN:
            self.tell(tr("Only a scenario that was saved can be deleted."))
        elif result is not None and self.may_change():
            self.work(lambda: delete(result))

    def _picked(self, result: ComparisonResult) -> tuple[str, ConfirmedScheme | None]:
        listed = _listed(result)
        self._row = min(self._row, len(listed) - 1)
        return listed[self._row]


async def delete_scenario(client: Client, name: str) -> None:
    """Safe to repeat: a DELETE is sent again when a connection drops, and may then find nothing."""
    try:
        await client.delete(f"/v1/scenarios/{quote(name, safe='')}")
    except ApiError as error:
        if error.status != 404:
            raise
        # A proxy or an older collector may also answer 404 for a name that it cannot pass on.
        saved: SavedScenarios = await client.get("/v1/scenarios")
        if any(each["name"] == name for each in saved["scenarios"]):
            raise


def _listed(result: ComparisonResult) -> list[tuple[str, ConfirmedScheme | None]]:
    """A scenario that no longer fits the plan has no figures."""
    return [
        (tr(words.TODAY), result["current"]),
        (tr(words.PAPER), result["paper"]),
        *((scenario["name"], scenario) for scenario in result["scenarios"]),
        *((name, None) for name in result["unusable"]),
    ]
