"""`galleria backup`."""

from pathlib import Path

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import json_option
from galleria_console.cli.output import print_json
from galleria_console.cli.store import data_option, fail_if_damaged, open_store

_WITH_SECRETS = "It holds the receivers' keys: whoever reads it can forge packets."
_WITHOUT_SECRETS = "It holds no keys or tokens. Add --with-secrets to include them."


class BackupMade(TypedDict):
    backup: str
    bytes: int
    with_secrets: bool


@click.command("backup")
@click.argument("target", metavar="FILE", type=click.Path(path_type=Path))
@data_option()
@click.option("--with-secrets", is_flag=True, help="Include receivers' keys and the hashes of tokens.")
@json_option
def command(target: Path, data: Path, with_secrets: bool, as_json: bool) -> None:
    """Copy the database and the archive to one checked file, also while collecting.

    Given a folder, it names the file by the date and time.

    \b
    Examples:
      galleria backup museum-backup.db --data museum
      galleria backup /mnt/backups --data museum --with-secrets
    """
    import time

    from galleria_collector.store.backup import back_up

    if target.is_dir():
        target /= time.strftime("galleria-%Y%m%dT%H%M%S.db")
    replaced = target.exists()
    with open_store(data) as store:
        back_up(store, target, with_secrets)
    size = target.stat().st_size
    if as_json:
        print_json(BackupMade(backup=str(target), bytes=size, with_secrets=with_secrets))
    else:
        instead = ", in place of an earlier backup" if replaced else ""
        click.echo(f"Backed up to {target} ({size / 1e6:,.1f} MB){instead}.")
        click.echo(_WITH_SECRETS if with_secrets else _WITHOUT_SECRETS)
    fail_if_damaged(store)
