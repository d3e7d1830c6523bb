"""Everything the collector keeps, in one SQLite file and the archive beside it."""

import shutil
from pathlib import Path
from typing import Self

from galleria_collector.store.archive.reading import Archive
from galleria_collector.store.database import FILE, Database
from galleria_collector.store.documents import Document, StoredDocuments
from galleria_collector.store.plans import StoredPlans
from galleria_collector.store.sightings import StoredSightings
from galleria_collector.store.visits import StoredVisits

__all__ = ["Document", "Store"]


class Store:
    """Synchronous and safe across threads. It can be read, and written, while a collector runs."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.folder = database.path.parent
        self.reading = database.reading
        self.writing = database.writing
        self.plans = StoredPlans(database)
        self.archive = Archive(database)
        self.sightings = StoredSightings(database, self.archive)
        self.visits = StoredVisits(database)
        self.documents = StoredDocuments(database)

    @classmethod
    def open(cls, folder: str | Path, write: bool = False) -> Self:
        """With `write`, the folder and the database are made if need be."""
        return cls(Database(Path(folder) / FILE, write))

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.folder).free

    def database_bytes(self) -> int:
        return sum(path.stat().st_size for path in self.folder.glob(f"{FILE}*"))

    def used_bytes(self) -> int:
        return self.database_bytes() + sum(day.bytes for day in self.archive.days())

    def close(self) -> None:
        self.documents.pending.close()
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
