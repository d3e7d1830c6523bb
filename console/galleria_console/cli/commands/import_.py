"""`galleria import`: files into the store."""

import click

from galleria_console.cli.imports import bookings, counts, doors, handouts, sightings


@click.group("import", commands=[kind.command for kind in (bookings, counts, doors, handouts, sightings)])
def command() -> None:
    """Add files to the store, also while collecting.

    A file may come as it is from a ticket shop, a door counter or a scanner. Each import says what it
    understood, and stores all of it or nothing. Try a new kind of file with --dry-run first.

    \b
    Examples:
      galleria import bookings orders.xlsx --plan museum.toml --data museum --dry-run
      galleria import sightings monday.csv --plan borghese --data museum
    """
