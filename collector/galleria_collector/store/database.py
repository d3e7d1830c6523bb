"""Connections to the SQLite file: its format and its transactions."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path

from galleria_collector.errors import StoreBusy, StoreDamaged, StoreError
from galleria_collector.store.failures import DAMAGED, check_sqlite, explained
from galleria_collector.store.locks import PAUSE_SECONDS, deadline, sole_writer_of
from galleria_collector.store.schema import APPLICATION_ID, FORMAT, MIGRATIONS
from galleria_receiver.private_files import make_private_folder, open_private

FILE = "galleria.db"
RESTORING = ".restoring"
BUSY_SECONDS = 20.0
CHECKED_AT_START_BYTES = 200 << 20
"""Checking a larger database would keep a restart waiting, so the collector does that in the background."""
TRY_MILLISECONDS = 10
"""A writer waits for another program in short tries, so that it never holds up those of this one."""

# FULL makes a commit survive a power cut, and secure_delete overwrites most of what is deleted.
WRITER_PRAGMAS = """
PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;
PRAGMA journal_size_limit = 67108864;
"""


class Database:
    """Lends each thread a connection of its own for as long as it needs one."""

    def __init__(self, path: Path, writable: bool) -> None:
        check_sqlite()
        if writable and not find_spec("fcntl"):
            raise StoreError(f"{path} cannot be changed from Windows. Do this on the collector's machine.")
        self.path = path
        self.writable = writable
        # Writers in one process queue here, since SQLite's own waiting is by polling.
        self.write_lock = threading.Lock()
        self._idle: list[sqlite3.Connection] = []
        self._closed = False
        if writable and not path.exists():
            refuse_half_restored(path.parent)
            make_private_folder(path.parent)
            os.close(open_private(path))
        if not path.exists():
            must_exist(path.parent)
        try:
            self._check_format()
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view, which never holds up a writer."""
        with self.connection() as db:
            db.execute("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction. Keep it short: packets wait for it."""
        with self._alone("BEGIN IMMEDIATE") as db:
            yield db
            db.execute("COMMIT")

    def run_alone(self, script: str) -> None:
        """For statements that cannot be part of a transaction."""
        with self._alone(script):
            pass

    @contextmanager
    def _alone(self, script: str) -> Iterator[sqlite3.Connection]:
        """Runs the script once no other thread or program writes, and keeps the others out until the end."""
        give_up = deadline(BUSY_SECONDS)
        with self.connection() as db:
            while True:
                with self.write_lock, ExitStack() as held:
                    try:
                        held.enter_context(sole_writer_of(self.path))
                        held.callback(db.rollback)
                        with explained(self.path), _busy_timeout(db, TRY_MILLISECONDS):
                            db.executescript(script)
                    except StoreBusy:
                        if time.monotonic() >= give_up:
                            raise
                    else:
                        yield db
                        return
                time.sleep(PAUSE_SECONDS)

    @contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path):
            try:
                db = self._idle.pop()
            except IndexError:
                db = self._connect()
            try:
                yield db
            finally:
                db.rollback()
                self._idle.append(db)
                if self._closed:
                    self.close()

    def check(self) -> None:
        """Reads every page."""
        with self.reading() as db:
            if db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise StoreDamaged(f"{self.path} {DAMAGED}")

    def size(self) -> tuple[int, int]:
        """The bytes of the pages in use, and of the free ones."""
        with self.reading() as db:
            page, pages, free = (
                db.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("page_size", "page_count", "freelist_count")
            )
        return page * (pages - free), page * free

    def empty_log(self, patience: float) -> bool:
        """Writes the log into the file and truncates it. False if a reader still needs it after so long."""
        give_up = time.monotonic() + patience
        while True:
            with self._alone("") as db, _busy_timeout(db, 50):
                busy = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            if not busy or time.monotonic() >= give_up:
                return not busy
            time.sleep(0.2)

    def close(self) -> None:
        self._closed = True
        idle, self._idle = self._idle, []
        for db in idle:
            db.close()

    def _connect(self) -> sqlite3.Connection:
        address = f"{self.path.resolve().as_uri()}?mode={'rw' if self.writable else 'ro'}"
        db = sqlite3.connect(
            address, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
        )
        try:
            db.executescript(WRITER_PRAGMAS)
        except sqlite3.Error:
            db.close()
            raise
        return db

    def _check_format(self) -> None:
        with self.reading() as db:
            found = self._format(db)
        # An older format is read as it lies: see `has_archive`.
        if found == FORMAT or (found and not self.writable):
            return
        if not self.writable:
            raise StoreError(f"{self.path} is empty. Run `galleria collect` on it once.")
        if found and self.path.stat().st_size <= CHECKED_AT_START_BYTES:
            self.check()
        self.run_alone("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;")
        with self.writing() as db:
            # Asked again under the lock: another process may have migrated it meanwhile.
            for script in MIGRATIONS[self._format(db) :]:
                for statement in _statements(script):
                    db.execute(statement)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {FORMAT}")

    def _format(self, db: sqlite3.Connection) -> int:
        found: int = db.execute("PRAGMA user_version").fetchone()[0]
        if found > FORMAT:
            raise StoreError(
                f"{self.path} has format {found}, from a newer Galleria; this one reads up to "
                f"format {FORMAT}. Upgrade Galleria. The file was left as it is."
            )
        ours = db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
        if not ours and db.execute("SELECT count(*) FROM sqlite_schema").fetchone()[0]:
            raise StoreError(f"{self.path} is another program's database. Choose another folder with --data.")
        return found


@contextmanager
def _busy_timeout(db: sqlite3.Connection, milliseconds: int) -> Iterator[None]:
    db.execute(f"PRAGMA busy_timeout = {milliseconds}")
    try:
        yield
    finally:
        db.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000:.0f}")


def make_way() -> None:
    """Between the transactions of long work: a collector in another process polls for the write lock."""
    time.sleep(0.02)


def refuse_half_restored(folder: Path) -> None:
    """For a folder with no database. A new one there would pass for the museum's."""
    if (folder / RESTORING).exists():
        raise StoreError(f"A restore into {folder} was interrupted. Run `galleria restore` again.")


def must_exist(folder: Path) -> None:
    if not (folder / FILE).exists():
        refuse_half_restored(folder)
        raise StoreError(
            f"There is no database in {folder}. Name the collector's folder with --data, "
            "or start one with `galleria collect` or `galleria import`."
        )


def _statements(script: str) -> Iterator[str]:
    # executescript would commit, and a migration must be all or nothing.
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
