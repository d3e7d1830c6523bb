"""Advice as tables for people."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import click

from galleria_console.cli.output import print_table, say
from galleria_console.wording import advice as words
from galleria_console.wording import timetables

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.advice.adviser import ConfirmedScheme
    from galleria_sim.advice.compare import ScenarioComparison
    from galleria_sim.advice.schedule import ScheduleAdvice
    from galleria_sim.advice.split import SplitAdvice

ROOMS_LISTED = 15


def print_split(advice: SplitAdvice, plan: Plan) -> None:
    best, current = advice["best"], advice["current"]
    _warn(advice)
    _say(words.split_verdict(advice))
    shares = [
        (words.name(plan, room), f"{current['split'][room]:g}%", f"{share:g}%")
        for room, share in best["split"].items()
    ]
    print_table(("Entrance", "Today", "Best"), shares)
    click.echo()
    print_table(words.SCHEME_HEADINGS, _schemes({"Today": current, "Best": best}))
    click.echo()
    rows = [
        (
            words.name(plan, room),
            advice["capacities"].get(room),
            f"{current['rooms'][room]['minutes_over']:.0f}",
            f"{best['rooms'][room]['minutes_over']:.0f}",
            *words.own_best(advice, room),
        )
        for room in words.worst_rooms(advice, current, best)[:ROOMS_LISTED]
    ]
    headings = ("Room", "Capacity", "Today", "Best", "Room's ideal", "Here", "All rooms")
    print_table(headings, rows, "Minutes over capacity a day")
    _cautions(_others(advice), words.OWN_BEST_EXPLAINED)


def print_schedule(advice: ScheduleAdvice, plan: Plan) -> None:
    _warn(advice)
    _say(words.schedule_verdict(advice))
    print_table(words.SCHEME_HEADINGS, _schemes(words.named_schemes(advice)))
    click.echo()
    _say(timetables.simple_timetable(advice, plan))
    print_table(*timetables.timetable(advice["best"], advice["entrances"], plan), "The best timetable")
    click.echo()
    curve = [words.scheme_cells(point) for point in advice["trade_off"]]
    headings = words.SCHEME_HEADINGS[1:]
    print_table(headings[:2] + headings[3:], [row[:2] + row[3:] for row in curve], "The trade-off")
    click.echo()
    _say(timetables.steady_state(advice["steady_state"], plan))
    print_table(timetables.STEADY_HEADINGS, timetables.steady_rooms(advice, plan)[:ROOMS_LISTED])
    _cautions(_others(advice), words.PAPER_EXPLAINED)


def print_comparison(comparison: ScenarioComparison) -> None:
    fixed = _schemes({"Today": comparison["current"], words.PAPER: comparison["paper"]})
    saved = _schemes({scenario["name"]: scenario for scenario in comparison["scenarios"]})
    print_table(words.SCHEME_HEADINGS, fixed + saved)
    own = (f"{each['name']}: {caution}" for each in comparison["scenarios"] for caution in each["cautions"])
    _cautions([*comparison["cautions"], *own], words.PAPER_EXPLAINED)


def _schemes(schemes: Mapping[str, ConfirmedScheme]) -> list[tuple[str, ...]]:
    return [(name, *words.scheme_cells(scheme)) for name, scheme in schemes.items()]


def _say(sentence: str) -> None:
    say(sentence + "\n")


def _warn(advice: SplitAdvice | ScheduleAdvice) -> None:
    if advice["warning"]:
        _say(f"Caution: {advice['warning']}")


def _others(advice: SplitAdvice | ScheduleAdvice) -> list[str]:
    return [caution for caution in advice["cautions"] if caution != advice["warning"]]


def _cautions(cautions: Iterable[str], key: str) -> None:
    say(f"\n{words.COLUMNS_EXPLAINED} {key}")
    for caution in cautions:
        say(f"Caution: {caution}")
