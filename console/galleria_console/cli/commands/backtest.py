"""`galleria backtest`: how forecasts would have done on a record of visits."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.evidence import Files, evidence_options
from galleria_console.cli.forecast_evidence import counts_for
from galleria_console.cli.options import VisitsSource, json_option, optional_visits_source, seed_option
from galleria_console.cli.output import print_json, print_table, progress_bar, say
from galleria_console.cli.twin import arrivals_option, note_flagged, read_bookings, twin_option
from galleria_console.wording.twin_figures import ESTIMATED_OUTCOMES, RECORD_HEADINGS, record_cells

if TYPE_CHECKING:
    from galleria_sim.twin import TwinKind


@click.command()
@optional_visits_source
@click.option(
    "--every",
    metavar="MINUTES",
    type=click.IntRange(1, 1440),
    default=15,
    help="Between forecasts; 15 by default.",
)
@click.option(
    "--start", metavar="TIME", help="The first forecast. By default, after a quarter of the visits."
)
@arrivals_option
@evidence_options
@twin_option
@seed_option
@json_option
def command(
    source: VisitsSource,
    every: int,
    start: str | None,
    arrivals_files: tuple[Path, ...],
    counts: Files,
    handouts: Files,
    doors: Files,
    kind: "TwinKind",
    seed: int,
    as_json: bool,
) -> None:
    """Score forecasts against what happened, beside "no change" and "the usual".

    Where not everybody carries a beacon, what happened is the later estimate, with its error allowed for.

    \b
    Examples:
      galleria backtest visits.csv --plan borghese
      galleria backtest visits.csv --plan borghese --counts gate.csv --doors doors.csv
      galleria backtest --data ./store --every 30 --twin tvmm
    """
    from galleria_analytics.files import parse_time
    from galleria_sim.forecast.backtest import backtest

    if not source.given and not doors:
        raise click.UsageError("Give VISITS files with --plan, or a collector's folder with --data.")
    first = parse_time(start, source.plan, source.dates) if start else None
    bookings = read_bookings(arrivals_files, source)
    evidence = counts_for(source, counts, handouts, doors)
    with progress_bar("Forecasting") as progress:
        result = backtest(source.visits, source.plan, kind, bookings, every, first, seed, progress, evidence)
    if as_json:
        print_json(result)
        return
    note_flagged(result["flagged"])
    first_made, last_made = datetime.fromisoformat(result["first"]), datetime.fromisoformat(result["last"])
    title = f"People off per room, on average, from {first_made:%Y-%m-%d %H:%M} to {last_made:%Y-%m-%d %H:%M}"
    print_table(RECORD_HEADINGS, map(record_cells, result["horizons"]), title)
    say(f"\n{result['sentence']}")
    if result["estimated"]:
        say(ESTIMATED_OUTCOMES)
