"""Replacing a day's file. Whoever calls these holds the archive's lock."""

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
from galleria_collector.store.archive.reading import NOT_AS_LISTED, Archive, Day
from galleria_collector.store.rows import Span, add_names, erased_by, erasures
from galleria_receiver.private_files import make_private_subfolder, open_private, sync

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


def replace_day(store: Store, name: str, parts: Iterable[Sightings], unchanged: bool = False) -> None:
    """Nothing changes unless all the parts could be made, written and read back.

    With `unchanged`, they must also be the very rows that are listed.
    """
    from galleria_collector.store.archive.day_file import DayFile, write_day

    draft, target = store.folder / DRAFT, store.archive.folder / name
    listed = day.fingerprint if (day := store.archive.day(name)) else None
    with _writing(target):
        try:
            os.close(open_private(draft))
            contents = write_day(draft, name, listed, parts)
            if unchanged and contents.fingerprint != listed:
                raise StoreDamaged(NOT_AS_LISTED)
            sync(draft)
            with DayFile(draft) as written:
                for group in written.groups:
                    written.read(group)
            if not (groups := contents.groups):
                return remove_day(store, name)
            size = (sum(group.sightings for group in groups), draft.stat().st_size)
            day = Day(name, groups[0].first, groups[-1].last, *size, crc_of(draft), contents.fingerprint)
            make_private_subfolder(target.parent)
            draft.replace(target)
            sync(target.parent)
            sync(store.folder)
        finally:
            draft.unlink(missing_ok=True)
    with store.writing() as db:
        db.execute("INSERT OR REPLACE INTO archived_days VALUES (?, ?, ?, ?, ?, ?, ?)", day)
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


def rewrite_day(
    store: Store,
    name: str,
    parts: Iterable[Sightings] | None = None,
    since: float = -inf,
    unchanged: bool = False,
) -> int:
    """Writes the file, or these parts of it, anew without what is erased or older than `since`.

    It says how many rows that was. Damage raises StoreDamaged and changes nothing.
    """
    with store.reading() as db:
        spans = erasures(db)
    dropped = 0

    def kept() -> Iterator[Sightings]:
        nonlocal dropped
        for part in read_whole(store.archive, name) if parts is None else parts:
            with store.writing() as db:
                add_names(db, "beacons", part.beacons)
                add_names(db, "receivers", part.receivers)
            unwanted = erased_by(part, spans) | (part.time < since)
            dropped += int(unwanted.sum())
            yield part.select(~unwanted)

    replace_day(store, name, kept(), unchanged)
    return dropped


def read_whole(
    archive: Archive, name: str, salvage: bool = False, any_version: bool = False
) -> Iterator[Sightings]:
    """With `salvage`, only what can be read."""
    with _damage(salvage), archive.open(name, any_version) as file:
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
    """An older copy will do if it differs only by what has been erased or has expired since."""
    try:
        try:
            rewrite_day(store, name)
        except StoreDamaged:
            if (listed := store.archive.day(name)) is None:
                raise
            parts = read_whole(store.archive, name, any_version=True)
            rewrite_day(store, name, parts, since=listed.first / 1000, unchanged=True)
    except StoreDamaged as error:
        store.archive.note_damage(name, error)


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
