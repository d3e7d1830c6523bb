"""`galleria import counts`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import INPUT_FILE, date_options, json_option, optional_plan_option
from galleria_console.cli.output import print_json
from galleria_console.cli.store import data_option, open_store, stored_plan

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_floorplans import Plan


class GateCountsImported(TypedDict):
    rows: int
    visitors: int


@click.command("counts")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT_FILE)
@optional_plan_option
@data_option()
@click.option(
    "--period",
    type=click.IntRange(0, 1440),
    default=0,
    metavar="MINUTES",
    help="Each row counts so many minutes that START at its time.",
)
@date_options
@json_option
def command(
    files: tuple[Path, ...], plan: Plan | None, data: Path, period: int, dates: DateRules, as_json: bool
) -> None:
    """Store gate counts, with columns time, visitors and perhaps entrance.

    A row is the people admitted since the row before, up to its time. The counts set people per beacon.
    Importing a file twice adds nothing.

    \b
    Examples:
      galleria import counts gate.csv --data museum
      galleria import counts hourly.xlsx --period 60 --data museum
    """
    from galleria_analytics.files import Column, read_table
    from galleria_analytics.people.admissions.tallies import GateCount
    from galleria_collector.features.head_counts.records import MOST_PEOPLE, save_gate_counts
    from galleria_console.wording.words import counted, people

    columns = [Column("time", "time"), Column("visitors", "count"), Column("entrance", "text", optional=True)]
    table = read_table(files, columns, plan or stored_plan(data), dates)
    times, visitors = table.numbers("time") + 60 * period, table.integers("visitors")
    table.refuse(visitors > MOST_PEOPLE, f"visitors is over {MOST_PEOPLE:,}. Correct the row.")
    with open_store(data, create=True) as store:
        counts = map(GateCount, times.tolist(), table.texts("entrance"), visitors.tolist())
        save_gate_counts(store, counts, "import")
    if as_json:
        print_json(GateCountsImported(rows=len(table), visitors=int(visitors.sum())))
    else:
        click.echo(f"Stored {counted(len(table), 'gate count')}, of {people(int(visitors.sum()))} in all.")
