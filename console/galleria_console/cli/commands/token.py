"""`galleria token`: access for a console or another program."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NotRequired

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import json_option
from galleria_console.cli.output import note, print_json
from galleria_console.cli.store import data_option, tell_if_new

if TYPE_CHECKING:
    from galleria_collector.auth.credentials import Role


class TokenIssued(TypedDict):
    name: str
    role: Role
    token: str
    link: NotRequired[str]


@click.command("token")
@click.argument("name")
@data_option()
@click.option("--read-only", is_flag=True, help="For a wall display or Prometheus: it can change nothing.")
@click.option("--floor", is_flag=True, help="For a guard's phone: prints a QR code and its link.")
@click.option("--address", metavar="URL", help="With --floor: the collector's address, as phones reach it.")
@click.option("--replace", is_flag=True, help="Revoke the earlier tokens of this name.")
@json_option
def command(
    name: str, data: Path, read_only: bool, floor: bool, address: str | None, replace: bool, as_json: bool
) -> None:
    """Make a token for a console on another machine, or for a guard's phone.

    It is shown only this once. NAME is recorded with whatever its holder acknowledges or decides.

    \b
    Examples:
      galleria token front-desk --data museum
      galleria token lobby-wall --data museum --read-only
      galleria token anna --data museum --floor
    """
    from galleria_collector.auth.credentials import Credentials
    from galleria_console.wording.pairing import pairing_link

    if floor and read_only:
        raise click.UsageError("Give --floor or --read-only, not both.")
    if address is not None and not floor:
        raise click.UsageError("--address goes with --floor.")
    tell_if_new(data)
    address = _address_for_phones(data, address) if floor else None
    credentials = Credentials(data)
    if replace:
        credentials.revoke_tokens(name)
    elif any(holder.name == name for holder in credentials.holders()):
        note(f"Earlier tokens named {name} still work. Add --replace to revoke them.")
    role: Role = "floor" if floor else "read-only" if read_only else "staff"
    token = credentials.issue_token(name, role)
    issued = TokenIssued(name=name, role=role, token=token)
    if address:
        issued["link"] = pairing_link(address, token)
    if as_json:
        print_json(issued)
    elif address:
        note(f"Scan this with the phone of {name}. It is shown only now, and whoever has it can use it:")
        _print_code(issued["link"])
        click.echo(issued["link"])
    else:
        note(f"A {role} token for {name}. Only its hash is kept, so copy it now:")
        click.echo(token)


def _address_for_phones(data: Path, given: str | None) -> str:
    from galleria_collector.auth.addresses import reach_of
    from galleria_console.wording.pairing import phone_address

    if given is not None:
        return phone_address(given)
    reach = reach_of(data)
    if reach.loopback_only:
        raise click.ClickException(
            "The collector listens on this machine only, so no phone can reach it. Restart it with "
            "--host 0.0.0.0, or give the address of its proxy with --address."
        )
    first, *others = reach.addresses
    if not reach.has_run:
        note("No collector has run in this folder yet. Start it with --host 0.0.0.0.")
    note(f"The link leads to {first}. If phones reach the collector by another address, give --address.")
    if others:
        note(f"This machine is also {', '.join(others)}.")
    return first


def _print_code(link: str) -> None:
    from rich.console import Console

    from galleria_console.wording.pairing import code_lines

    console = Console()
    for line in code_lines(link, plain=console.options.ascii_only):
        console.print(line, soft_wrap=True)
