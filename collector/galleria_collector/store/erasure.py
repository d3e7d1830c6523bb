"""Forgetting: one visit on request, and whatever is older than the museum chooses to keep."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from galleria_collector.store import Store
from galleria_collector.store.columns import milliseconds
from galleria_collector.store.sightings import cut, make_way
from galleria_collector.store.visits import revise

MARGIN_SECONDS = 120.0
"""A visitor already holds the beacon on the way to the first room, and still does after the last."""
_ROWS_A_TRANSACTION = 20_000
_VISITS_A_TRANSACTION = 500
_OF_BEACON = "beacon = (SELECT id FROM beacons WHERE name = :beacon)"


@dataclass(frozen=True)
class Retention:
    """Days to keep. None keeps for ever."""

    sightings_days: float | None = None
    visits_days: float | None = None


@dataclass(frozen=True)
class Erased:
    visits: int
    sightings: int
    notes: int


def erase_visit(store: Store, visit: str) -> Erased | None:
    """None if there is no such visit. The margin stops short of the same beacon's other visits."""
    found = store.visits.find(visit)
    if found is None:
        return None
    beacon, entered, ended = found
    others = "FROM visits WHERE beacon = :beacon AND id != :visit"
    query = f"""SELECT (SELECT max(ended) {others} AND ended <= :entered),
        (SELECT min(entered) {others} AND entered >= :ended)"""
    with store.reading() as db:
        values = {"beacon": beacon, "visit": visit, "entered": entered, "ended": ended}
        before, after = db.execute(query, values).fetchone()
    if not beacon:
        store.visits.delete([visit])
        return Erased(1, 0, 0)
    start = max(entered - MARGIN_SECONDS, -inf if before is None else before)
    return erase_span(store, beacon, start, min(ended + MARGIN_SECONDS, inf if after is None else after))


def erase_span(store: Store, beacon: str, start: float, end: float) -> Erased:
    """Leaves the beacon's name and the span, so that no late packet, import or rebuild brings it back."""
    span = {"beacon": beacon, "start": start, "end": end}
    with store.writing() as db:
        db.execute("INSERT INTO erasures SELECT :beacon, :start, :end EXCEPT SELECT * FROM erasures", span)
    sightings = 0
    for first, last in _stretches(store, milliseconds(start), milliseconds(end), 10 * _ROWS_A_TRANSACTION):
        with store.writing() as db:
            query = f"DELETE FROM sightings WHERE time >= :first AND time < :last AND {_OF_BEACON}"
            sightings += db.execute(query, {"beacon": beacon, "first": first, "last": last}).rowcount
    # The visit goes last, so that an erasure that was interrupted can be asked for again.
    with store.writing() as db:
        sightings += db.execute(f"DELETE FROM untimed_sightings WHERE {_OF_BEACON}", span).rowcount
        about = "about_beacon = :beacon AND about_moment >= :start AND about_moment < :end"
        notes = db.execute(f"DELETE FROM documents WHERE {about}", span).rowcount
        db.execute("DELETE FROM faults WHERE beacon = :beacon AND began < :end AND ended > :start", span)
        query = "DELETE FROM visits WHERE beacon = :beacon AND entered < :end AND ended > :start"
        visits = db.execute(query, span).rowcount
        revise(db)
    store.database.empty_log()
    return Erased(visits, sightings, notes)


def erasures(db: sqlite3.Connection, skip: int = 0) -> list[tuple[str, float, float]]:
    """Beacon, start and end, in the order they were made."""
    return db.execute(
        "SELECT beacon, began, ended FROM erasures WHERE rowid > ? ORDER BY rowid", (skip,)
    ).fetchall()


def expire(store: Store, retention: Retention, now: float) -> Iterator[int]:
    """Deletes what is too old, one short transaction a step, and yields how many rows each took."""
    if retention.sightings_days is not None:
        yield from _expire_sightings(store, milliseconds(now - retention.sightings_days * 86_400))
    if retention.visits_days is not None:
        yield from _expire_visits(store, now - retention.visits_days * 86_400)


def _expire_sightings(store: Store, before: int) -> Iterator[int]:
    for _, last in _stretches(store, milliseconds(-inf), before, _ROWS_A_TRANSACTION):
        with store.writing() as db:
            deleted = db.execute("DELETE FROM sightings WHERE time < ?", (last,)).rowcount
        yield deleted
    with store.writing() as db:
        deleted = db.execute("DELETE FROM untimed_sightings WHERE time + delay < ?", (before,)).rowcount
    yield deleted


def _expire_visits(store: Store, before: float) -> Iterator[int]:
    query = "DELETE FROM visits WHERE number IN (SELECT number FROM visits WHERE ended < ? LIMIT ?)"
    deleted = _VISITS_A_TRANSACTION
    while deleted == _VISITS_A_TRANSACTION:
        with store.writing() as db:
            if deleted := db.execute(query, (before, _VISITS_A_TRANSACTION)).rowcount:
                revise(db)
        yield deleted
        make_way()
    with store.writing() as db:
        db.execute("DELETE FROM documents WHERE about_moment < ?", (before,))
        db.execute("DELETE FROM faults WHERE ended < ?", (before,))


def _stretches(store: Store, first: int, last: int, rows: int) -> Iterator[tuple[int, int]]:
    while first < last:
        with store.reading() as db:
            until = cut(db, first, last, rows)
        yield first, until
        first = until
        make_way()
