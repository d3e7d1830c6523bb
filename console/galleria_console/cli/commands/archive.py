"""`galleria archive`: moving finished days to Parquet, and mending the archive."""

from __future__ import annotations

import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import INPUT_FILE, json_option
from galleria_console.cli.output import note, print_json, progress_bar, say
from galleria_console.cli.store import data_option, fail_if_damaged, open_store
from galleria_console.wording.storage import size

if TYPE_CHECKING:
    from galleria_collector.features.storage.summary import ArchiveRun
    from galleria_collector.store import Store


@click.command("archive")
@data_option()
@click.option(
    "--repair-from", "backup", type=INPUT_FILE, metavar="BACKUP", help="Take damaged days from this backup."
)
@click.option("--give-up", is_flag=True, help="Keep what can be read of damaged days, and forget the rest.")
@json_option
def command(data: Path, backup: Path | None, give_up: bool, as_json: bool) -> None:
    """Move finished days of sightings to Parquet files, and give the space back.

    The files go to the folder `archive` in the data folder, and every command still reads them. The
    collector does this by itself each night. It also checks each file, and works while collecting.

    \b
    Examples:
      galleria archive --data museum
      galleria archive --data museum --repair-from museum-backup.db
    """
    from galleria_collector.features.storage.summary import summarise_run
    from galleria_collector.store.archive.moving import archive_finished_days
    from galleria_collector.store.space import give_space_back, wipe

    with open_store(data, write=True) as store:
        before, plan = store.used_bytes(), store.plans.current()
        _mend(store, backup, give_up)
        with progress_bar("Archiving") as progress:
            moved = archive_finished_days(store, plan, time.time(), progress)
        wipe(store, may_pause=True)
        shrunk = give_space_back(store, may_pause=True)
        result = summarise_run(store, moved, before)
        if as_json:
            print_json(result)
        else:
            _tell(result, store.archive.folder)
        if not shrunk or result["unwiped"]:
            note(
                f"Another program is reading {store.database.path}, so its space cannot be given back or "
                "wiped yet. Run this again once that has finished."
            )
    fail_if_damaged(store)


def _mend(store: Store, backup: Path | None, give_up: bool) -> None:
    from galleria_collector.store.archive import mending

    days = store.archive.days()
    with progress_bar("Checking the archive") as progress:
        for done, day in enumerate(days):
            mending.check_day(store, day)
            progress(done / len(days))
    if (backup or give_up) and not store.archive.damaged:
        note("No file of the archive is damaged.")
    for name, missing in (mending.repair(store, backup) if backup else {}).items():
        note(
            f"Took what {backup} has of {name}, but it lacks {missing:,} sightings. Try a newer backup."
            if missing
            else f"Repaired {name}."
        )
    for name in sorted(store.archive.damaged) if give_up else ():
        note(f"Gave up {mending.give_up(store, name):,} sightings of {name}. That day's visits stay.")


def _tell(result: ArchiveRun, folder: Path) -> None:
    days = result["days"]
    if days:
        which = days[0] if len(days) == 1 else f"{len(days):,} days, {days[0]} to {days[-1]}"
        say(f"Archived {result['sightings']:,} sightings of {which}.")
    else:
        say("Nothing was moved. Today's sightings stay in the database until tomorrow.")
    if result["archived_days"]:
        holds = "should hold" if result["damaged"] else "holds"
        say(
            f"{folder} {holds} {result['archived_sightings']:,} sightings in {size(result['archive_bytes'])}."
        )
    now = result["database_bytes"] + result["archive_bytes"]
    say(f"With the database that is {size(now)}, and was {size(result['bytes_before'])}.")
