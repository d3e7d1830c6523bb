"""`galleria forecast`: the hour that follows a moment."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.evidence import Files, evidence_options
from galleria_console.cli.forecast_evidence import counts_for
from galleria_console.cli.options import VisitsSource, json_option, optional_visits_source, seed_option
from galleria_console.cli.output import note, print_json, print_table, progress_bar, say
from galleria_console.cli.twin import arrivals_option, note_flagged, read_bookings, twin_option
from galleria_console.wording.twin_figures import NOBODY_TRACKED, nobody_tracked
from galleria_console.wording.words import listed

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.forecast.summary import ForecastPoint, ForecastSummary
    from galleria_sim.twin import TwinKind

_SHOWN_MINUTES = (15, 30, 60)


@click.command()
@optional_visits_source
@click.option(
    "--at",
    "times",
    metavar="TIME",
    multiple=True,
    required=True,
    help="When the forecast is made. May be repeated.",
)
@arrivals_option
@evidence_options
@twin_option
@click.option(
    "--coach", metavar="PEOPLE", type=click.IntRange(0, 5000), default=0, help="What if a coach arrives."
)
@click.option("--coach-entrance", metavar="ROOM", help="Where; the busiest entrance by default.")
@click.option(
    "--coach-in", "coach_in_minutes", metavar="MINUTES", type=click.IntRange(0, 59), default=0, help="When."
)
@click.option("--hold", metavar="ROOM", help="What if this entrance lets nobody in for a while.")
@click.option(
    "--hold-minutes", metavar="MINUTES", type=click.IntRange(1, 60), default=10, help="10 by default."
)
@click.option("--close-room", "closed_rooms", metavar="ROOM", multiple=True, help="What if this room closes.")
@click.option(
    "--close-door",
    "closed_doors",
    metavar="ROOM ROOM",
    nargs=2,
    multiple=True,
    help="What if this door closes.",
)
@seed_option
@json_option
def command(
    source: VisitsSource,
    times: tuple[str, ...],
    arrivals_files: tuple[Path, ...],
    counts: Files,
    handouts: Files,
    doors: Files,
    kind: TwinKind,
    seed: int,
    as_json: bool,
    coach: int,
    coach_entrance: str | None,
    coach_in_minutes: int,
    hold: str | None,
    hold_minutes: int,
    closed_rooms: tuple[str, ...],
    closed_doors: tuple[tuple[str, str], ...],
) -> None:
    """People in each room over the next hour, with a 90% band.

    It is of the true people, with or without a beacon.
    Each forecast uses nothing that happened after its --at.

    \b
    Examples:
      galleria forecast visits.csv --plan borghese --at "2026-06-03 11:20"
      galleria forecast visits.csv --plan borghese --at "2026-06-03 11:20" --counts gate.csv
      galleria forecast visits.csv --plan borghese --at "2026-06-03 11:20" --coach 50 --close-room r7
    """
    from galleria_analytics.files import parse_time
    from galleria_sim.forecast import Forecaster, WhatIf
    from galleria_sim.forecast.series import summarise_series

    plan = source.plan
    moments = [parse_time(text, plan, source.dates) for text in times]
    what_if = WhatIf.named(
        plan, coach, coach_entrance, coach_in_minutes, hold, hold_minutes, closed_rooms, closed_doors
    )
    _warn_of_other_days(source, moments)
    evidence = counts_for(source, counts, handouts, doors)
    forecaster = Forecaster(source.visits, plan, read_bookings(arrivals_files, source), evidence)
    with progress_bar("Forecasting") as progress:
        series = summarise_series(forecaster, moments, kind, what_if, seed, progress)
    if as_json:
        print_json(series)
        return
    for at, result in zip(moments, series["forecasts"], strict=True):
        note_flagged(result["flagged"])
        _print(result, plan, f"{plan.name} from {plan.local(at):%Y-%m-%d %H:%M}: people, and the 90% band")
        if changed := result.get("changed"):
            _print(changed, plan, f"What if {changed['what_if']}")
        twin = result["twin"]
        made_by = f"Made by {twin['name']}. {twin['notes'][0]}"
        start = [f"The people now rest on {listed(result['starts_from'])}."] if result["starts_from"] else []
        say("\n".join([*start, result["arrivals"]["sentence"], made_by, *twin["notes"][1:], ""]))


def _warn_of_other_days(source: VisitsSource, moments: list[float]) -> None:
    """Kept off standard output, which must not change when a file is cut at --at."""
    plan, visits = source.plan, source.visits
    if not len(visits):
        return
    latest = visits.end[visits.end < math.inf].max(initial=visits.start.max())
    first, last = (plan.local(float(moment)).date() for moment in (visits.start.min(), latest))
    days = sorted({plan.local(at).date() for at in moments})
    if outside := [str(day) for day in days if not first <= day <= last]:
        covered = f"only {first}" if first == last else f"{first} to {last}"
        note(
            f"Warning: the visits cover {covered}, but --at is on {', '.join(outside)}. "
            "Check the date: the forecast cannot know who is inside then."
        )


def _print(result: ForecastSummary, plan: Plan, title: str) -> None:
    def cells(points: Sequence[ForecastPoint]) -> list[str]:
        shown = (point for point in points if point["minutes"] in _SHOWN_MINUTES)
        return [
            f"{points[0]['mean']:.0f}",
            *(f"{p['mean']:.0f} ({p['low']:.0f}–{p['high']:.0f})" for p in shown),
        ]

    rows = [(room.name, room.capacity, *cells(result["rooms"][room.id])) for room in plan.rooms]
    if len(rows) > 1:
        rows.append(("Whole museum", None, *cells(result["museum"])))
    print_table(("Room", "Limit", "Now", *(f"+{minutes} min" for minutes in _SHOWN_MINUTES)), rows, title)
    limited = any(room.capacity for room in plan.rooms)
    calm = (
        "No room is likely to pass its capacity." if limited else "The plan gives no capacities to warn of."
    )
    warnings = [each["text"] for each in result["warnings"]]
    if nobody_tracked(plan, result):
        warnings.insert(0, NOBODY_TRACKED)
    say("\n".join(["", *(warnings or [calm]), ""]))
