"""galleria report: one page about a day or a range, to print."""

import time
from pathlib import Path

import click

from galleria_console.cli.options import OUTPUT_FILE, VisitsSource, parse_period, seed_option, visits_source
from galleria_console.cli.output import note, open_output, progress_bar
from galleria_console.cli.screen_options import language_option
from galleria_console.cli.store import open_store


@click.command("report")
@visits_source
@click.option(
    "--out", type=OUTPUT_FILE, required=True, help="The HTML file to write, or - for standard output."
)
@click.option("--no-advice", is_flag=True, help="Leave out the advice, which takes most of the time.")
@language_option
@seed_option
def command(source: VisitsSource, out: Path, no_advice: bool, seed: int) -> None:
    """Write a report to print, as one self-contained web page.

    It covers visitors, time over capacity, occupancy, dwell, flows, patterns, gaps in the data and advice.
    With --data it adds head counts, alerts and how the forecasts did.

    \b
    Examples:
      galleria report visits.csv --plan museum.toml --out report.html
      galleria report --data /var/lib/galleria --from 2027-06-01 --to 2027-06-07 --out week.html
    """
    from galleria_collector.features.report.material import from_store, from_visits
    from galleria_collector.features.report.page import write_report

    given, now = click.get_current_context().params, time.time()
    if any(out.exists() and out.samefile(path) for path in given["visit_files"]):
        raise click.UsageError(f"--out would write over the visits in {out}. Name another file.")
    period = parse_period(given["since"], given["until"], source.plan, source.dates)
    if given["data"]:
        with open_store(given["data"]) as store:
            # A store may hold imported or simulated days that this machine's clock has not reached.
            latest = float(source.visits.left.max(initial=now))
            material = from_store(store, source.plan, *period, latest)
    else:
        material = from_visits(source.visits, source.plan, source.description, *period, now)
    with open_output(out) as stream, progress_bar("Writing the report") as progress:
        stream.write(write_report(material, now, advise=not no_advice, seed=seed, progress=progress))
    if str(out) != "-":
        note(f"Wrote {out}. Open it in a browser to print it.")
