"""`galleria enroll`: a receiver's key."""

from pathlib import Path

import click

from galleria_console.commands._options import json_option
from galleria_console.commands._output import note, print_json
from galleria_console.commands._store import data_option


@click.command("enroll")
@click.argument("receiver")
@data_option()
@click.option("--replace", is_flag=True, help="Make a new key. The old one stops working at once.")
@click.option("--url", metavar="URL", help="The address at which the receiver reaches the collector.")
@json_option
def command(receiver: str, data: Path, replace: bool, url: str | None, as_json: bool) -> None:
    """Give a receiver its key, and print the line to paste on it.

    A receiver that has a key keeps it, unless you add --replace. The collector needs no restart.

    \b
    Examples:
      galleria enroll A2 --data museum
      galleria enroll A2 --data museum --replace --url https://collector.example:8470
    """
    from galleria_collector.credentials import Credentials
    from galleria_collector.enrolment import collector_address, setup_line

    key = Credentials(data).enroll(receiver, replace)
    address = url or collector_address(data)
    line = setup_line(address, receiver)
    _check_the_plan(data, receiver)
    if as_json:
        print_json({"receiver": receiver, "key": key, "setup": line})
        return
    click.echo(f"On receiver {receiver}, run:\n\n  {line}\n\nand paste this key when it asks:\n\n  {key}\n")
    if address.startswith("https:"):
        click.echo("If the museum signed its own certificate, copy it to the receiver and add --ca FILE.")
    if not url and "//127." in address:
        click.echo(
            "The collector listens only on this machine. For a Pi to reach it, start it with --host 0.0.0.0."
        )


def _check_the_plan(data: Path, receiver: str) -> None:
    from galleria_collector.store.database import FILE
    from galleria_console.commands._store import stored_plan
    from galleria_floorplans import GalleriaError

    try:
        unplanned = (data / FILE).exists() and receiver not in stored_plan(data).receivers
    except GalleriaError:
        return
    if unplanned:
        note(f"The plan has no receiver {receiver}. Its packets are stored, but unused until it does.")
