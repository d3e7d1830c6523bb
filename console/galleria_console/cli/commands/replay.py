from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from galleria_console.cli.options import INPUT_FILE, RECORDS, date_options, plan_option
from galleria_console.cli.output import note
from galleria_console.cli.screen_options import require_terminal, screen_options, speed_option

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_floorplans import Plan


@click.command("replay")
@click.argument("sightings", nargs=-1, required=True, type=RECORDS)
@plan_option
@click.option(
    "--model",
    type=INPUT_FILE,
    help="A model from `galleria train`. Without one, the site is learned as it plays.",
)
@speed_option(10)
@date_options
@screen_options
def command(
    sightings: tuple[Path, ...], plan: Plan, model: Path | None, speed: float, dates: DateRules, **look: Any
) -> None:
    """Open the console on a recorded log.

    The log goes through a collector of its own as signed packets. Silences of over 40 minutes are skipped,
    and the clock stops at the end. Nothing is kept afterwards.

    \b
    Example:
      galleria replay tuesday.csv.gz --plan museum.toml --speed 30
    """
    from galleria_console.demo.launch import DateSettings, ReplaySettings, collector_process
    from galleria_floorplans.language import tr

    note(tr("Reading the recording..."))
    settings: ReplaySettings = {
        "mode": "replay",
        "speed": speed,
        "plan": plan.source,
        "files": [str(path) for path in sightings],
        "model": str(model) if model else None,
        "dates": cast("DateSettings", asdict(replace(dates, beacons=None))),
    }
    with collector_process(settings) as collector:
        from galleria_console.client import Client
        from galleria_console.tui.running import run_console

        client = Client(*collector.address())
        require_terminal()
        run_console(client, look)
