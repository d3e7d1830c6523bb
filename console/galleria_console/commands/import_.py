"""`galleria import`: files into the store."""

import pkgutil
from importlib import import_module

import click

from galleria_console import commands

_PREFIX = "_import_"


@click.group("import")
def command() -> None:
    """Add files to the store, also while collecting.

    \b
    Example:
      galleria import sightings monday.csv --plan borghese --data museum
    """


for _module in pkgutil.iter_modules(commands.__path__):
    if _module.name.startswith(_PREFIX):
        command.add_command(import_module(f"{commands.__name__}.{_module.name}").command)
