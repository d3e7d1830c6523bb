from pathlib import Path

import click

from galleria_console.commands._options import json_option
from galleria_console.commands._output import print_json


@click.command("paths")
@json_option
def command(as_json: bool) -> None:
    """Print where everything is kept.

    \b
    Example:
      galleria paths
    """
    from galleria_collector.local import default_data_dir, find_local, state_dir
    from galleria_console.settings import config_path

    local = find_local()
    places = {
        "config": (config_path(), "settings, one [section] a command"),
        "data": (local.data if local else default_data_dir(), "the database, keys and tokens"),
        "default_data": (default_data_dir(), "the data folder when --data is not given"),
        "state": (state_dir(), "how a console finds this machine's collector"),
        "exports": (Path.cwd(), "reports and CSV files saved from the console"),
    }
    if as_json:
        print_json({name: str(path) for name, (path, _) in places.items()})
        return
    for name, (path, holds) in places.items():
        click.echo(f"{name.replace('_', ' '):<13}{path}{'' if path.exists() else '  (not there yet)'}")
        click.echo(f"{'':<13}{holds}")
