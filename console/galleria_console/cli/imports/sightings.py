"""`galleria import sightings`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.imports.job import Import, import_options
from galleria_console.cli.imports.summary import Understood
from galleria_console.cli.output import note, progress_bar
from galleria_console.cli.store import open_store
from galleria_console.wording.words import counted

if TYPE_CHECKING:
    from galleria_analytics.records import Sightings


class SightingsImported(TypedDict):
    """`visits` is None if none were made. A dry run adds none, and does not look for those `known`."""

    read: int
    added: int
    known: int
    foreign: int
    visits: int | None
    understood: Understood


@click.command("sightings")
@import_options
@click.option("--no-visits", is_flag=True, help="Only store them; `galleria rebuild` makes the visits later.")
def command(job: Import, no_visits: bool) -> None:
    """Store sightings, and make the visits of their period.

    A scanner's log may have a row a reading or a column a receiver, as CSV, JSON lines or Parquet. FILE may
    be a folder of Parquet files. Importing a file twice adds nothing. --plan may be left out once the data
    folder has a plan.

    For --column, ours are time, date, beacon, receiver and rssi.

    \b
    Example:
      galleria import sightings monday.csv tuesday.csv.gz --plan borghese --data museum
    """
    import numpy as np

    from galleria_analytics.files import read_sightings
    from galleria_collector.ingest.importing import ours_only, unknown_receivers

    with progress_bar("Reading") as progress:
        ours = read_sightings(job.files, job.plan, job.dates, progress, job.account)
    job.refuse_unused_columns()
    read, ours = len(ours), ours_only(ours, job.plan)
    if job.dry_run:
        job.account.remarks += unknown_receivers(ours, job.plan)
    added, visits = (0, None) if job.dry_run else _store(job, ours, no_visits)
    result = SightingsImported(
        read=read,
        added=added,
        known=0 if job.dry_run else len(ours) - added,
        foreign=read - len(ours),
        visits=visits,
        understood=job.understood([float(ours.time.min()), float(ours.time.max())] if len(ours) else []),
    )
    beacons, receivers = (int(np.count_nonzero(np.bincount(codes))) for codes in (ours.beacon, ours.receiver))
    heard = f"{counted(beacons, 'beacon')}, heard by {counted(receivers, 'receiver')}"
    first = f"Would add up to {len(ours):,}" if job.dry_run else f"Added {added:,}"
    job.finish(result, [f"{first} of {read:,} sightings.", f"They are of {heard}.", *_details(result)])


def _store(job: Import, sightings: Sightings, no_visits: bool) -> tuple[int, int | None]:
    """Gives how many were new, and the visits of their period."""
    from galleria_collector.features.visits.rebuilding import rebuild
    from galleria_collector.ingest.importing import adopt_for_import, present

    with open_store(job.data, create=True) as store:
        for remark in adopt_for_import(store, job.plan, sightings, time.time()):
            note(remark)
        with progress_bar("Storing") as progress:
            added = store.sightings.add(sightings, progress)
        if no_visits or not added:
            return added, None
        first, last = float(sightings.time.min()) - job.plan.bin_seconds, float(sightings.time.max()) + 1
        try:
            with progress_bar("Making visits") as progress:
                return added, rebuild(store, first, last, progress, present(store, time.time()))
        except BaseException:
            note("All the sightings are stored, but not all their visits. `galleria rebuild` makes them.")
            raise


def _details(counts: SightingsImported) -> list[str]:
    lines = []
    if counts["known"]:
        lines.append(f"{counts['known']:,} were there already, or were erased on request.")
    if counts["foreign"]:
        lines.append(f"{counts['foreign']:,} were of beacons that the plan's beacon_uuids leave out.")
    if (visits := counts["visits"]) is not None:
        lines.append(f"Their period holds {counted(visits, 'finished visit')}.")
    return lines
