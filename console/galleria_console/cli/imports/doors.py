"""`galleria import doors`."""

import click
from typing_extensions import TypedDict

from galleria_console.cli.imports.job import Import, import_options, period_option
from galleria_console.cli.imports.summary import Understood, replaced_in_words, span_of
from galleria_console.cli.output import progress_bar
from galleria_console.wording.words import counted


class DoorCountsImported(TypedDict):
    """`people` and `replaced` count a person once for each door that they pass."""

    rows: int
    people: int
    doors: int
    replaced: int
    understood: Understood


@click.command("doors")
@import_options
@period_option
def command(job: Import, period: int | None) -> None:
    """Store door counts, with columns time, from, to and people.

    A row is the people through a door, one way, in the period that ends at its time. The room `out` is
    outside. A counter's export with in and out will do too, if the plan knows its door. The counts replace
    those stored for the same door, sensor and period.

    For --column, ours are time, date, start, from, to, people and sensor.

    \b
    Example:
      galleria import doors doors.csv --plan museum.toml --data museum
    """
    from galleria_analytics.files.kinds.counts import read_door_counts
    from galleria_collector.features.people.records import DOOR_COUNTS

    with progress_bar("Reading") as progress:
        counts = read_door_counts(job.files, job.plan, job.dates, progress, job.account, period)
    gone = job.change(lambda changes: DOOR_COUNTS.replace(changes, counts)) or []
    result = DoorCountsImported(
        rows=len(counts),
        people=sum(count.people for count in counts),
        doors=len({frozenset(count.place) for count in counts}),
        replaced=sum(count.people for count in gone),
        understood=job.understood(span_of(counts)),
    )
    total = f"{counted(result['people'], 'crossing')} of {counted(result['doors'], 'door')}"
    stored = f"{job.verb} {counted(len(counts), 'door count')}, with {total}."
    job.finish(result, [stored, *replaced_in_words(gone, counts, job.dry_run)])
