"""Giving the database's free pages back to the disk, and wiping the last traces of what was deleted.

SQLite overwrites a row that it deletes, but not the copies that it left when it moved rows between pages, nor
those in its log. Only writing the whole file anew is sure to remove them, and packets wait while it is.
"""

import sqlite3
from collections.abc import Callable
from enum import Enum

from galleria_collector.store import Store
from galleria_collector.store.database import make_way
from galleria_collector.store.schema import has_archive

BRIEF_BYTES = 1 << 30
"""A larger database is written anew only when asked. At this size, packets may wait for half a minute."""
READER_SECONDS = 8.0
_PAGES_AT_ONCE, _PAGE_BYTES = 2000, 4096
_INCREMENTAL = 2


class Wipe(Enum):
    DONE = "done"
    IN_USE = "in use"
    """Another program is reading the database, and still needs the old pages."""
    TOO_LARGE = "too large"


def note_deletion(db: sqlite3.Connection, erasure: bool = False) -> None:
    db.execute(
        "UPDATE upkeep SET deletions = deletions + 1, erased = iif(?, deletions + 1, erased)", (erasure,)
    )


def unwiped(db: sqlite3.Connection, erasures_only: bool = False) -> bool:
    if not has_archive(db):
        return bool(db.execute("SELECT EXISTS (SELECT 1 FROM erasures)").fetchone()[0])
    query = f"SELECT {'erased' if erasures_only else 'deletions'} > wiped FROM upkeep"
    return bool(db.execute(query).fetchone()[0])


def wipe(store: Store, may_pause: bool, waits: bool = True) -> Wipe:
    """Writes the database anew if anything was deleted. A large one only if `may_pause` lets packets wait."""
    with store.reading() as db:
        owed = unwiped(db)
    return _write_anew(store, may_pause, waits) if owed else Wipe.DONE


def give_space_back(store: Store, may_pause: bool, report: Callable[[], None] = lambda: None) -> bool:
    """False if that has to wait. A database begun in format 1 shrinks only once it has been written anew."""
    with store.reading() as db:
        db.execute("SELECT 1 FROM upkeep").fetchall()  # The pragma alone may answer from memory.
        shrinks = db.execute("PRAGMA auto_vacuum").fetchone()[0] == _INCREMENTAL
    if not shrinks:
        return _write_anew(store, may_pause, waits=True) is Wipe.DONE
    for _ in range(0, store.database.size()[1], _PAGES_AT_ONCE * _PAGE_BYTES):
        store.database.run_alone(f"PRAGMA incremental_vacuum({_PAGES_AT_ONCE})")
        report()
        make_way()
    return store.database.empty_log(READER_SECONDS)


def _write_anew(store: Store, may_pause: bool, waits: bool) -> Wipe:
    database = store.database
    if not may_pause and database.size()[0] > BRIEF_BYTES:
        return Wipe.TOO_LARGE
    # Beside a reader, each try would only add another copy to the log.
    if not database.empty_log(READER_SECONDS if waits else 0):
        return Wipe.IN_USE
    with store.reading() as db:
        (deletions,) = db.execute("SELECT deletions FROM upkeep").fetchone()
    database.run_alone("PRAGMA auto_vacuum = INCREMENTAL; VACUUM;")
    if not database.empty_log(READER_SECONDS):
        return Wipe.IN_USE
    with store.writing() as db:
        db.execute("UPDATE upkeep SET wiped = max(wiped, ?)", (deletions,))
    return Wipe.DONE
