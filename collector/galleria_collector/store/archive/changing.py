"""Replacing a day's file. Whoever calls these holds the archive's lock."""

import logging
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path

import numpy as np

from galleria_analytics.records import Sightings
from galleria_collector.errors import StoreDamaged, StoreError
from galleria_collector.store import Store
from galleria_collector.store.archive.reading import Archive, Day
from galleria_collector.store.rows import Span, add_names, erased_by, erasures
from galleria_receiver.private_files import make_private_subfolder, open_private, sync

log = logging.getLogger(__name__)

DRAFT = "archive.part"
"""Beside the archive and not in it, where other programs would take it for a day."""


def is_day_name(name: str) -> bool:
    return re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}\.parquet", name) is not None


def files_in(archive: Archive) -> list[str]:
    return sorted(path.name for path in archive.folder.glob("*.parquet") if is_day_name(path.name))


def crc_of(path: Path, between_blocks: Callable[[], None] = lambda: None) -> int:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 22):
            crc = zlib.crc32(block, crc)
            between_blocks()
    return crc


def replace_day(store: Store, name: str, parts: Iterable[Sightings]) -> None:
    """Nothing changes unless all the parts could be made, written and read back."""
    from galleria_collector.store.archive.day_file import DayFile, write_day

    draft, target = store.folder / DRAFT, store.archive.folder / name
    with _writing(target):
        try:
            os.close(open_private(draft))
            groups = write_day(draft, parts)
            sync(draft)
            with DayFile(draft) as written:
                for group in written.groups:
                    written.read(group)
            if not groups:
                return remove_day(store, name)
            size = (sum(group.sightings for group in groups), draft.stat().st_size)
            day = Day(name, groups[0].first, groups[-1].last, *size, crc_of(draft))
            make_private_subfolder(target.parent)
            draft.replace(target)
            sync(target.parent)
            sync(store.folder)
        finally:
            draft.unlink(missing_ok=True)
    with store.writing() as db:
        db.execute("INSERT OR REPLACE INTO archived_days VALUES (?, ?, ?, ?, ?, ?)", day)
    store.archive.damaged.pop(name, None)
    return None


def remove_day(store: Store, name: str) -> None:
    # The list first: a file that a kill leaves behind is taken in and removed again.
    with store.writing() as db:
        db.execute("DELETE FROM archived_days WHERE name = ?", (name,))
    if (path := store.archive.folder / name).exists():
        path.unlink()
        sync(path.parent)
    store.archive.damaged.pop(name, None)


def rewrite_day(store: Store, name: str, since: float = -inf, salvage: bool = False) -> int:
    """Writes the file anew without what is erased or older than `since`, and says how many rows that was.

    Damage raises StoreDamaged and changes nothing, unless `salvage` says to keep what can be read.
    """
    with store.reading() as db:
        spans = erasures(db)
    dropped = 0

    def kept() -> Iterator[Sightings]:
        nonlocal dropped
        for part in read_whole(store.archive, name, salvage):
            with store.writing() as db:
                add_names(db, "beacons", part.beacons)
                add_names(db, "receivers", part.receivers)
            unwanted = erased_by(part, spans) | (part.time < since)
            dropped += int(unwanted.sum())
            yield part.select(~unwanted)

    replace_day(store, name, kept())
    return dropped


def read_whole(archive: Archive, name: str, salvage: bool = False) -> Iterator[Sightings]:
    with _damage(salvage), archive.open(name) as file:
        for group in file.groups:
            with _damage(salvage):
                yield file.read(group)


def holds(archive: Archive, name: str, span: Span) -> bool:
    """Whether the file has a sighting that this erasure covers."""
    _, start, end = span
    with archive.open(name) as file:
        near = (
            group for group in file.groups if group.last >= start * 1000 - 1 and group.first <= end * 1000
        )
        return any(np.any(erased_by(file.read(group), [span])) for group in near)


def take_stock(store: Store) -> None:
    """Takes in the files that the database does not list as they are: left by a kill, or copied back."""
    (store.folder / DRAFT).unlink(missing_ok=True)
    listed = {day.name: day.bytes for day in store.archive.days()}
    for name in files_in(store.archive):
        if listed.get(name) != (store.archive.folder / name).stat().st_size:
            take_in(store, name)


def take_in(store: Store, name: str) -> None:
    before = store.archive.sightings_in(name)
    try:
        rewrite_day(store, name)
    except StoreDamaged as error:
        return store.archive.note_damage(name, error)
    after = store.archive.sightings_in(name)
    if after < before:
        log.warning(
            "%s was replaced, and has %d sightings where it had %d.",
            store.archive.folder / name,
            after,
            before,
        )
    return None


@contextmanager
def _damage(ignored: bool) -> Iterator[None]:
    try:
        yield
    except StoreDamaged:
        if not ignored:
            raise


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"{target} cannot be written: {error.strerror or error}. Check the disk's free space and who "
            "owns the folder, then try again. Nothing stored is lost."
        ) from None
