"""Documents that are true in memory at once, and follow to the disk as soon as it takes them."""

import logging
import threading
from typing import NamedTuple

from galleria_collector.errors import StoreError
from galleria_collector.store.database import Database
from galleria_collector.store.locks import waiting_at_most

log = logging.getLogger(__name__)

MOST_PENDING = 20_000
LOCKED_SECONDS = 5.0
"""A lock that is held for longer is a fault. Imports and rebuilds hold theirs for much less."""
_RETRY_SECONDS = 0.5

PUT = """
INSERT OR REPLACE INTO documents SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8
WHERE NOT EXISTS (SELECT 1 FROM erasures WHERE beacon = ?6 AND began <= ?7 AND ?7 < ended)
"""
DELETE = "DELETE FROM documents WHERE kind = ? AND name = ?"


class Row(NamedTuple):
    kind: str
    name: str
    version: int
    who: str
    at: float
    about_beacon: str | None
    about_moment: float | None
    body: str


class PendingWrites:
    """Holds the latest change of each document: its row, or None to delete it. A thread writes them."""

    def __init__(self, database: Database) -> None:
        self.failure: str | None = None
        """Why the last try failed, until one succeeds."""
        self._database = database
        self._changes: dict[tuple[str, str], Row | None] = {}
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._writer: threading.Thread | None = None

    def __len__(self) -> int:
        return len(self._changes)

    def add(self, kind: str, name: str, row: Row | None) -> None:
        with self._lock:
            if len(self._changes) >= MOST_PENDING and (kind, name) not in self._changes:
                oldest = next(iter(self._changes))
                log.error("The store has refused writes for too long, so one %s is dropped.", oldest[0])
                del self._changes[oldest]
            self._changes[kind, name] = row
            if self._writer is None:
                self._writer = threading.Thread(target=self._keep_writing, name="pending writes", daemon=True)
                self._writer.start()

    def of_kind(self, kind: str) -> dict[str, Row | None]:
        """By name. Ask before reading the database, so that a change being written is in one or the other."""
        with self._lock:
            return {name: row for (its_kind, name), row in self._changes.items() if its_kind == kind}

    def close(self) -> None:
        """Waits for one last try."""
        self._closing.set()
        if writer := self._writer:
            writer.join()
        if self._changes:
            log.error("%d changes were never stored: %s", len(self._changes), self.failure)

    def _keep_writing(self) -> None:
        while True:
            last_try = self._closing.is_set()
            self._try_writing()
            with self._lock:
                if not self._changes or (last_try and self.failure):
                    self._writer = None
                    return
            if self.failure:
                self._closing.wait(_RETRY_SECONDS)

    def _try_writing(self) -> None:
        try:
            with waiting_at_most(_RETRY_SECONDS if self.failure else LOCKED_SECONDS):
                self._write()
        except Exception as error:
            if str(error) != self.failure:
                expected = isinstance(error, StoreError)
                log.error("Keeping changes in memory for now: %s", error, exc_info=not expected)
            self.failure = str(error)
        else:
            self.failure = None

    def _write(self) -> None:
        with self._database.writing() as db:
            with self._lock:
                batch = dict(self._changes)
            db.executemany(PUT, [row for row in batch.values() if row])
            db.executemany(DELETE, [key for key, row in batch.items() if row is None])
        with self._lock:
            for key, row in batch.items():
                if key in self._changes and self._changes[key] is row:
                    del self._changes[key]
