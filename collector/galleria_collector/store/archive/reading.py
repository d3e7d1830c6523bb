"""Reading the archive. A damaged part is noted and left out, so that the rest still opens."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.records import Sightings
from galleria_collector.errors import StoreDamaged
from galleria_collector.store.columns import EVER
from galleria_collector.store.database import Database
from galleria_collector.store.rows import NO_ROWS, Span, encode, erased_by, known_ids, union, within
from galleria_collector.store.schema import has_archive

if TYPE_CHECKING:
    from galleria_collector.store.archive.day_file import DayFile, Group

FOLDER = "archive"
NOT_AS_LISTED = "it is an older copy, or another museum's"


class Day(NamedTuple):
    """A file as the database lists it. `first` and `last` are its sightings' times, in Unix milliseconds."""

    name: str
    first: int
    last: int
    sightings: int
    bytes: int
    crc: int
    fingerprint: int


@dataclass(frozen=True)
class Damage:
    path: Path
    reason: str

    def __str__(self) -> str:
        return f"{self.path} is damaged: {self.reason}."


class Archive:
    """Periods run from `first` up to, but not including, `last`, in Unix milliseconds."""

    def __init__(self, database: Database, folder: Path | None = None) -> None:
        self.database = database
        self.folder = folder or database.path.parent / FOLDER
        self.damaged: dict[str, Damage] = {}
        """The damage that this program has met, by the file's name."""

    def days(self, first: int = -EVER, last: int = EVER) -> list[Day]:
        query = "SELECT * FROM archived_days WHERE last >= ? AND first < ? ORDER BY first"
        with self.database.reading() as db:
            return [Day(*row) for row in db.execute(query, (first, last))] if has_archive(db) else []

    def day(self, name: str) -> Day | None:
        query = "SELECT * FROM archived_days WHERE name = ?"
        with self.database.reading() as db:
            row = db.execute(query, (name,)).fetchone() if has_archive(db) else None
        return Day(*row) if row else None

    def sightings_in(self, name: str) -> int:
        return day.sightings if (day := self.day(name)) else 0

    def span(self) -> tuple[int | None, int | None]:
        query = "SELECT min(first), max(last) FROM archived_days"
        with self.database.reading() as db:
            return tuple(db.execute(query).fetchone()) if has_archive(db) else (None, None)

    def rows(self, first: int, last: int, beacons: Collection[str] | None = None) -> Ints:
        found = NO_ROWS
        for day in self.days(first, last):
            parts, erased = [NO_ROWS], self.unfinished_erasures()
            with self._noting_damage(day), self.open(day.name) as file:
                for group in file.groups:
                    if group.last >= first and group.first < last:
                        with self._noting_damage(day):
                            wanted = _of(file.read(group), beacons, erased)
                            parts.append(within(self.encode(wanted), first, last))
            rows = np.concatenate(parts)
            # Days overlap only where the museum's time zone was changed.
            apart = not len(found) or not len(rows) or found[-1, 0] < rows[0, 0]
            found = np.concatenate([found, rows]) if apart else union(found, rows)
        return found

    def reach(self, rows: int, first: int, last: int, backwards: bool = False) -> int:
        """A moment that has more than so many rows between it and one end of the period, or the other end."""
        for group in self._groups(first, last, backwards):
            if first <= group.first and group.last < last:
                rows -= group.sightings
                if rows < 0:
                    return group.first if backwards else group.last + 1
        return first if backwards else last

    def unfinished_erasures(self) -> list[Span]:
        """Those that a kill or a damaged file has kept from reaching every file."""
        with self.database.reading() as db:
            return db.execute("SELECT * FROM unfinished_erasures").fetchall() if has_archive(db) else []

    def open(self, name: str, any_version: bool = False) -> DayFile:
        """The file that is listed, or the one that was just written in its place."""
        from galleria_collector.store.archive.day_file import DayFile

        while True:
            listed, file = self.day(name), DayFile(self.folder / name)
            its = file.contents
            if its.name == name and (
                any_version or not listed or listed.fingerprint in (its.fingerprint, its.replaces)
            ):
                return file
            file.close()
            if its.name != name:
                raise StoreDamaged(f"it is a copy of {its.name[:40]}")
            if self.day(name) == listed:
                raise StoreDamaged(NOT_AS_LISTED)

    def encode(self, sightings: Sightings) -> Ints:
        with self.database.reading() as db:
            ids = [known_ids(db, table, getattr(sightings, table)) for table in ("beacons", "receivers")]
        beacons, receivers = ([each for each in some if each is not None] for some in ids)
        if [beacons, receivers] != ids:
            raise StoreDamaged("it does not belong to this database")
        return encode(sightings, beacons, receivers)

    def note_damage(self, name: str, error: StoreDamaged) -> None:
        self.damaged[name] = Damage(self.folder / name, str(error))

    def _groups(self, first: int, last: int, backwards: bool) -> Iterator[Group]:
        step = -1 if backwards else 1
        for day in self.days(first, last)[::step]:
            groups = []
            with self._noting_damage(day), self.open(day.name) as file:
                groups = file.groups
            yield from groups[::step]

    @contextmanager
    def _noting_damage(self, day: Day) -> Iterator[None]:
        try:
            yield
        except StoreDamaged as error:
            # Retention or an erasure may have removed the file since it was listed.
            if self.day(day.name):
                self.note_damage(day.name, error)


def _of(sightings: Sightings, beacons: Collection[str] | None, erased: list[Span]) -> Sightings:
    if erased:
        sightings = sightings.select(~erased_by(sightings, erased))
    if beacons is None:
        return sightings
    wanted = set(beacons)
    return sightings.select(np.array([name in wanted for name in sightings.beacons])[sightings.beacon])
