"""`galleria simulate`: new visits from the twin."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import (
    OUTPUT_FILE,
    VisitsSource,
    json_option,
    optional_visits_source,
    seed_option,
)
from galleria_console.cli.output import keep_copy, note, open_records, print_json, progress_bar, say
from galleria_console.cli.twin import note_flagged, twin_option
from galleria_console.wording.words import counted

if TYPE_CHECKING:
    from galleria_sim.twin import TwinKind
    from galleria_sim.twin.model import TwinDescription

_MOST_VISITS = 1_000_000


class SimulationSummary(TypedDict):
    """How many `visits` were written to `out`, and how many measured ones were left out as `flagged`.

    `kept` is the copy of what `out` held before, unless that was simulated too.
    """

    visits: int
    out: str
    twin: "TwinDescription"
    flagged: int
    kept: str | None


@click.command()
@optional_visits_source
@click.option(
    "--visits",
    "count",
    metavar="N",
    type=click.IntRange(1, _MOST_VISITS),
    required=True,
    help="How many to make.",
)
@click.option(
    "--out",
    type=OUTPUT_FILE,
    required=True,
    help="The visits to write, as .csv or .parquet; - for standard output.",
)
@click.option(
    "--day",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="The first day to fill. By default the day after the last measured visit, or else today.",
)
@twin_option
@seed_option
@json_option
def command(
    source: VisitsSource,
    count: int,
    out: Path,
    day: datetime | None,
    kind: "TwinKind",
    seed: int,
    as_json: bool,
) -> None:
    """Make up new visits that behave like the measured ones.

    With no visits to learn from, the Borghese uses the paper's figures and any other plan a guess.
    If --out names a file that holds anything but simulated visits, a copy of it is kept.

    \b
    Examples:
      galleria simulate --plan borghese --visits 650 --out simulated.csv
      galleria simulate visits.csv --plan museum.toml --visits 5000 --twin tvmm --out simulated.csv
    """
    from galleria_analytics.files import write_visits
    from galleria_analytics.files.simulated import is_simulated_file, marked_simulated
    from galleria_sim.twin import fit_twin, simulate
    from galleria_sim.twin.simulation import to_the_second

    plan, measured, piped = source.plan, source.visits, str(out) == "-"
    if piped and as_json:
        raise click.UsageError("--json and --out - would both use standard output. Name a file in --out.")
    following = plan.local(measured.entered.max()) + timedelta(days=1) if len(measured) else None
    first_day = (day or following or datetime.now(plan.zone)).date()
    with progress_bar("Fitting") as progress:
        twin = fit_twin(measured, plan, kind, progress)
    with open_records(out) as stream:
        write_visits(marked_simulated(to_the_second(simulate(twin, count, first_day, seed))), plan, stream)
        is_precious = not piped and out.is_file() and out.stat().st_size and not is_simulated_file(out)
        kept = keep_copy(out, "before-simulate") if is_precious else None
    if kept:
        note(f"{out} held something other than simulated visits. A copy of it is kept as {kept}.")
    flagged = sum(map(bool, measured.flags))
    if as_json:
        copy = str(kept) if kept else None
        print_json(
            SimulationSummary(visits=count, out=str(out), twin=twin.describe(), flagged=flagged, kept=copy)
        )
        return
    note_flagged(flagged)
    made = f"Simulated {counted(count, 'visit')} with {twin.describe()['name']}"
    (note if piped else say)("\n".join([f"{made}." if piped else f"{made}, in {out}.", *twin.notes]))
