"""`galleria restore`."""

from pathlib import Path

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import INPUT_FILE, json_option
from galleria_console.cli.output import note, print_json, say
from galleria_console.cli.store import data_option


class BackupRestored(TypedDict):
    """`set_aside` is where the earlier database now lies."""

    data: str
    with_secrets: bool
    set_aside: str | None


@click.command("restore")
@click.argument("backup", type=INPUT_FILE)
@data_option()
@click.option("--replace", is_flag=True, help="Set aside the database and archive that are there.")
@json_option
def command(backup: Path, data: Path, replace: bool, as_json: bool) -> None:
    """Put a backup in place. Stop the collector first.

    \b
    Example:
      galleria restore museum-backup.db --data museum --replace
    """
    from galleria_collector.auth.credentials import Credentials
    from galleria_collector.store.restoring import other_copies, restore

    restored = restore(backup, data, replace)
    if restored.damaged:
        note(
            f"The backup's copy of {', '.join(restored.damaged)} is damaged. The rest is whole. Take that "
            f"from another backup with `galleria archive --repair-from BACKUP --data {data}`."
        )
    if as_json:
        aside = str(restored.set_aside) if restored.set_aside else None
        print_json(BackupRestored(data=str(data), with_secrets=restored.with_secrets, set_aside=aside))
        return
    click.echo(
        f"Restored {backup} into {data}{', with its keys and tokens' if restored.with_secrets else ''}."
    )
    if restored.erasures:
        click.echo(f"What had been erased on request was erased again ({restored.erasures} in all).")
    if restored.set_aside:
        click.echo(f"The earlier database is now {restored.set_aside}.")
    if restored.archive_set_aside:
        click.echo(f"The earlier archive is now {restored.archive_set_aside}.")
    if earlier := [path.name for path in other_copies(data)]:
        say(f"Once you are sure, delete what restores have set aside in {data}: {', '.join(earlier)}.")
    if not Credentials(data).keys():
        click.echo("No receiver has a key here. Give each one with `galleria enroll RECEIVER`.")
