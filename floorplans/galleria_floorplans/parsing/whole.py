"""The plan as a whole: its format, its parts put together, and what its silences mean."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from galleria_floorplans.drawing.art import read_art
from galleria_floorplans.encoding import with_unix_line_ends
from galleria_floorplans.parsing.admission import read_admission, split_hours
from galleria_floorplans.parsing.counters import read_counters
from galleria_floorplans.parsing.keys import PLAN, read_keys
from galleria_floorplans.parsing.report import Report, show
from galleria_floorplans.parsing.rooms import check_receivers, check_ways, read_doors, read_rooms
from galleria_floorplans.parsing.syntax import read_toml
from galleria_floorplans.plan import Plan, Room

FORMAT = 1
MOST_DRAWING_CELLS = 200_000


def read_plan(text: str, name: str) -> tuple[Plan, Report]:
    text = with_unix_line_ends(text.lstrip("\ufeff").rstrip("\x1a"))
    raw = read_toml(text, name)
    report = Report(name, text)
    if isinstance(version := raw.get("format"), int | float) and version > FORMAT:
        newer = f"{version} is newer than this Galleria, which reads up to format {FORMAT}. Upgrade Galleria."
        report.mistake(("format",), newer)
        report.raise_any()
    top = read_keys(raw, PLAN, (), report)
    top.pop("format", None)
    if "name" not in raw:
        report.mistake((), 'the museum has no name. Add name = "…" at the top of the file.')
    if "party_sizes" in top and not any(top["party_sizes"]):
        report.mistake(
            ("party_sizes",), "no size has a frequency above 0. Write [1] for people who come alone."
        )
    top["rooms"] = read_rooms(top.get("rooms"), report)
    top["outside"] = tuple(dict.fromkeys(top.get("outside", ())))
    check_receivers(top["rooms"], top["outside"], report)
    top["doors"], top["one_way"] = read_doors(top, top["rooms"], report)
    top["tickets"], top["timetables"] = read_admission(top, report)
    top["opening_hours"], top["breaks"] = split_hours(top.get("opening_hours", ()))
    counters = top.pop("counters", {})
    plan = Plan(**{"name": "", **top, "source": text})
    plan = replace(plan, counters=read_counters(counters, plan, report))
    check_ways(plan, report)
    _check_drawing(plan, report)
    report.raise_any()
    _warn_of_omissions(plan, raw, report)
    return plan, report


def _check_drawing(plan: Plan, report: Report) -> None:
    if not plan.drawing.strip() or not plan.rooms:
        return
    lines = plan.drawing.expandtabs().split("\n")
    if len(lines) * max(map(len, lines)) > MOST_DRAWING_CELLS:
        report.mistake(
            ("drawing",), f"is larger than the limit of {MOST_DRAWING_CELLS:,} cells. Draw it smaller."
        )
        return
    art = read_art(plan)
    for row, message in art.mistakes:
        report.mistake(("drawing",), message, line=report.text_starts_on(("drawing",)) + row)
    if absent := [room for position, room in enumerate(plan.rooms) if position not in art.shapes]:
        report.warn(
            ("drawing",), f"lacks {_some(absent)}. A wing with a room left out is laid out from its doors."
        )


def _warn_of_omissions(plan: Plan, raw: dict[str, Any], report: Report) -> None:
    if "timezone" not in raw:
        report.warn((), 'no timezone, so times are read and shown in UTC. Add one, such as "Europe/Rome".')
    if len(plan.rooms) > 1 and not (plan.doors or plan.one_way):
        report.warn((), "no doors, so any room may follow any other. Listing them makes tracking surer.")
    if len(plan.rooms) > 1 and not any(room.entrance for room in plan.rooms):
        report.warn((), "no room has an entrance share, so a visit may begin and end in any room.")
    counters_alone = plan.counters and not plan.receivers
    if not counters_alone and (unheard := [room for room in plan.rooms if not room.receivers]):
        report.warn((), f"no receiver in {_some(unheard)}. Only a trained model can place a beacon there.")
    if unlimited := [room for room in plan.rooms if room.capacity is None]:
        report.warn((), f"no capacity for {_some(unlimited)}. A room without one is never over capacity.")
    for room in plan.rooms:
        if room.admit_per_minute and not room.entrance:
            report.warn(
                ("rooms", room.id, "admit_per_minute"), "matters only in a room with an entrance share."
            )


def _some(rooms: Sequence[Room]) -> str:
    listed = ", ".join(show(room.id) for room in rooms[:6])
    return f"{listed} and {len(rooms) - 6} more" if len(rooms) > 6 else listed
