"""`galleria people`: the desk's estimate of people and its crowding alerts, from files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.evidence import Files, evidence_options, read_counts
from galleria_console.cli.options import OUTPUT_FILE, RECORDS, date_options, json_option, plan_option
from galleria_console.cli.output import note, open_output, print_json, print_table, progress_bar, say
from galleria_console.wording import words

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_collector.features.people.summary import PeopleSummary
    from galleria_floorplans import Plan

_MOST_FAULTS_SHOWN = 20


@click.command("people")
@click.argument("visits", nargs=-1, type=RECORDS)
@plan_option
@evidence_options
@click.option("--live", is_flag=True, help="Use nothing later than each row's time, as the desk must.")
@click.option("--out", required=True, type=OUTPUT_FILE, help="The CSV to write, or - for standard output.")
@date_options
@json_option
def command(
    visits: Files,
    plan: Plan,
    counts: Files,
    handouts: Files,
    doors: Files,
    live: bool,
    out: Path,
    dates: DateRules,
    as_json: bool,
) -> None:
    """People in each room at each minute, from visits and counts.

    It writes time, room, people, a 90% band from low to high, and the chance of being over capacity. Give
    whatever you have: visits, door counts, or both.

    \b
    Examples:
      galleria people visits.csv --plan borghese --counts gate.csv --live --out people.csv
      galleria people --plan library.toml --doors doors.csv --out people.csv
    """
    from galleria_analytics.files import read_visits
    from galleria_analytics.people.record import Record
    from galleria_analytics.people.timeline import estimate_people
    from galleria_analytics.visits import Visits
    from galleria_collector.features.people.summary import summarise_people, write_people

    if not visits and not doors:
        raise click.UsageError("Give files of visits, or --doors. Nothing else says when people leave.")
    if as_json and str(out) == "-":
        raise click.UsageError("--json and --out - both need standard output. Name a file for --out.")
    with open_output(out) as stream:
        tracked = read_visits(visits, plan, dates) if visits else Visits.from_stays(())
        record = Record(tracked, read_counts(plan, dates, counts, handouts, doors))
        with progress_bar("Counting people") as progress:
            timeline = estimate_people(record, plan, live, progress)
        write_people(timeline, stream)
    summary = summarise_people(timeline, record)
    for sentence in summary["notes"]:
        note(sentence)
    if as_json:
        print_json(summary)
        return
    for each in summary["set_aside"][:_MOST_FAULTS_SHOWN]:
        note(each["text"])
    if (more := len(summary["set_aside"]) - _MOST_FAULTS_SHOWN) > 0:
        note(f"{more} more were set aside. --json lists them all.")
    if str(out) != "-":
        _print_summary(summary, plan)
        note(f"Wrote {out}.")


def _print_summary(summary: PeopleSummary, plan: Plan) -> None:
    if not summary["minutes"]:
        return
    minutes, sources = words.counted(summary["minutes"], "minute"), words.evidence(summary["sources"])
    say(f"{minutes} of opening, from {sources}.\n")
    urgent = [alert["room"] for alert in summary["alerts"] if alert["urgent"]]
    rows = (
        (
            room.name,
            room.capacity,
            round(figures["most_people"]),
            f"±{figures['usual_margin']:.0f}",
            round(figures["minutes_over"]) if room.capacity else None,
            urgent.count(room.id) if room.capacity else None,
        )
        for room, figures in zip(plan.rooms, summary["rooms"].values(), strict=True)
    )
    print_table(("Room", "Capacity", "Most people", "Usually within", "Minutes over", "Urgent alerts"), rows)
    say("\nMinutes over add up each minute's chance of being over capacity.")
