"""Tickets, opening hours and the days on which they differ."""

from collections import Counter
from dataclasses import asdict
from datetime import time
from typing import Any

from galleria_floorplans.parsing.keys import TICKETS, TIMETABLE, read_keys
from galleria_floorplans.parsing.report import KeyPath, Report, show
from galleria_floorplans.tickets import Tickets, Timetable, in_opening_order

_REQUIRED = {"slots": '["09:00", "11:00"]', "minutes": "120", "visitors": "360"}


def read_admission(top: dict[str, Any], report: Report) -> tuple[Tickets | None, tuple[Timetable, ...]]:
    tickets = None
    if "tickets" in top:
        found = read_keys(top["tickets"], TICKETS, ("tickets",), report)
        tickets = _tickets(found, top["tickets"], ("tickets",), report)
        if "opening_hours" in top:
            report.warn(("opening_hours",), "not used, since the slots under [tickets] set the hours.")
    timetables = []
    named = set(top.get("closed", ()))
    for number, table in enumerate(top.get("timetables", ())):
        timetable = _timetable(table, top, tickets, ("timetables", number), report)
        for day in sorted(named.intersection(timetable.days)):
            remedy = "is already closed or in another timetable. Name it only once."
            report.mistake(("timetables", number, "days"), f"{show(day)} {remedy}")
        named.update(timetable.days)
        timetables.append(timetable)
    return tickets, tuple(timetables)


def split_hours(clocks: tuple[time, ...]) -> tuple[tuple[time, time] | None, tuple[tuple[time, time], ...]]:
    """From the first opening to the last closing, and the breaks in between."""
    if not clocks:
        return None, ()
    return (clocks[0], clocks[-1]), tuple(zip(clocks[1:-1:2], clocks[2::2], strict=True))


def _timetable(
    table: Any, top: dict[str, Any], usual: Tickets | None, path: KeyPath, report: Report
) -> Timetable:
    found = read_keys(table, TIMETABLE, path, report)
    if not isinstance(table, dict):
        return Timetable(())
    if not table.get("days"):
        report.mistake(path, 'names no days. Add, for example, days = ["saturday", "sunday"].')
    days, hours = found.pop("days", ()), found.pop("opening_hours", ())
    ticketed = bool(table.keys() & TICKETS.keys())
    if ticketed == ("opening_hours" in table):
        report.mistake(
            path, "needs either opening_hours, for open admission, or keys of [tickets]. Give just one."
        )
    if not ticketed or ("tickets" in top and usual is None):
        return Timetable(days, None, *split_hours(hours))
    return Timetable(days, _tickets({**(asdict(usual) if usual else {}), **found}, table, path, report))


def _tickets(found: dict[str, Any], typed: object, path: KeyPath, report: Report) -> Tickets | None:
    if not isinstance(typed, dict):
        return None
    for key, example in _REQUIRED.items():
        if (key not in found and key not in typed) or (key == "slots" and typed.get(key) == []):
            report.mistake(path, f"has no {key}. Add, for example, {key} = {example}.")
    for slot, count in Counter(found.get("slots", ())).items():
        if count > 1:
            report.mistake((*path, "slots"), f"{slot:%H:%M} is listed twice. Remove one.")
    if not all(map(found.get, _REQUIRED)):
        return None
    tickets = Tickets(**{**found, "slots": in_opening_order(found["slots"])})
    if tickets.late_visitors and tickets.late_after_minutes >= tickets.minutes:
        remedy = f"Make it less than the slot's {tickets.minutes} minutes."
        report.mistake(
            (*path, "late_after_minutes"), f"late visitors would enter after their slot has ended. {remedy}"
        )
    return tickets
