"""Forgetting: one visit on request, and whatever is older than the museum chooses to keep."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from galleria_collector.errors import StoreDamaged
from galleria_collector.store import Store
from galleria_collector.store.archive.changing import holds, remove_day, rewrite_day, take_stock
from galleria_collector.store.columns import EVER, milliseconds
from galleria_collector.store.database import make_way
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.rows import Span, cut
from galleria_collector.store.sightings import ROWS_A_TRANSACTION
from galleria_collector.store.space import note_deletion
from galleria_collector.store.visits import revise

MARGIN_SECONDS = 120.0
"""A visitor already holds the beacon on the way to the first room, and still does after the last."""
_VISITS_A_TRANSACTION = 500
_OF_BEACON = "beacon = (SELECT id FROM beacons WHERE name = :beacon)"


@dataclass(frozen=True)
class Retention:
    """Days to keep. None keeps for ever."""

    sightings_days: float | None = None
    visits_days: float | None = None


@dataclass(frozen=True)
class Erased:
    """No command or screen shows it any more. `space.wipe` removes its last traces from the database."""

    visits: int
    sightings: int
    notes: int
    damaged: tuple[str, ...] = ()
    """The files of the archive that could not be written anew without it."""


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
        with store.writing() as db:
            note_deletion(db, erasure=True)
        return Erased(1, 0, 0)
    start = max(entered - MARGIN_SECONDS, -inf if before is None else before)
    return erase_span(store, beacon, start, min(ended + MARGIN_SECONDS, inf if after is None else after))


def erase_span(store: Store, beacon: str, start: float, end: float) -> Erased:
    """Leaves the beacon's name and the span, so that no late packet, import or rebuild brings it back."""
    span = (beacon, start, end)
    with archive_lock(store.folder):
        take_stock(store)
        with store.writing() as db:
            for table in ("erasures", "unfinished_erasures"):
                db.execute(f"INSERT INTO {table} SELECT ?, ?, ? EXCEPT SELECT * FROM {table}", span)
        erased = _erase(store, span)
        finish_erasures(store)
    return erased


def finish_erasures(store: Store) -> None:
    """Those that a kill or a damaged file held up. The caller holds the archive's lock."""
    for span in store.archive.unfinished_erasures():
        _erase(store, span)


def _erase(store: Store, erasure: Span) -> Erased:
    beacon, start, end = erasure
    span = {"beacon": beacon, "start": start, "end": end}
    sightings, damaged = 0, []
    for first, last in _stretches(store, milliseconds(start), milliseconds(end), 10 * ROWS_A_TRANSACTION):
        with store.writing() as db:
            query = f"DELETE FROM sightings WHERE time >= :first AND time < :last AND {_OF_BEACON}"
            sightings += db.execute(query, {"beacon": beacon, "first": first, "last": last}).rowcount
    for day in store.archive.days(milliseconds(start), milliseconds(end)):
        try:
            if holds(store.archive, day.name, erasure):
                sightings += rewrite_day(store, day.name)
        except StoreDamaged as error:
            store.archive.note_damage(day.name, error)
            damaged.append(day.name)
    # The visit goes last, so that an erasure that was interrupted can be asked for again.
    with store.writing() as db:
        sightings += db.execute(f"DELETE FROM untimed_sightings WHERE {_OF_BEACON}", span).rowcount
        about = "about_beacon = :beacon AND about_moment >= :start AND about_moment < :end"
        notes = db.execute(f"DELETE FROM documents WHERE {about}", span).rowcount
        db.execute("DELETE FROM faults WHERE beacon = :beacon AND began < :end AND ended > :start", span)
        query = "DELETE FROM visits WHERE beacon = :beacon AND entered < :end AND ended > :start"
        visits = db.execute(query, span).rowcount
        revise(db)
        note_deletion(db, erasure=True)
        if not damaged:
            db.execute("DELETE FROM unfinished_erasures WHERE (beacon, began, ended) = (?, ?, ?)", erasure)
    return Erased(visits, sightings, notes, tuple(damaged))


def expire(store: Store, retention: Retention, now: float) -> Iterator[int]:
    """Deletes what is too old, one short transaction a step, and yields how many rows each took."""
    if retention.sightings_days is not None:
        yield from _expire_sightings(store, milliseconds(now - retention.sightings_days * 86_400))
    if retention.visits_days is not None:
        yield from _expire_visits(store, now - retention.visits_days * 86_400)


def _expire_sightings(store: Store, before: int) -> Iterator[int]:
    for _, last in _stretches(store, -EVER, before, ROWS_A_TRANSACTION):
        with archive_lock(store.folder):
            deleted = _delete(store, "sightings WHERE time < ?", last)
        yield deleted
    yield _delete(store, "untimed_sightings WHERE time + delay < ?", before)
    with archive_lock(store.folder):
        take_stock(store)
    for day in store.archive.days(-EVER, before):
        with archive_lock(store.folder):
            deleted = _expire_day(store, day.name, before)
        yield deleted


def _expire_day(store: Store, name: str, before: int) -> int:
    day = store.archive.day(name)
    if day is None or day.first >= before:
        return 0
    # Archiving left traces of these rows in the database.
    with store.writing() as db:
        note_deletion(db)
    if day.last < before:
        remove_day(store, name)
        return day.sightings
    try:
        return rewrite_day(store, name, since=before / 1000)
    except StoreDamaged as error:
        store.archive.note_damage(name, error)
        return 0


def _delete(store: Store, rows: str, *values: float) -> int:
    with store.writing() as db:
        if deleted := db.execute(f"DELETE FROM {rows}", values).rowcount:
            note_deletion(db)
    return deleted


def _expire_visits(store: Store, before: float) -> Iterator[int]:
    query = "DELETE FROM visits WHERE number IN (SELECT number FROM visits WHERE ended < ? LIMIT ?)"
    deleted = _VISITS_A_TRANSACTION
    while deleted == _VISITS_A_TRANSACTION:
        with store.writing() as db:
            if deleted := db.execute(query, (before, _VISITS_A_TRANSACTION)).rowcount:
                revise(db)
                note_deletion(db)
        yield deleted
        make_way()
    _delete(store, "documents WHERE about_moment < ?", before)
    _delete(store, "faults WHERE ended < ?", before)


def _stretches(store: Store, first: int, last: int, rows: int) -> Iterator[tuple[int, int]]:
    while first < last:
        with store.reading() as db:
            until = cut(db, first, last, rows)
        yield first, until
        first = until
        make_way()
