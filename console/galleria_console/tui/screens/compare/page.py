"""Did the change work? The days before and after a noted change, or any two periods."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.job_page import JobPage
from galleria_console.tui.periods import read_moment
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_console.tui.widgets.period_dialog import choose_period
from galleria_console.tui.widgets.table import Export, Table
from galleria_console.tui.widgets.view_bar import ViewBar
from galleria_console.wording import comparison as words
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.advice.routes import SavedScenarios
    from galleria_collector.features.statistics.changes import ChangeComparison
    from galleria_collector.features.statistics.routes import NotedChanges

FEWEST_DAYS = 5
"""As the comparison needs. It is not imported from there, because the console starts without SciPy."""

_MUSEUM = to_tr("Whole museum")
_MUSEUM_ROW = "whole museum"  # untranslated
_FIELDS = ("before", "after", "change", "low", "high")


class ComparePage(JobPage["ChangeComparison"]):
    HEADING = to_tr("Did the change work?")
    JOB = "compare_periods"
    DOING = to_tr("Comparing")
    REMEDY = to_tr("Press n to note a change, o to pick one, or t for two periods.")
    ABOUT = to_tr("The eight weeks before a noted change beside those after it, or any two periods.")
    TERMS = (
        (
            to_tr("Before, After"),
            to_tr("plain averages of the days that have their like in the other period"),
        ),
        (to_tr("Like for like"), to_tr("the change on the same weekdays and slots, with as many visitors")),
        (
            to_tr("Likely"),
            to_tr("the true change lies in this range 19 times in 20; * marks one beyond chance"),
        ),
    )
    DEFAULT_CSS = """
    ComparePage #lead { padding: 0 1; margin: 1 0; height: auto; max-height: 10; }
    """
    CHANGES = ("note",)
    BINDINGS = [
        Binding(
            "v",
            "view",
            to_tr("view"),
            tooltip=to_tr("the whole museum, or each room's minutes over, people or time"),
        ),
        Binding(
            "n",
            "note",
            to_tr("note a change"),
            tooltip=to_tr("note a change: its day, and the scenario adopted"),
        ),
        Binding("o", "open", to_tr("changes"), tooltip=to_tr("pick another noted change, or delete one")),
        Binding("t", "two_periods", to_tr("two periods"), tooltip=to_tr("compare any two periods")),
    ]
    period = None
    _asked: dict[str, object] = {}

    def content(self) -> ComposeResult:
        yield ViewBar([_MUSEUM, *words.BY_ROOM])
        yield Static(id="lead")
        yield Table()

    def params(self) -> dict[str, object]:
        return self._asked

    def note(self) -> str:
        return (
            " ".join([tr("* marks a change too large to be chance."), *self.result["notes"]])
            if self.result
            else ""
        )

    def show(self, result: ChangeComparison) -> None:
        palette, change, table = self.palette, result["change"], self.query_one(Table)
        lead = Text.assemble(
            (
                tr("{name}, from {day}", name=change["name"], day=change["day"]) + "\n" if change else "",
                palette.accent,
            ),
            (result["sentence"], "bold"),
            f"\n{result['promise']['sentence']}" if result["promise"] else "",
            (f"\n{words.periods(result)}\n", palette.muted),
            (tr("Like for like compares the same weekdays and slots, with as many visitors."), palette.muted),
        )
        self.query_one("#lead", Static).update(lead)
        if figure := words.BY_ROOM.get(self.query_one(ViewBar).current):
            title, rows = words.room_heading(result, figure), words.room_rows(result, self.plan, figure)
        else:
            title, rows = "", words.museum_rows(result, self.plan)
        table.show(
            [title, *(">" + tr(each) for each in words.HEADINGS)], {str(n): r for n, r in enumerate(rows)}
        )
        table.focus()

    def table(self, result: ChangeComparison) -> Export:
        places = {_MUSEUM_ROW: result["museum"], **result["rooms"]}
        figures = [
            (name, key, place[key]) for name, place in places.items() for key in words.BY_ROOM.values()
        ]
        return ("room", "figure", *_FIELDS), (
            (name, key, each["before"], each["after"], each["change"], each["low"], each["high"])
            for name, key, each in [(_MUSEUM_ROW, "visitors", result["visitors"]), *figures]
        )

    def on_view_bar_changed(self) -> None:
        self.redraw()

    def action_view(self) -> None:
        self.query_one(ViewBar).next()

    def action_note(self) -> None:
        if self.may_change():
            self.work(self._note_a_change)

    def action_open(self) -> None:
        self.work(self._pick_a_change)

    def action_two_periods(self) -> None:
        async def choose() -> None:
            asked: dict[str, object] = {}
            for side, title in (("before", tr("The period before")), ("after", tr("The period after"))):
                period = await choose_period(self.app, self.plan, self.link.now, title, FEWEST_DAYS)
                if period is None:
                    return
                asked[side] = period.params(self.plan, self.link.now)
            self._compare(asked)

        self.work(choose)

    def _compare(self, asked: dict[str, object]) -> None:
        self._asked, self.result, self.made_at = asked, None, None
        self.action_run()

    async def _note_a_change(self) -> None:
        title, today = tr("Note a change"), self.plan.local(self.link.now).date()

        def read_day(text: str) -> date:
            return self.plan.local(read_moment(text, self.plan, today)).date()

        if not (name := await self.ask(Ask(title, tr("What changed? A few words."), str))):
            return
        if not (day := await self.ask(Ask(title, tr("What is its first day?"), read_day, str(today)))):
            return
        saved: SavedScenarios = await self.client.get("/v1/scenarios")
        names = {tr("No scenario"): ""} | {f'"{each["name"]}"': each["name"] for each in saved["scenarios"]}
        scenario = (
            await self.ask(Choose(title, names, tr("Did it follow a saved scenario?")))
            if len(names) > 1
            else ""
        )
        if scenario is not None:
            await self.client.post(
                "/v1/changes", {"name": name, "day": str(day), "scenario": scenario or None}
            )
            self.tell(tr("Noted {name}.", name=name))
            self._compare({"change": name})

    async def _pick_a_change(self) -> None:
        noted: NotedChanges = await self.client.get("/v1/changes")
        names = {f"{each['day']} {each['name']}": each["name"] for each in noted["changes"]}
        if not names:
            raise GalleriaError(tr("No change has been noted yet. Press n to note one."))
        deleting = {} if self.link.read_only else {tr("Delete a change…"): ""}
        name = await self.ask(Choose(tr("Noted changes"), names | deleting))
        if name:
            self._compare({"change": name})
        elif name == "" and (name := await self.ask(Choose(tr("Delete which change?"), names))):
            await self.client.delete(f"/v1/changes/{quote(name, safe='')}")
            self.tell(tr("Deleted {name}.", name=name))
            self._compare({})
