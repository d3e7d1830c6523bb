"""What can go wrong with SQLite through no bug of ours, in plain words and with the remedy."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from galleria_collector.errors import StoreBusy, StoreDamaged, StoreError

OLDEST_SQLITE = (3, 34)
DAMAGED = (
    "is damaged, and was left as it is. Put a backup in its place with `galleria restore BACKUP --replace`, "
    "or move it away to start an empty one."
)
HELD = "is being held by another program. Close it, or try again."
_NO_ACCESS = "cannot be opened or written. Check who owns it and its folder, and that the disk is writable."
_REMEDIES = {
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Free some space; nothing stored is lost.",
    sqlite3.SQLITE_IOERR: "cannot be written or read: the disk is full or failing. Check its free space.",
    sqlite3.SQLITE_BUSY: HELD,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
    sqlite3.SQLITE_READONLY: _NO_ACCESS,
    sqlite3.SQLITE_CANTOPEN: _NO_ACCESS,
}
_KINDS = {HELD: StoreBusy, DAMAGED: StoreDamaged}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        remedy = _REMEDIES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
        if remedy is None:
            raise
        raise _KINDS.get(remedy, StoreError)(f"{path} {remedy} ({error})") from None


def check_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE or not _has_json():
        raise StoreError(
            f"Galleria needs SQLite {'.'.join(map(str, OLDEST_SQLITE))} or newer with its JSON functions, "
            f"and this Python has {sqlite3.sqlite_version}{'' if _has_json() else ' without them'}. "
            "Upgrade the system, or install Galleria with a newer Python."
        )


@cache
def _has_json() -> bool:
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            db.execute("SELECT * FROM json_each('[]')")
        except sqlite3.OperationalError:
            return False
    return True
