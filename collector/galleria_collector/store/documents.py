"""Small JSON records of any kind, each with its format's version, who made it and when."""

from __future__ import annotations

import builtins
import json
from dataclasses import dataclass
from math import inf
from typing import Any

from galleria_collector.encoding import to_json
from galleria_collector.errors import StoreError
from galleria_collector.store.database import Database

_SELECT = "SELECT kind, name, body, who, at, version FROM documents"
_PUT = """
INSERT OR REPLACE INTO documents SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8
WHERE NOT EXISTS (SELECT 1 FROM erasures WHERE beacon = ?6 AND began <= ?7 AND ?7 < ended)
"""


@dataclass(frozen=True)
class Document:
    kind: str
    name: str
    body: Any
    who: str
    when: float
    version: int


class StoredDocuments:
    """When reading, `version` is the newest that the caller understands."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def put(
        self,
        kind: str,
        name: str,
        body: Any,
        who: str = "",
        when: float = 0.0,
        version: int = 1,
        about: tuple[str, float] | None = None,
    ) -> None:
        """`about` is a beacon and a moment: the document goes when that visit is erased or expires."""
        row = (kind, name, version, who, when, *(about or (None, None)), to_json(body))
        with self._database.writing() as db:
            db.execute(_PUT, row)

    def get(self, kind: str, name: str, version: int = 1) -> Document | None:
        with self._database.reading() as db:
            row = db.execute(f"{_SELECT} WHERE kind = ? AND name = ?", (kind, name)).fetchone()
        return None if row is None else self._document(row, version)

    def list(
        self,
        kind: str,
        start: float = -inf,
        end: float = inf,
        limit: int | None = None,
        version: int = 1,
        newest_first: bool = False,
    ) -> builtins.list[Document]:
        order = "at DESC, rowid DESC" if newest_first else "at, rowid"
        query = f"{_SELECT} WHERE kind = ? AND at >= ? AND at < ? ORDER BY {order} LIMIT ?"
        with self._database.reading() as db:
            rows = db.execute(query, (kind, start, end, -1 if limit is None else limit)).fetchall()
        return [self._document(row, version) for row in rows]

    def names(self, kind: str) -> builtins.list[str]:
        with self._database.reading() as db:
            rows = db.execute("SELECT name FROM documents WHERE kind = ? ORDER BY name", (kind,)).fetchall()
        return [name for (name,) in rows]

    def delete(self, kind: str, name: str) -> bool:
        with self._database.writing() as db:
            return db.execute("DELETE FROM documents WHERE kind = ? AND name = ?", (kind, name)).rowcount > 0

    def prune(self, kind: str, before: float) -> int:
        with self._database.writing() as db:
            return db.execute("DELETE FROM documents WHERE kind = ? AND at < ?", (kind, before)).rowcount

    def _document(self, row: tuple[str, str, str, str, float, int], understood: int) -> Document:
        kind, name, body, who, when, version = row
        if version > understood:
            raise StoreError(
                f"The {kind} {name!r} in {self._database.path} was saved by a newer Galleria. "
                "Upgrade this one."
            )
        return Document(kind, name, json.loads(body), who, when, version)
