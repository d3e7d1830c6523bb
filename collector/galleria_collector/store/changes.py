"""Changes to many documents that reach the disk together or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager

from galleria_collector.encoding import to_json
from galleria_collector.store import Store
from galleria_collector.store.documents import About
from galleria_collector.store.pending import DELETE, PUT, Row


class Changes:
    """Reads from `documents` do not see them. Outside `all_at_once` they are a trial, and never written."""

    def __init__(self, store: Store, who: str) -> None:
        self.documents, self._who = store.documents, who
        self.rows: dict[tuple[str, str], Row | None] = {}

    def put(
        self, kind: str, name: str, body: object, when: float, version: int = 1, about: About | None = None
    ) -> None:
        beacon, moment = about or (None, None)
        self.rows[kind, name] = Row(kind, name, version, self._who, when, beacon, moment, to_json(body))

    def delete(self, kind: str, name: str) -> None:
        self.rows[kind, name] = None


@contextmanager
def all_at_once(store: Store, who: str) -> Iterator[Changes]:
    """One transaction. No other writer, in any process, comes between what it reads and what it writes."""
    changes = Changes(store, who)
    with store.writing() as db:
        yield changes
        db.executemany(DELETE, [key for key, row in changes.rows.items() if row is None])
        db.executemany(PUT, filter(None, changes.rows.values()))
