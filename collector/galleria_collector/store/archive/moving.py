"""Moving finished days from the database to the archive."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import numpy as np

from galleria_analytics.arrays import Ints, Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_collector.errors import StoreDamaged
from galleria_collector.store import Store
from galleria_collector.store.archive.changing import read_whole, replace_day, take_stock
from galleria_collector.store.columns import EVER, milliseconds
from galleria_collector.store.database import make_way
from galleria_collector.store.erasure import finish_erasures
from galleria_collector.store.locks import archive_lock
from galleria_collector.store.packets import has_unpacked, pack_packets
from galleria_collector.store.rows import NO_ROWS, among, cut, decode, rows_in, time_after, union, within
from galleria_collector.store.sightings import DELETE_ONE, ROWS_A_TRANSACTION
from galleria_floorplans import Plan

ROWS_A_GROUP = 131_072


@dataclass
class Moved:
    days: list[date] = field(default_factory=list)
    sightings: int = 0


def has_finished_days(store: Store, plan: Plan, now: float) -> bool:
    """Their packets count too: on a day with no visitor, receivers still post."""
    end = _midnight(plan, now)
    return _next_time(store, -EVER, end) < end or has_unpacked(store.database, end)


def archive_finished_days(store: Store, plan: Plan, now: float, progress: Progress = no_progress) -> Moved:
    """All that the database holds from before today, late packets too, except for a day that is damaged."""
    moved, end = Moved(), _midnight(plan, now)
    with archive_lock(store.folder):
        take_stock(store)
        finish_erasures(store)
    first = oldest = _next_time(store, -EVER, end)
    while first < end:
        day = plan.local(first / 1000).date()
        last = max(milliseconds(plan.day_bounds(day)[1]), first + 1)
        report = partial(progress, (first - oldest) / (end - oldest))
        # A day at a time, so that an erasure or a backup need not wait for years to be archived.
        with archive_lock(store.folder):
            if sightings := _move_day(store, f"{day.isoformat()}.parquet", first, last, report):
                moved.days.append(day)
                moved.sightings += sightings
        make_way()
        first = _next_time(store, last, end)
    pack_packets(store.database, end, partial(progress, 1.0))
    return moved


def _midnight(plan: Plan, now: float) -> int:
    return milliseconds(plan.moment(plan.local(now).date()))


def _next_time(store: Store, first: int, last: int) -> int:
    with store.reading() as db:
        found = time_after(db, 0, first, last)
    return last if found is None else found


def _move_day(store: Store, name: str, first: int, last: int, report: Callable[[], None]) -> int:
    def parts() -> Iterator[Sightings]:
        for rows in _regrouped(_merged(store, name, first, last)):
            with store.reading() as db:
                part = decode(db, rows)
            yield part
            report()

    take_stock(store)
    try:
        replace_day(store, name, parts())
    except StoreDamaged as error:
        store.archive.note_damage(name, error)
        return 0
    return _delete_archived(store, first, last, report)


def _merged(store: Store, name: str, first: int, last: int) -> Iterator[Ints]:
    """The day's file so far, and the database's rows of the period that no file has, in order of time."""
    archive = store.archive
    if (archive.folder / name).exists() or any(day.name == name for day in archive.days()):
        for old in map(archive.encode, read_whole(archive, name)):
            begin, end = max(first, min(int(old[0, 0]), last)), max(first, min(int(old[-1, 0]) + 1, last))
            yield from _new_rows(store, first, begin)
            for since, until, new in _stretches(store, begin, end):
                yield within(old, -EVER, since)
                yield union(within(old, since, until), new[~among(new, archive.rows(since, until))])
                old = within(old, until, EVER)
            yield old
            first = end
    yield from _new_rows(store, first, last)


def _new_rows(store: Store, first: int, last: int) -> Iterator[Ints]:
    # After a change of time zone, another day's file may cover a part of this day.
    for since, until, rows in _stretches(store, first, last):
        yield rows[~among(rows, store.archive.rows(since, until))]


def _stretches(store: Store, first: int, last: int) -> Iterator[tuple[int, int, Ints]]:
    """The database's rows in parts, each with the period that it spans."""
    while first < last:
        with store.reading() as db:
            until = cut(db, first, last, ROWS_A_GROUP)
            rows = rows_in(db, "sightings", first, until)
        if len(rows):
            yield int(rows[0, 0]), int(rows[-1, 0]) + 1, rows
        first = until


def _regrouped(parts: Iterator[Ints]) -> Iterator[Ints]:
    """In groups of about ROWS_A_GROUP. Rows of one millisecond stay together."""
    waiting = NO_ROWS
    for rows in parts:
        waiting = np.concatenate([waiting, rows])
        while len(waiting) > ROWS_A_GROUP:
            end = int(np.searchsorted(waiting[:, 0], waiting[ROWS_A_GROUP - 1, 0], side="right"))
            yield waiting[:end]
            waiting = waiting[end:]
    if len(waiting):
        yield waiting


def _delete_archived(store: Store, first: int, last: int, report: Callable[[], None]) -> int:
    """Deletes the rows that can be read back from the archive. Those that came meanwhile stay."""
    deleted = 0
    while (first := _next_time(store, first, last)) < last:
        until = store.archive.reach(ROWS_A_GROUP, first, last)
        archived = store.archive.rows(first, until)
        while first < until:
            with store.writing() as db:
                end = cut(db, first, until, ROWS_A_TRANSACTION)
                rows = rows_in(db, "sightings", first, end)
                safe = among(rows, within(archived, first, end))
                if safe.all():
                    db.execute("DELETE FROM sightings WHERE time >= ? AND time < ?", (first, end))
                else:
                    db.executemany(DELETE_ONE, rows[safe].tolist())
            deleted, first = deleted + int(safe.sum()), end
            report()
            make_way()
    return deleted
