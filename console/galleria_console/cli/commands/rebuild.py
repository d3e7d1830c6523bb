"""`galleria rebuild`"""

from __future__ import annotations

import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import json_option, parse_period, typed_time_options
from galleria_console.cli.output import note, print_json, progress_bar
from galleria_console.cli.rooms import model_option
from galleria_console.cli.store import data_option, fail_if_damaged, open_store

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_collector.features.visits.jobs import VisitsRebuilt


@click.command("rebuild")
@data_option()
@click.option("--from", "since", metavar="TIME", help="From this day or time; by default the first sighting.")
@click.option("--to", "until", metavar="TIME", help="Up to this day, or before this time.")
@model_option
@typed_time_options
@json_option
def command(
    data: Path, since: str | None, until: str | None, model_file: Path | None, dates: DateRules, as_json: bool
) -> None:
    """Make a period's stored visits again from its sightings.

    It uses the adopted model; --model adopts that file first, for live tracking too. Visits keep their ids.
    It works while the collector is running.

    \b
    Examples:
      galleria rebuild --from 2026-06-01 --to 2026-06-07
      galleria rebuild --data museum --model model.json
    """
    from galleria_analytics.rooms import load_model
    from galleria_collector.features.calibration.models import adopt
    from galleria_collector.features.visits.rebuilding import rebuild

    with open_store(data, write=True) as store:
        plan = store.plans.current()
        start, end = parse_period(since, until, plan, dates)
        if model_file:
            adopt(store, load_model(model_file, plan), "galleria rebuild", time.time())
        with progress_bar("Rebuilding visits") as progress:
            count = rebuild(store, start, end, progress, now=time.time())
    if as_json:
        result: VisitsRebuilt = {"visits": count}
        print_json(result)
    else:
        note(f"Visits rebuilt: {count:,}.")
    fail_if_damaged(store)
