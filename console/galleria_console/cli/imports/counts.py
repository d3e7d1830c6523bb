"""`galleria import counts`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.imports.job import Import, import_options, period_option
from galleria_console.cli.imports.summary import Understood, replaced_in_words, span_of
from galleria_console.cli.output import progress_bar
from galleria_console.wording.words import counted, people

if TYPE_CHECKING:
    from galleria_analytics.files.periods import PeriodCount
    from galleria_collector.store.changes import Changes


class GateCountsImported(TypedDict):
    """`out` is None for a file that counts only those who come in. `replaced` are people, like `visitors`."""

    rows: int
    visitors: int
    out: int | None
    door_rows: int
    replaced: int
    understood: Understood


@click.command("counts")
@import_options
@period_option
def command(job: Import, period: int | None) -> None:
    """Store gate counts: a door counter's export, or columns time, visitors and perhaps entrance.

    A row is the people admitted since the row before, up to its time, unless the file states its periods.
    Sensors at one entrance add up. The counts replace those stored for the same sensor and period, so
    importing a file twice adds nothing. A file with both in and out also gives door counts.

    For --column, ours are time, date, start, visitors, out, direction, status, entrance and sensor;
    drop=NAME leaves a sensor out.

    \b
    Examples:
      galleria import counts gate.csv --data museum
      galleria import counts hourly.xlsx --period 60 --data museum
      galleria import counts meter.csv --running-total --data museum
    """
    from galleria_analytics.files.kinds.counts import read_counts
    from galleria_collector.features.head_counts.records import GATE_COUNTS, gate_name
    from galleria_collector.features.people.records import DOOR_COUNTS

    with progress_bar("Reading") as progress:
        read = read_counts(job.files, job.plan, job.dates, progress, job.account, period)

    def store(changes: Changes) -> list[PeriodCount]:
        DOOR_COUNTS.replace(changes, read.doors)
        return GATE_COUNTS.replace(changes, read.gate, lambda place: (gate_name(job.plan, place[0]),))

    gone = job.change(store) or []
    visitors = sum(count.people for count in read.gate)
    total = (
        f"{people(visitors)} in all" if read.left is None else f"{people(visitors)} in and {read.left:,} out"
    )
    lines = [f"{job.verb} {counted(len(read.gate), 'gate count')}, of {total}."]
    lines += replaced_in_words(gone, read.gate, job.dry_run)
    if read.doors:
        lines.append(f"{job.verb} both ways as {counted(len(read.doors), 'door count')}.")
    result = GateCountsImported(
        rows=len(read.gate),
        visitors=visitors,
        out=read.left,
        door_rows=len(read.doors),
        replaced=sum(count.people for count in gone),
        understood=job.understood(span_of([*read.gate, *read.doors])),
    )
    job.finish(result, lines)
