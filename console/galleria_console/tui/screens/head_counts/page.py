"""What the figures of people rest on, how the door counters are, and typing the number admitted."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING
from urllib.parse import urlencode

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from galleria_console.tui.polling_page import PollingPage
from galleria_console.tui.screens.head_counts.counters import counter_rows
from galleria_console.tui.screens.head_counts.doubt import doubt
from galleria_console.tui.screens.head_counts.lead import lead_words
from galleria_console.tui.widgets.dialogs import Ask, Choose, whole_number
from galleria_console.tui.widgets.table import Cell, Table
from galleria_console.wording.words import clock, people, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as, written

if TYPE_CHECKING:
    from galleria_collector.features.head_counts.summary import (
        HeadCountPeriod,
        HeadCountSummary,
    )
    from galleria_collector.features.people.routes import PeopleEvidence

_REFRESH_SECONDS = 3.0


class HeadCountsPage(PollingPage):
    HEADING = to_tr("Head counts")
    ABOUT = to_tr(
        "Real counts say how many people came in with no beacon, and make every figure surer. Type the "
        "number admitted here, or bring bookings, gate counts and door counts with `galleria import`."
    )
    TERMS = (
        (to_tr("likely"), to_tr("the truth lies in this range 9 times in 10")),
        (to_tr("Booked, At the gate"), to_tr("people by the imported bookings, and by the gate counts")),
        (to_tr("Beacons"), to_tr("those that came in during that time")),
        (
            to_tr("People per beacon"),
            to_tr("the gate's count, over the beacons that had come in when it was read"),
        ),
        ("-", to_tr("there is no such count for that time")),
        (
            to_tr("set aside"),
            to_tr("a count that the beacons contradict, such as that of a stuck gate; it is not used"),
        ),
        (to_tr("in doubt"), to_tr("some or all of the gate's count for that time is set aside")),
        (
            to_tr("More in than out"),
            to_tr("how much more a door counter counts going in than going out; it is allowed for"),
        ),
        (
            to_tr("Error in 100"),
            to_tr("the usual error in counting a hundred. Both are learned when the museum empties"),
        ),
    )
    DEFAULT_CSS = """
    HeadCountsPage #lead { height: auto; padding: 0 1 1 1; }
    HeadCountsPage #periods { height: auto; max-height: 1fr; margin-bottom: 1; }
    HeadCountsPage #counters { display: none; }
    HeadCountsPage.-tall #lead { padding: 1; }
    """
    CHANGES = ("type_total", "type_latest", "undo")
    BINDINGS = [
        Binding(
            "s",
            "type_total(True)",
            to_tr("admitted this slot"),
            tooltip=to_tr("type the number admitted in this slot"),
        ),
        Binding(
            "t",
            "type_total(False)",
            to_tr("admitted today"),
            tooltip=to_tr("type the number admitted today so far"),
        ),
        Binding("enter", "type_latest", to_tr("type the number admitted"), show=False, priority=True),
        Binding("u", "undo", to_tr("undo"), tooltip=to_tr("take back the number typed last")),
    ]

    _report: HeadCountSummary | None = None
    _evidence: PeopleEvidence | None = None
    _asked_at = 0.0

    def body(self) -> ComposeResult:
        yield Static(tr("Asking the collector…"), id="lead")
        yield Table(id="periods")
        yield Table(id="counters")

    def note(self) -> str:
        if self._counters_alone:
            return tr("From files: galleria import doors FILE. On the floor plan, g types a room's count.")
        return tr("On the floor plan, g types a room's count, and n then a digit notes a party.")

    def opened(self) -> None:
        self.poll(self._load)

    def live_changed(self) -> None:
        self._show_lead()
        if time.monotonic() - self._asked_at >= _REFRESH_SECONDS:
            self.poll(self._load)

    def redraw(self) -> None:
        self._show_lead()
        if self._report is not None:
            periods, counters = self.query(Table)
            periods.show(*_period_rows(self._report["periods"], self.plan, self.link.now))
            known = self._evidence["counters"] if self._evidence else []
            periods.display, counters.display = bool(self.plan.receivers) or not known, bool(known)
            counters.show(*counter_rows(known, self.plan, self.link.now, self.palette))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in self.CHANGES and self._counters_alone:
            return False
        return action != "type_total" or not parameters[0] or self.link.live["slot"] is not None

    @property
    def _counters_alone(self) -> bool:
        return not self.plan.receivers and bool(self._evidence and self._evidence["counters"])

    def action_type_latest(self) -> None:
        self.action_type_total(self.link.live["slot"] is not None)

    def action_type_total(self, in_slot: bool) -> None:
        slot = self.link.live["slot"] if in_slot else None
        question = tr("How many people have been admitted today so far?")
        if slot:
            began = clock(self.plan, slot["start"])
            question = tr("How many people have been admitted since the slot began at {time}?", time=began)

        async def ask() -> None:
            prompt = question + " " + tr("Count those who have left again too.")
            if visitors := await self._ask_total(prompt, seconds(slot["start"]) if slot else 0.0):
                body = {"visitors": visitors, "since": slot and slot["start"]}
                report: HeadCountSummary = await self.client.post("/v1/admitted", body)
                self._report = report
                self.redraw()
                if any(typed["set_aside"] for typed in report["typed"][-1:]):
                    self.tell(tr("Not used: the beacons contradict it. Press u to take it back."))
                elif report["source"] != "typed count":
                    self.tell(tr("Kept, but too few beacons have come in to learn from it."))

        if self.may_change():
            self.work(ask)

    def action_undo(self) -> None:
        async def undo() -> None:
            if not (self._report and self._report["typed"]):
                await self._load()
            if not (self._report and self._report["typed"]):
                self.tell(tr("No total has been typed today."))
                return
            named = urlencode({"id": self._report["typed"][-1]["id"]})
            self._report = await self.client.delete(f"/v1/admitted?{named}")
            self.redraw()

        if self.may_change():
            self.work(undo)

    def _show_lead(self) -> None:
        if self._report is not None:
            inside = self.link.live["inside"]
            sources = self._evidence["sources"] if self._evidence else []
            lead = lead_words(self._report, inside, sources, self._counters_alone, self.plan, self.palette)
            self.query_one("#lead", Static).update(lead)

    async def _ask_total(self, prompt: str, since: float) -> int | None:
        while typed := await self.ask(Ask(tr("People admitted"), prompt, whole_number(1, 1_000_000))):
            report: HeadCountSummary = await self.client.get("/v1/head-counts")
            if (others := doubt(typed, report, self.plan, since, self.link.now)) is None:
                return typed
            choices = {tr("No, type it again"): False, tr("Yes, {count:,} is right", count=typed): True}
            why = tr("Every room's count would follow it, but:") + f"\n{others}"
            sure = await self.ask(Choose(tr("Really {people}?", people=people(typed)), choices, why))
            if sure is not False:
                return typed if sure else None
        return None

    async def _load(self) -> None:
        self._asked_at = time.monotonic()
        self._report = await self.client.get("/v1/head-counts")
        # An older collector has no counters.
        if "counters" in self.link.live:
            self._evidence = await self.client.get("/v1/people")
            self.refresh_bindings()
        self.redraw()


def _period_rows(
    periods: list[HeadCountPeriod], plan: Plan, now: float
) -> tuple[list[str], dict[str, list[Cell]]]:
    def figure(number: int | None) -> str:
        return "-" if number is None else written(number, ",")

    figures = (tr("Booked"), tr("At the gate"), tr("Beacons"), tr("People per beacon"))
    return [tr_as("time", "From"), *(f">{heading}" for heading in figures)], {
        period["start"]: [
            clock(plan, period["start"]),
            figure(period["booked"]),
            figure(period["counted"]) + (" " + tr("(in doubt)") if period["set_aside"] else ""),
            figure(period["beacons"] if period["beacons"] or seconds(period["start"]) <= now else None),
            written(period["people_per_beacon"], ".1f") if period["people_per_beacon"] else "-",
        ]
        for period in periods
    }
