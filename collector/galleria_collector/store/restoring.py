"""Putting a backup in place."""

import os
import shutil
import sqlite3
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from galleria_collector.auth.credentials import FILE as CREDENTIALS
from galleria_collector.errors import StoreError
from galleria_collector.store import Store
from galleria_collector.store.archive.mending import SCRATCH, check_day
from galleria_collector.store.archive.reading import FOLDER
from galleria_collector.store.backup import unpack_days
from galleria_collector.store.database import FILE, RESTORING, Database
from galleria_collector.store.erasure import erase_span
from galleria_collector.store.locks import archive_lock, sole_use_of
from galleria_collector.store.rows import Span, erasures
from galleria_collector.store.space import wipe
from galleria_floorplans import GalleriaError
from galleria_receiver.private_files import make_private_subfolder, open_private, sync, write_private

_ASIDE = "replaced-"


@dataclass(frozen=True)
class Restored:
    """`damaged` names the files of the archive that the backup does not hold whole."""

    with_secrets: bool
    set_aside: Path | None
    archive_set_aside: Path | None
    erasures: int
    damaged: list[str]


def restore(backup: Path, folder: Path, replace: bool = False) -> Restored:
    """Nothing in the folder changes until the backup has proved sound, and then nothing is deleted."""
    with sole_use_of(folder), archive_lock(folder):
        target, staging = folder / FILE, folder / RESTORING
        if target.exists() and not replace:
            raise GalleriaError(
                f"{folder} has a database already. Add --replace to set it aside and restore."
            )
        shutil.rmtree(staging, ignore_errors=True)
        erased = _erasures(folder)
        try:
            secrets, damaged = _stage(backup, staging, erased)
            set_aside, archive_set_aside = _set_aside(folder)
            # The database comes last, so that a kill leaves none rather than one without its archive.
            if (staging / FOLDER).exists():
                (staging / FOLDER).replace(folder / FOLDER)
            (staging / FILE).replace(target)
            sync(folder)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        # Credentials in the folder are newer than the backup's, which may hold some revoked since.
        wanted = secrets is not None and not (folder / CREDENTIALS).exists()
        if secrets is not None and wanted:
            write_private(folder / CREDENTIALS, secrets)
        return Restored(wanted, set_aside, archive_set_aside, len(erased), damaged)


def other_copies(folder: Path) -> list[Path]:
    """What a restore set aside or a kill left in the data folder. No erasure reaches these."""
    return sorted(path for name in (f"{_ASIDE}*", RESTORING, SCRATCH) for path in folder.glob(name))


def _stage(backup: Path, staging: Path, erased: list[Span]) -> tuple[str | None, list[str]]:
    """Puts a checked copy in the staging folder, in today's format. Returns its secrets and its damage."""
    make_private_subfolder(staging)
    try:
        secrets = _unpack(backup, staging)
        store = Store.open(staging, write=True)
    except (sqlite3.Error, StoreError) as error:
        reason = str(error).replace(str(staging / FILE), "it")
        if getattr(error, "sqlite_errorcode", 0) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE):
            reason = f"the disk of {staging.parent} is full or failing. Free some space there."
        raise GalleriaError(f"{backup} cannot be restored, so nothing was changed: {reason}") from None
    with store:
        for day in store.archive.days():
            check_day(store, day)
        with store.reading() as db:
            known = set(erasures(db))
        for erasure in erased:
            if erasure not in known:
                erase_span(store, *erasure)
        wipe(store, may_pause=True)
        return secrets, sorted(store.archive.damaged)


def _unpack(backup: Path, staging: Path) -> str | None:
    os.close(open_private(staging / FILE))
    source = f"{backup.resolve().as_uri()}?mode=ro"
    with closing(sqlite3.connect(source, uri=True)) as db, closing(sqlite3.connect(staging / FILE)) as copy:
        db.backup(copy)
        copy.execute("SELECT count(*) FROM sightings WHERE time = 0").fetchone()
        if copy.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise sqlite3.DatabaseError("it is damaged")
        with closing(Database(staging / FILE, writable=False)) as staged:
            unpack_days(staged, staging / FOLDER)
        copy.executescript("PRAGMA journal_mode = OFF; CREATE TABLE IF NOT EXISTS secrets (text);")
        found = copy.execute("SELECT text FROM secrets").fetchall()
        copy.executescript("""
            PRAGMA secure_delete = OFF; DROP TABLE secrets; DROP TABLE IF EXISTS archive_files;
            PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA journal_mode = WAL;""")
    return str(found[0][0]) if found else None


def _erasures(folder: Path) -> list[Span]:
    """What was erased since the backup stays erased, if the old database or one set aside can still tell."""
    found = []
    for path in (*sorted(folder.glob(f"{_ASIDE}*.db")), folder / FILE):
        with suppress(StoreError), closing(Database(path, writable=False)) as old, old.reading() as db:
            found += erasures(db)
    return list(dict.fromkeys(found))


def _set_aside(folder: Path) -> tuple[Path | None, Path | None]:
    """Where the database and the archive now are, if there were any."""
    stem = f"{_ASIDE}{time.strftime('%Y%m%dT%H%M%S')}-{os.getpid()}"
    database, log, archive = folder / FILE, folder / f"{FILE}-wal", folder / FOLDER
    # Copied, so that no kill can part the database from the commits in its log.
    if database.exists() and log.exists() and log.stat().st_size:
        sync(Path(shutil.copy(log, folder / f"{stem}.db-wal")))
    aside = database.rename(folder / f"{stem}.db") if database.exists() else None
    for stale in (log, folder / f"{FILE}-shm"):
        stale.unlink(missing_ok=True)
    return aside, archive.rename(folder / f"{stem}.archive") if archive.exists() else None
