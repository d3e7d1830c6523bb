"""`galleria reconstruct`"""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import OUTPUT_FILE, date_options, json_option, plan_option, seed_option
from galleria_console.cli.output import note, open_records, print_json, progress_bar
from galleria_console.cli.rooms import load_sightings, model_option, sightings_argument

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_floorplans import Plan


class VisitsReconstructed(TypedDict):
    sightings: int
    visits: int
    flagged: int
    flags: dict[str, int]


@click.command("reconstruct")
@sightings_argument
@plan_option
@model_option
@click.option(
    "--method",
    type=click.Choice(["argmax", "window", "mlp", "auto"]),
    default="auto",
    show_default=True,
    help="The first three are the paper's; mlp needs a model trained on labels.",
)
@click.option("--live", is_flag=True, help="Each bin's room as the live view first showed it.")
@click.option(
    "--staff", metavar="BEACON", multiple=True, help="Flag this beacon's visits as staff. May be repeated."
)
@click.option(
    "--out",
    required=True,
    type=OUTPUT_FILE,
    help="The visits to write, as .csv or .parquet; - for standard output.",
)
@date_options
@seed_option
@json_option
def command(
    files: tuple[Path, ...],
    plan: Plan,
    model_file: Path | None,
    method: str,
    live: bool,
    staff: tuple[str, ...],
    out: Path,
    dates: DateRules,
    seed: int,
    as_json: bool,
) -> None:
    """Turn sightings into visits.

    With no model it learns the site from these sightings; with --live, only from those heard so far.
    Nothing is dropped: a doubtful visit has the reason in its `flag`, and the analyses leave it out.

    \b
    Examples:
      galleria reconstruct monday.csv --plan borghese --out visits.csv
      galleria reconstruct monday.csv --plan borghese --model model.json --method mlp --out visits.csv
    """
    from galleria_analytics.files import write_visits
    from galleria_analytics.rooms import load_model, reconstruct

    if as_json and str(out) == "-":
        raise click.UsageError("--json and --out - both need standard output. Name a file for --out.")
    model = load_model(model_file, plan) if model_file else None
    with open_records(out) as stream:
        sightings = load_sightings(files, plan, dates)
        with progress_bar("Finding rooms") as progress:
            visits = reconstruct(
                sightings, plan, model, method, live=live, staff=staff, seed=seed, progress=progress
            )
        write_visits(visits, plan, stream)
    flags = Counter(filter(None, visits.flags))
    if as_json:
        print_json(
            VisitsReconstructed(
                sightings=len(sightings), visits=len(visits), flagged=flags.total(), flags=flags
            )
        )
        return
    note(f"Visits: {len(visits):,}, from {len(sightings):,} sightings.")
    for flag, count in flags.most_common():
        note(f"Flagged {count:,}: {flag}.")
    if model is None and len(visits):
        note("`galleria survey` on the same files says how far these rooms can be trusted.")
