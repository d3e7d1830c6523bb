"""`galleria keys`: who has access, and taking it away."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import json_option
from galleria_console.cli.output import print_json, print_table
from galleria_console.cli.store import data_option

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import ListedKey, ListedToken, Revoked


class KeysAndTokens(TypedDict):
    keys: list[ListedKey]
    tokens: list[ListedToken]


@click.group("keys")
def command() -> None:
    """List and revoke receivers' keys, and the tokens of people and phones.

    A change holds at once, with no restart. To replace a key, use `galleria enroll RECEIVER --replace`.

    \b
    Examples:
      galleria keys list --data museum
      galleria keys revoke A2 --data museum
      galleria keys revoke front-desk --token --data museum
    """


@command.command("list")
@data_option()
@json_option
def list_keys(data: Path, as_json: bool) -> None:
    """Show who has a key or a token, but never the secret."""
    from galleria_collector.auth.credentials import Credentials

    if not data.is_dir():
        raise click.ClickException(f"There is no folder {data}. Name the collector's folder with --data.")
    credentials = Credentials(data)
    keys: list[ListedKey] = [
        {"receiver": name, "fingerprint": key.fingerprint, "created": _written(key.created)}
        for name, key in sorted(credentials.keys().items())
    ]
    tokens: list[ListedToken] = [
        {"name": holder.name, "role": holder.role, "created": _written(holder.created)}
        for holder in credentials.holders()
    ]
    if as_json:
        print_json(KeysAndTokens(keys=keys, tokens=tokens))
        return
    key_rows = [(key["receiver"], key["fingerprint"], key["created"]) for key in keys]
    print_table(("Receiver", "Fingerprint", "Made"), key_rows)
    click.echo()
    print_table(("Token", "Role", "Made"), [(each["name"], each["role"], each["created"]) for each in tokens])


@command.command("revoke")
@click.argument("name")
@click.option("--token", "is_token", is_flag=True, help="NAME is a token's or a phone's, not a receiver's.")
@data_option()
@json_option
def revoke(name: str, is_token: bool, data: Path, as_json: bool) -> None:
    """Revoke a receiver's key, or every token of a name."""
    from galleria_collector.auth.credentials import Credentials

    credentials = Credentials(data)
    known = {holder.name for holder in credentials.holders()} if is_token else credentials.keys()
    if name not in known:
        missing = f"There is no token named {name}" if is_token else f"Receiver {name} has no key"
        hint = "" if is_token else " For a token or a phone, add --token."
        raise click.ClickException(f"{missing} in {data}. `galleria keys list` shows them all.{hint}")
    (credentials.revoke_tokens if is_token else credentials.revoke_key)(name)
    if as_json:
        result: Revoked = {"revoked": name}
        print_json(result)
    else:
        click.echo(f"Revoked the {'tokens named' if is_token else 'key of'} {name}.")


def _written(moment: float) -> str:
    from datetime import UTC, datetime

    return datetime.fromtimestamp(moment, UTC).astimezone().isoformat(timespec="seconds")
