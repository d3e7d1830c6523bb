"""`galleria survey`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import date_options, json_option, plan_option
from galleria_console.cli.output import print_json, print_table, progress_bar, say
from galleria_console.cli.rooms import load_sightings, sightings_argument
from galleria_console.wording import survey as words

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_floorplans import Plan


@click.command("survey")
@sightings_argument
@plan_option
@date_options
@json_option
def command(files: tuple[Path, ...], plan: Plan, dates: DateRules, as_json: bool) -> None:
    """Find misplaced, loud and deaf receivers, and say how far the rooms can be trusted.

    It needs no labels: an hour of ordinary visitors is enough. It also finds rooms that sound alike, doors
    that the plan lacks, and tags that advertise too seldom.

    \b
    Example:
      galleria survey monday.csv --plan borghese
    """
    from galleria_analytics.rooms.survey.summary import survey

    sightings = load_sightings(files, plan, dates)
    with progress_bar("Surveying") as progress:
        result = survey(sightings, plan, progress)
    if as_json:
        print_json(result)
        return
    names = {room.id: room.name for room in plan.rooms}
    rows = [
        (name, names.get(receiver["room"] or "", "outside"), words.gain(receiver["gain_db"]))
        for name, receiver in result["receivers"].items()
    ]
    print_table(("Receiver", "Room in the plan", "Gain"), rows)
    click.echo()
    say(f"{words.verdict(result)} {words.basis(result, plan)}")
    for number, finding in enumerate(result["findings"], 1):
        click.echo()
        say(f"{number}. {finding['text']}")
    click.echo()
    say(words.trust(result))
