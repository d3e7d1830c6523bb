"""A backup is one SQLite file: a consistent copy, taken while the collector goes on writing.

The archive's files are in it as they lie, in the table `archive_files`.
"""

import os
import socket
import sqlite3
import zlib
from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path

from galleria_collector.auth.credentials import FILE as CREDENTIALS
from galleria_collector.errors import StoreDamaged, StoreError
from galleria_collector.store import Store
from galleria_collector.store.archive.changing import files_in, is_day_name, read_whole
from galleria_collector.store.database import FILE, Database
from galleria_collector.store.failures import explained
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.schema import APPLICATION_ID
from galleria_collector.store.space import unwiped
from galleria_floorplans import GalleriaError
from galleria_receiver.private_files import make_private_subfolder, open_private, sync

_BLOCK_BYTES = 1 << 22
_FILES_TABLE = """
CREATE TABLE IF NOT EXISTS archive_files (name TEXT, position INTEGER, block BLOB, UNIQUE (name, position))
"""


def back_up(store: Store, target: Path, with_secrets: bool = False) -> None:
    """The target appears only once it is whole and has passed SQLite's check.

    Damage in the archive is copied as it is, and noted in `store.archive.damaged`.
    """
    _check_target(store, target)
    target.parent.mkdir(parents=True, exist_ok=True)
    # One name for each data folder, so that a copy left by a kill goes with the next backup.
    source = zlib.crc32(socket.gethostname().encode() + os.fsencode(store.folder.resolve()))
    draft = target.with_name(f".galleria-backup-{source:08x}.part")
    with archive_lock(store.folder):
        draft.unlink(missing_ok=True)
        os.close(open_private(draft))
        try:
            with explained(target), closing(sqlite3.connect(draft)) as copy:
                _copy(store, copy, target, with_secrets)
            if store.archive.damaged and target.exists() and target.stat().st_size:
                damage = next(iter(store.archive.damaged.values()))
                raise StoreError(
                    f"{damage} {target} may hold the last good copy, so it was not replaced. "
                    f"Run `galleria archive --repair-from {target}`, or back up to a new name."
                )
            sync(draft)
            draft.replace(target)
            sync(target.parent)
        finally:
            draft.unlink(missing_ok=True)


def open_backup(backup: Path) -> Database:
    if not _is_backup(backup) or not backup.stat().st_size:
        raise GalleriaError(f"{backup} is not a Galleria backup. Name a file that `galleria backup` wrote.")
    return Database(backup, writable=False)


def unpack_days(backup: Database, folder: Path, names: Collection[str] | None = None) -> None:
    """Writes the archive's files, or those named, into the folder."""
    with backup.reading() as db:
        if not db.execute("SELECT 1 FROM sqlite_schema WHERE name = 'archive_files'").fetchone():
            return
        for (name,) in db.execute("SELECT DISTINCT name FROM archive_files").fetchall():
            if is_day_name(name) and (names is None or name in names):
                make_private_subfolder(folder)
                blocks = db.execute(
                    "SELECT block FROM archive_files WHERE name = ? ORDER BY position", (name,)
                )
                with os.fdopen(open_private(folder / name), "wb") as file:
                    file.truncate()
                    file.writelines(block for (block,) in blocks)
                sync(folder / name)


def _check_target(store: Store, target: Path) -> None:
    folder = target.resolve().parent
    own = folder == store.folder.resolve() and target.name.startswith((FILE, CREDENTIALS))
    if own or folder == store.archive.folder.resolve():
        raise GalleriaError(f"{target} is one of the collector's own files. Back up to another place.")
    if target.exists() and not _is_backup(target):
        raise GalleriaError(
            f"{target} exists and is not a Galleria backup, so it was left alone. Choose another name."
        )


def _copy(store: Store, copy: sqlite3.Connection, target: Path, with_secrets: bool) -> None:
    # A draft that fails is thrown away, so it needs no journal. The copy brings the database's own mode.
    copy.execute("PRAGMA journal_mode = OFF")
    with store.database.connection() as db:
        try:
            db.backup(copy)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode not in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE):
                raise
            raise StoreError(
                f"{target} cannot be written: its disk is full or failing. Free some space there."
            ) from None
    copy.executescript("SELECT 1 FROM sqlite_schema; PRAGMA journal_mode = OFF;")
    if (verdict := copy.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise StoreError(f"{store.database.path} is damaged, so no backup was written: {verdict}")
    if unwiped(copy):
        copy.execute("VACUUM")
    if with_secrets and (credentials := store.folder / CREDENTIALS).exists():
        copy.execute("CREATE TABLE secrets AS SELECT ? AS text", (credentials.read_text("utf-8"),))
    listed = {day.name: day.crc for day in store.archive.days()}
    for name in sorted({*listed, *files_in(store.archive)}):
        if _copy_day(store.archive.folder / name, copy) != listed.get(name, -1):
            # A file is newer than its listing after a kill, and that is no damage.
            try:
                for _ in read_whole(store.archive, name):
                    pass
            except StoreDamaged as error:
                store.archive.note_damage(name, error)
    copy.commit()


def _copy_day(path: Path, copy: sqlite3.Connection) -> int | None:
    """The checksum of what was copied, or None if the file could not be read to its end."""
    copy.execute(_FILES_TABLE)
    crc = 0
    with suppress(OSError), path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            copy.execute(
                "INSERT INTO archive_files VALUES (?, ?, ?)", (path.name, file.tell() - len(block), block)
            )
            crc = zlib.crc32(block, crc)
        return crc
    return None


def _is_backup(path: Path) -> bool:
    """By SQLite's header: it is ours, and not in write-ahead mode as a collector's own database is."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        header = file.read(72)
    return not header or (header[18:19] == b"\x01" and header[68:] == APPLICATION_ID.to_bytes(4))
