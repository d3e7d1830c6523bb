"""Finding damage in the archive, and what can be done about it."""

import shutil
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from galleria_collector.store import Store
from galleria_collector.store.archive.changing import crc_of, read_whole, rewrite_day, take_in
from galleria_collector.store.archive.reading import Archive, Day
from galleria_collector.store.backup import open_backup, unpack_days
from galleria_collector.store.erasure import finish_erasures
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.rows import erased_by
from galleria_collector.store.sightings import StoredSightings

SCRATCH = ".repairing"


def check_day(store: Store, day: Day, between_blocks: Callable[[], None] = lambda: None) -> None:
    """Notes its damage in `store.archive.damaged`, or that it has none."""
    if _is_as_listed(store.archive, day, between_blocks):
        store.archive.damaged.pop(day.name, None)
        return
    # Asked again under the lock, since it may just have been replaced.
    with archive_lock(store.folder):
        listed = store.archive.day(day.name)
        if listed and not _is_as_listed(store.archive, listed, between_blocks):
            take_in(store, day.name)


def repair(store: Store, backup: Path) -> dict[str, int]:
    """Takes the damaged days' lost sightings from a backup. Says for each file how many are still missing."""
    days = [day for day in store.archive.days() if day.name in store.archive.damaged]
    scratch, missing = store.folder / SCRATCH, {}
    with closing(open_backup(backup)) as database:
        for day in days:
            period = (day.first / 1000, (day.last + 1) / 1000)
            erased = 0
            try:
                theirs = Archive(database, scratch)
                unpack_days(database, scratch, [each.name for each in theirs.days(day.first, day.last + 1)])
                for part in StoredSightings(database, theirs).chunks(*period):
                    store.sightings.add(part)
                    erased += int(erased_by(part, store.archive.unfinished_erasures()).sum())
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
            missing[day.name] = max(day.sightings - erased - store.sightings.count(*period), 0)
            if not missing[day.name]:
                give_up(store, day.name)
    return missing


def give_up(store: Store, name: str) -> int:
    """Keeps what can be read of a damaged file, forgets the rest, and says how many sightings that was.

    Nothing is kept of a file that is not the listed one, since it may be another museum's.
    """
    with archive_lock(store.folder):
        before = store.archive.sightings_in(name)
        erased = rewrite_day(store, name, read_whole(store.archive, name, salvage=True))
        finish_erasures(store)
        return max(before - erased - store.archive.sightings_in(name), 0)


def _is_as_listed(archive: Archive, day: Day, between_blocks: Callable[[], None]) -> bool:
    with suppress(OSError):
        return crc_of(archive.folder / day.name, between_blocks) == day.crc
    return False
