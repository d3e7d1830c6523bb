"""The queue, and the keys that give a verdict."""

from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import quote

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.client import Json
from galleria_console.job_page import JobPage
from galleria_console.look import figures
from galleria_console.look.words import seconds
from galleria_console.screens.anomalies.detail import Detail, short_name
from galleria_console.widgets.dialogs import Ask
from galleria_console.widgets.table import Cell, Table

_MARKS = {
    "harmless": ("✓ harmless", "muted"),
    "follow up": ("▲ follow up", "near"),
    "equipment fault": ("× fault", "muted"),
}


class AnomaliesPage(JobPage):
    HEADING = "Anomalies"
    JOB = "anomalies"
    DOING = "Looking for odd visits"
    ABOUT = (
        "Visits that differ from the ordinary, those still inside first. Odd is not wrong: most are harmless."
    )
    TERMS = (
        ("Score", "1 is slightly unusual; from 3 up a visit is rarer than about one in a hundred"),
        ("inside", "the visit was still under way when this list was made"),
        ("fault?", "impossible moves, a long silence or a dead receiver: probably not the visitor's doing"),
        ("Usual", "the ordinary pattern nearest to this visit, with its share of all visits"),
        ("× fault", "marked as an equipment fault, and so left out of statistics, patterns and forecasts"),
    )
    DEFAULT_CSS = """
    AnomaliesPage #lead { padding: 0 1; text-style: bold; height: auto; }
    AnomaliesPage Detail { height: 11; padding: 1 1 0 1; }
    AnomaliesPage.-tall #lead { margin: 1 0; }
    AnomaliesPage.-tall Table { height: auto; max-height: 50%; }
    AnomaliesPage.-tall Detail { height: 1fr; }
    """
    CHANGES = ("mark", "note", "undo")
    BINDINGS = [
        Binding("o", "mark('harmless')", "harmless", tooltip="mark the picked visit as harmless"),
        Binding("f", "mark('follow up')", "follow up", tooltip="mark the picked visit for following up"),
        Binding(
            "x", "mark('equipment fault')", "fault", tooltip="mark it a fault, which leaves the statistics"
        ),
        Binding("n", "note", "note", tooltip="add a note to the picked visit's verdict"),
        Binding("u", "undo", "undo", tooltip="take the verdict back"),
    ]

    _ordered: Json | None = None

    def content(self) -> ComposeResult:
        yield Static(id="lead")
        yield Table()
        yield Detail(self.plan)

    def show(self, result: Json) -> None:
        if result is not self._ordered:
            # Once for each run, so that an entry stays under the cursor when it is marked.
            result["anomalies"].sort(key=_urgency)
            self._ordered = result
        unsure = "" if result["reliable"] else " Too few visits to be sure."
        gap = " " if self.size.width >= 120 else "\n"
        scale = (f"{gap}{figures.SCORE_KEY}" * bool(result["anomalies"]), f"not bold {self.palette.muted}")
        self.query_one("#lead", Static).update(Text.assemble(_lead(result) + unsure, scale))
        rows = {entry["visit"]: self._row(entry) for entry in result["anomalies"]}
        names = max((Text(short_name(entry, 12)).cell_len for entry in result["anomalies"]), default=0)
        for row in rows.values():
            assert isinstance(row[-1], Text)
            row[-1].truncate(max(10, self.size.width - max(names, 6) - 36), overflow="ellipsis")
        self.query_one(Table).show(("State", ">Score", "Entered", "Beacon", "Why") if rows else (), rows)
        self.query_one(Detail).show(self._picked)

    def table(self, result: Json) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        own, judged = ("visit", "beacon", "start", "end", "score", "kind"), ("verdict", "note", "who", "when")
        rows = (
            (*map(entry.get, own), "; ".join(entry["reasons"]), *map((entry["verdict"] or {}).get, judged))
            for entry in result["anomalies"]
        )
        return (*own, "reasons", *judged), rows

    def note(self) -> str:
        if self.result is None:
            return ""
        more = [f"{self.result['not_listed']:,} slighter ones not listed."] * bool(self.result["not_listed"])
        return " ".join(
            [f"Compared with {figures.visits(self.result['compared_with'])}.", *more, *self.result["notes"]]
        )

    def on_data_table_row_highlighted(self) -> None:
        self.query_one(Detail).show(self._picked)

    def action_mark(self, verdict: str) -> None:
        if (entry := self._picked) and self.may_change():
            note = entry["verdict"]["note"] if entry["verdict"] else ""
            self.work(lambda: self._judge(entry, verdict, note), f"verdict {entry['visit']}")

    def action_note(self) -> None:
        if (entry := self._picked) and self.may_change():
            self.work(lambda: self._annotate(entry), "note")

    def action_undo(self) -> None:
        if (entry := self._picked) and entry["verdict"] and self.may_change():
            self.work(lambda: self._undo(entry), f"verdict {entry['visit']}")

    @property
    def _picked(self) -> Json | None:
        entries, visit = self.result["anomalies"] if self.result else (), self.query_one(Table).picked
        return next((entry for entry in entries if entry["visit"] == visit), None)

    def _row(self, entry: Json) -> Sequence[Cell]:
        if entry["verdict"]:
            state, colour = _MARKS[entry["verdict"]["verdict"]]
        elif entry["kind"] == "equipment":
            state, colour = "? fault?", "unknown"
        else:
            state, colour = ("● inside", "near") if entry["under_way"] else ("○ left", "text")
        entered = self.plan.local(seconds(entry["start"]))
        recent = 0 <= self.link.now - entered.timestamp() < 6 * 86400
        why = "; ".join(entry["reasons"] if self.size.width >= 120 else entry["reasons"][:1])
        return (
            Text(state.ljust(11), self.palette.named(colour)),
            f"{entry['score']:.1f}",
            f"{entered:%a %H:%M}" if recent else f"{entered:%d %b}",
            short_name(entry, 12),
            Text(why if self.size.width >= 120 else why.partition(" (usually")[0]),
        )

    async def _judge(self, entry: Json, verdict: str, note: str) -> None:
        entry["verdict"] = await self.client.put(_path(entry), {"verdict": verdict, "note": note})
        self.redraw()

    async def _annotate(self, entry: Json) -> None:
        given = entry["verdict"] or {"verdict": "follow up", "note": ""}
        prompt = f'It is kept with the verdict "{given["verdict"]}", your name and the time.'
        if (
            note := await self.ask(Ask(f"Note on {short_name(entry)}", prompt, str, given["note"]))
        ) is not None:
            await self._judge(entry, given["verdict"], note)

    async def _undo(self, entry: Json) -> None:
        await self.client.delete(_path(entry))
        entry["verdict"] = None
        self.redraw()


def _path(entry: Json) -> str:
    return f"/v1/verdicts/{quote(entry['visit'], safe='')}"


def _urgency(entry: Json) -> tuple[bool, bool]:
    settled = entry["verdict"] is not None and entry["verdict"]["verdict"] != "follow up"
    return settled, not entry["under_way"]


def _lead(result: Json) -> str:
    among = f"among {figures.visits(result['visits'])}"
    if not result["anomalies"]:
        return f"Nothing stands out {among}."
    waiting = [entry for entry in result["anomalies"] if entry["verdict"] is None]
    if not waiting:
        return f"All reviewed: {len(result['anomalies'])} {among}."
    inside = sum(entry["under_way"] for entry in waiting)
    return f"{len(waiting)} to review {among}; {inside or 'none'} still inside."
