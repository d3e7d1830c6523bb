"""The queue, and the keys that give a verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.own_keys_page import OwnKeysPage
from galleria_console.tui.screens.anomalies.detail import Detail, short_name
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.dialogs import Ask
from galleria_console.tui.widgets.table import Cell, Export, Rows, Table, width_left
from galleria_console.wording import figures
from galleria_console.wording.words import seconds
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.anomalies.summary import Anomaly, AnomalyQueue
    from galleria_analytics.anomalies.verdicts import VerdictKind

_MARKS: dict[VerdictKind, tuple[str, str, str]] = {
    "harmless": ("✓", to_tr("harmless"), "muted"),
    "follow up": ("▲", to_tr("follow up"), "near"),
    "equipment fault": ("×", to_tr("fault"), "muted"),
}


class AnomaliesPage(OwnKeysPage["AnomalyQueue"]):
    HEADING = to_tr("Anomalies")
    JOB = "anomalies"
    DOING = to_tr("Looking for odd visits")
    ABOUT = to_tr(
        "Visits that differ from the ordinary, those still inside first. Odd is not wrong: most are "
        "harmless. Read why a visit stands out, then mark it with o, f or x."
    )
    TERMS = (
        (
            to_tr("Score"),
            to_tr("1 is slightly unusual; from 3 up a visit is rarer than about one in a hundred"),
        ),
        (to_tr("● inside"), to_tr("the visit was still under way when this list was made")),
        (to_tr("○ gone"), to_tr("the visitor has left, and nobody has marked the visit yet")),
        (
            to_tr("? fault?"),
            to_tr("impossible moves, a long silence or a dead receiver: probably not the visitor's doing"),
        ),
        (
            to_tr("The two bars"),
            to_tr("this visit, and the usual pattern most like it: a numbered block for each stay"),
        ),
        (
            to_tr("× fault"),
            to_tr("marked as an equipment fault, and so left out of statistics, patterns and forecasts"),
        ),
    )
    DEFAULT_CSS = """
    AnomaliesPage #lead { padding: 0 1; text-style: bold; height: auto; }
    AnomaliesPage Table { height: auto; max-height: 6; }
    AnomaliesPage Detail { height: 1fr; padding: 1 1 0 1; }
    AnomaliesPage.-tall #lead { margin: 1 0; }
    AnomaliesPage.-tall Table { max-height: 50%; }
    """
    FIRST_KEYS = ("o", "f", "x", "u", "d", "n")
    CHANGES = ("mark", "note", "undo")
    BINDINGS = [
        Binding(
            "o", "mark('harmless')", to_tr("harmless"), tooltip=to_tr("mark the picked visit as harmless")
        ),
        Binding(
            "f",
            "mark('follow up')",  # untranslated
            to_tr("follow up"),
            tooltip=to_tr("mark the picked visit for following up"),
        ),
        Binding(
            "x",
            "mark('equipment fault')",  # untranslated
            to_tr("fault"),
            tooltip=to_tr("mark it as an equipment fault, and leave it out of every analysis"),
        ),
        Binding("n", "note", to_tr("note"), tooltip=to_tr("add a note to the picked visit's mark")),
        Binding("u", "undo", to_tr("undo"), tooltip=to_tr("take the mark back")),
    ]

    _ordered: AnomalyQueue | None = None

    def content(self) -> ComposeResult:
        yield Static(id="lead")
        yield Table()
        yield Detail(self.plan)

    def show(self, result: AnomalyQueue) -> None:
        if result is not self._ordered:
            # Once for each run, so that an entry stays under the cursor when it is marked.
            result["anomalies"].sort(key=_urgency)
            self._ordered = result
        unsure = "" if result["reliable"] else " " + tr("Too few visits to be sure.")
        gap = " " if self.size.width >= 120 else "\n"
        key = gap + tr(figures.SCORE_KEY) if result["anomalies"] else ""
        scale = (key, f"not bold {self.palette.muted}")
        self.query_one("#lead", Static).update(Text.assemble(_lead(result) + unsure, scale))
        self.query_one(Table).show(*self._rows(result["anomalies"]))
        self.query_one(Detail).show(self._picked)

    def table(self, result: AnomalyQueue) -> Export:
        visit = ("visit", "beacon", "start", "end")
        header = (*visit, "score", "kind", "reasons", "verdict", "note", "who", "when")
        return header, map(_exported, result["anomalies"])

    def note(self) -> str:
        if self.result is None:
            return ""
        notes = [tr("Compared with {visits}.", visits=figures.visits(self.result["compared_with"]))]
        if self.result["not_listed"]:
            notes.append(
                tr_n(
                    "{n:,} slighter one not listed.",
                    "{n:,} slighter ones not listed.",
                    self.result["not_listed"],
                )
            )
        return " ".join([*notes, *self.result["notes"]])

    def on_data_table_row_highlighted(self) -> None:
        self.query_one(Detail).show(self._picked)

    def action_mark(self, verdict: VerdictKind) -> None:
        if (entry := self._picked) and self.may_change():
            note = entry["verdict"]["note"] if entry["verdict"] else ""
            self.work(lambda: self._judge(entry, verdict, note), f"verdict {entry['visit']}")

    def action_note(self) -> None:
        if (entry := self._picked) and self.may_change():
            self.work(lambda: self._annotate(entry), "note")

    def action_undo(self) -> None:
        if (entry := self._picked) and not entry["verdict"]:
            self.tell(tr("This visit has no mark to take back."))
        elif entry and self.may_change():
            self.work(lambda: self._undo(entry), f"verdict {entry['visit']}")

    @property
    def _picked(self) -> Anomaly | None:
        entries, visit = self.result["anomalies"] if self.result else (), self.query_one(Table).picked
        return next((entry for entry in entries if entry["visit"] == visit), None)

    def _rows(self, entries: Sequence[Anomaly]) -> Rows:
        headings = (tr("State"), ">" + tr("Score"), tr_as("time", "Entered"), tr("Beacon"))
        cells = [self._cells(entry) for entry in entries]
        free = width_left(self.size.width, *zip(headings, *cells, strict=True))
        rows: dict[str, Sequence[Cell]] = {}
        for entry, row in zip(entries, cells, strict=True):
            why = "; ".join(entry["reasons"]) if self.size.width >= 120 else entry["headline"]
            rows[entry["visit"]] = (*row, clipped(Text(why), max(10, free)))
        return (*headings, tr("Why")) if rows else (), rows

    def _cells(self, entry: Anomaly) -> Sequence[Cell]:
        if entry["verdict"]:
            sign, mark, colour = _MARKS[entry["verdict"]["verdict"]]
            state = tr(mark)
        elif entry["kind"] == "equipment":
            sign, state, colour = "?", tr("fault?"), "unknown"
        elif entry["under_way"]:
            sign, state, colour = "●", tr_as("visit", "inside"), "near"
        else:
            sign, state, colour = "○", tr_as("visit", "gone"), "text"
        # As wide as any mark, so that the columns stay put when one is given.
        widest = max(len(tr(mark)) for _, mark, _ in _MARKS.values())
        entered = self.plan.local(seconds(entry["start"]))
        recent = 0 <= self.link.now - entered.timestamp() < 6 * 86400
        return (
            Text(f"{sign} {state:{widest}}", self.palette.named(colour)),
            written(entry["score"], ".1f"),
            written(entered, "%a %H:%M" if recent else "%d %b"),
            short_name(entry, 12),
        )

    async def _judge(self, entry: Anomaly, verdict: VerdictKind, note: str) -> None:
        entry["verdict"] = await self.client.put(_path(entry), {"verdict": verdict, "note": note})
        self.redraw()

    async def _annotate(self, entry: Anomaly) -> None:
        given = entry["verdict"]
        verdict: VerdictKind = given["verdict"] if given else "follow up"  # untranslated
        prompt = tr('It is kept with the mark "{mark}", your name and the time.', mark=tr(_MARKS[verdict][1]))
        note = await self.ask(
            Ask(tr("Note on {name}", name=short_name(entry)), prompt, str, given["note"] if given else "")
        )
        if note is not None:
            await self._judge(entry, verdict, note)

    async def _undo(self, entry: Anomaly) -> None:
        await self.client.delete(_path(entry))
        entry["verdict"] = None
        self.redraw()


def _exported(entry: Anomaly) -> Sequence[str | float | None]:
    given = entry["verdict"]
    visit = (entry["visit"], entry["beacon"], entry["start"], entry["end"])
    verdict = (given["verdict"], given["note"], given["who"], given["when"]) if given else (None,) * 4
    return *visit, entry["score"], entry["kind"], "; ".join(entry["reasons"]), *verdict


def _path(entry: Anomaly) -> str:
    return f"/v1/verdicts/{quote(entry['visit'], safe='')}"


def _urgency(entry: Anomaly) -> tuple[bool, bool]:
    settled = entry["verdict"] is not None and entry["verdict"]["verdict"] != "follow up"
    return settled, not entry["under_way"]


def _lead(result: AnomalyQueue) -> str:
    visits = figures.visits(result["visits"])
    if not result["anomalies"]:
        return tr("Nothing stands out among {visits}.", visits=visits)
    waiting = [entry for entry in result["anomalies"] if entry["verdict"] is None]
    if not waiting:
        return tr("All reviewed: {count} among {visits}.", count=len(result["anomalies"]), visits=visits)
    odd = tr_n("{n} to review among {visits}.", "{n} to review among {visits}.", len(waiting), visits=visits)
    if inside := sum(entry["under_way"] for entry in waiting):
        return odd + " " + tr_n("{n} of them is still inside.", "{n} of them are still inside.", inside)
    return odd + " " + tr("None of them is still inside.")
