"""`galleria compare`: did the change work?"""

from __future__ import annotations

import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.evidence import Files, evidence_options, read_counts
from galleria_console.cli.options import (
    RECORDS,
    date_options,
    json_option,
    optional_plan_option,
    parse_period,
    seed_option,
)
from galleria_console.cli.output import note, print_json, print_table, progress_bar, say
from galleria_console.cli.store import data_option, open_store, stored_plan
from galleria_console.wording import comparison as words

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_analytics.people.evidence import Counts
    from galleria_analytics.people.record import Record
    from galleria_collector.features.statistics.changes import ChangeComparison, NotedChange
    from galleria_floorplans import Plan
    from galleria_sim.advice.promise import AdoptedScenario

_ROOMS_LISTED = 10
_Sides = tuple[list["Record"], "NotedChange | None"]


@click.command()
@click.argument("sides", metavar="[BEFORE AFTER]", nargs=-1)
@optional_plan_option
@data_option(optional=True)
@click.option(
    "--change", metavar="DAY|NAME", help="Compare the eight weeks before this with those from it on."
)
@click.option("--note", "new_name", metavar="NAME", help="With --data and --change DAY: note the change.")
@click.option("--scenario", metavar="FILE|NAME", help="The saved scenario that was adopted.")
@evidence_options
@date_options
@seed_option
@json_option
def command(
    sides: tuple[str, ...],
    *,
    plan: Plan | None,
    data: Path | None,
    change: str | None,
    new_name: str | None,
    scenario: str | None,
    counts: Files,
    handouts: Files,
    doors: Files,
    dates: DateRules,
    seed: int,
    as_json: bool,
) -> None:
    """Tell whether a change worked: better, worse or too early to tell.

    BEFORE and AFTER are files of visits, or with --data periods written FIRST..LAST. With --data alone, the
    latest noted change is judged.

    \b
    Examples:
      galleria compare may.csv june.csv --plan museum.toml --scenario best.json
      galleria compare visits.csv --plan museum.toml --change 2026-06-01
      galleria compare 2026-05-01..2026-05-31 2026-06-01..2026-06-30 --data ./store
      galleria compare --data ./store --change 2026-06-01 --note "Timed entry"
    """
    from galleria_collector.features.statistics.changes import compare_sides
    from galleria_console.cli.advice_options import fetch_scenario
    from galleria_sim.advice.promise import adopted

    if new_name and not (data and change and not sides):
        raise click.UsageError("--note needs --data and --change DAY, and nothing to compare.")
    if data and (counts or handouts or doors):
        raise click.UsageError("With --data the counts come from the store. Import them there.")
    plan = plan or (stored_plan(data) if data else None)
    if plan is None:
        raise click.UsageError("Give two files of visits with --plan, or a collector's folder with --data.")
    promised = adopted(scenario, fetch_scenario(scenario), plan) if scenario else None
    if data and change and new_name:
        _note(data, new_name, change, promised)
        return
    if data:
        records, noted = _from_store(data, sides, change, plan, dates)
    else:
        records, noted = _from_files(
            sides, change, plan, dates, read_counts(plan, dates, counts, handouts, doors)
        )
    with progress_bar("Comparing") as progress:
        result = compare_sides(records, plan, noted, promised, seed, progress)
    if as_json:
        print_json(result)
    else:
        _print(result, plan)


def _note(data: Path, name: str, day: str, scenario: AdoptedScenario | None) -> None:
    from galleria_collector.features.statistics.changes import change_day, note_change

    change: NotedChange = {"name": name, "day": change_day(day).isoformat(), "scenario": scenario}
    with open_store(data, write=True) as store:
        note_change(store, change, "command line", time.time())
    note(f"Noted {name}. In a week or more, `galleria compare --data {data}` tells whether it worked.")


def _from_store(
    data: Path, sides: tuple[str, ...], change: str | None, plan: Plan, dates: DateRules
) -> _Sides:
    from galleria_collector.features.statistics.changes import (
        around,
        find_change,
        noted_changes,
        stored_sides,
    )

    edges = [side.split("..") for side in sides]
    if sides and (change or len(sides) != 2 or not all(len(each) == 2 and all(each) for each in edges)):
        raise click.UsageError("With --data, give two periods such as 2026-05-01..2026-05-31, or --change.")
    with open_store(data) as store:
        if sides:
            before, after = (parse_period(first, last, plan, dates) for first, last in edges)
            return stored_sides(store, plan, (before, after), time.time()), None
        noted = find_change(store, change)
        return stored_sides(store, plan, around(noted, noted_changes(store), plan), time.time()), noted


def _from_files(
    sides: tuple[str, ...], change: str | None, plan: Plan, dates: DateRules, counts: Counts
) -> _Sides:
    from galleria_analytics.files import read_visits
    from galleria_analytics.people.record import Record
    from galleria_collector.features.statistics.changes import around, find_change, part_of

    if not sides or (len(sides) != 2 and not change):
        raise click.UsageError("Give two files of visits, BEFORE and AFTER, or visits and --change DAY.")
    files = [Path(RECORDS(side) or side) for side in sides]
    if change:
        noted, whole = find_change(None, change), Record(read_visits(files, plan, dates), counts)
        return [part_of(whole, *period) for period in around(noted, [], plan)], noted
    records = [Record(read_visits(file, plan, dates)) for file in files]
    spans = [record.span() or (0.0, 0.0) for record in records]
    return [replace(r, counts=counts.between(*span)) for r, span in zip(records, spans, strict=True)], None


def _print(result: ChangeComparison, plan: Plan) -> None:
    say(result["sentence"])
    if result["promise"]:
        say(result["promise"]["sentence"])
    say(f"\n{words.periods(result)}\n")
    print_table(("Whole museum", *words.HEADINGS), words.museum_rows(result, plan))
    for figure in words.BY_ROOM.values() if len(plan.rooms) > 1 else ():
        if rows := words.room_rows(result, plan, figure):
            click.echo()
            print_table((words.room_heading(result, figure), *words.HEADINGS), rows[:_ROOMS_LISTED])
    more = (
        ["The rooms that changed most are listed; --json has all."] if len(plan.rooms) > _ROOMS_LISTED else []
    )
    say("\n".join(["", words.KEY, *result["notes"], *more]))
