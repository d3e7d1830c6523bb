"""`galleria import handouts`."""

import click
from typing_extensions import TypedDict

from galleria_console.cli.imports.job import Import, import_options
from galleria_console.cli.imports.summary import Understood
from galleria_console.cli.output import progress_bar
from galleria_console.wording.words import counted, people


class HandoutsImported(TypedDict):
    rows: int
    people: int
    beacons: int
    understood: Understood


@click.command("handouts")
@import_options
def command(job: Import) -> None:
    """Store hand-outs, with columns time, beacon and people.

    A row is the party that took a beacon, which holds until the beacon is handed out again. Importing a
    file twice adds nothing.

    For --column, ours are time, date, beacon and people.

    \b
    Example:
      galleria import handouts desk.csv --plan museum.toml --data museum
    """
    from functools import partial

    from galleria_analytics.files import read_handouts
    from galleria_collector.features.people.records import put_handouts, stored_handouts

    stored = partial(stored_handouts, job.stored) if job.stored else None
    with progress_bar("Reading") as progress:
        handouts = read_handouts(job.files, job.plan, job.dates, progress, job.account, stored)
    job.change(lambda changes: put_handouts(changes, handouts))
    result = HandoutsImported(
        rows=len(handouts),
        people=sum(each.people for each in handouts),
        beacons=len({each.beacon for each in handouts}),
        understood=job.understood([each.time for each in handouts]),
    )
    total = f"of {counted(result['beacons'], 'beacon')}, to {people(result['people'])}"
    job.finish(result, [f"{job.verb} {counted(len(handouts), 'hand-out')} {total}."])
