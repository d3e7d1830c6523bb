"""Finished visits. Rooms are stored by id, so that they outlive a change of plan."""

import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from galleria_analytics.visits import Visits
from galleria_collector.store.columns import as_json, insert_columns, json_columns
from galleria_collector.store.database import Database
from galleria_collector.store.plans import room_positions
from galleria_floorplans import Plan

EQUIPMENT_FAULT = "equipment fault"

# A rebuild may shift a visit and change its id, so a verdict also holds for the same beacon at that time.
_FLAG = f"""
CASE WHEN EXISTS (SELECT 1 FROM faults f WHERE f.key = v.id) OR EXISTS (
    SELECT 1 FROM faults f WHERE f.beacon = v.beacon AND f.beacon != '' AND (
        (v.entered + v.ended) / 2 BETWEEN f.began AND f.ended
        OR (f.began + f.ended) / 2 BETWEEN v.entered AND v.ended)
) THEN '{EQUIPMENT_FAULT}' ELSE v.flag END
"""
_ERASED = """EXISTS (SELECT 1 FROM erasures e
    WHERE e.beacon = v.beacon AND e.ended > v.entered AND e.began < v.ended)"""
_MICROSECONDS = "CAST(round({0} * 1e6) AS INTEGER) AS {0}"
_STAYS = f"""
SELECT visit, room, {_MICROSECONDS.format("began")}, {_MICROSECONDS.format("ended")} FROM (
    SELECT j.key AS visit, s.room, s.began, s.ended
    FROM json_each(?) j CROSS JOIN stays s ON s.visit = j.value)
"""


class StoredVisits:
    """Periods run from `start` up to, but not including, `end`. Times come back to the microsecond."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def save(self, visits: Visits, plan: Plan) -> int:
        """Stores the finished ones, in place of any of the same id. Says how many."""
        with self._database.writing() as db:
            return _save(db, visits, plan)

    def delete(self, ids: Collection[str]) -> None:
        with self._database.writing() as db:
            db.execute("DELETE FROM visits WHERE id IN (SELECT value FROM json_each(?))", (as_json(ids),))
            revise(db)

    def read(
        self,
        plan: Plan,
        start: float = -inf,
        end: float = inf,
        overlapping: bool = False,
        beacon: str | None = None,
        room: int | None = None,
    ) -> Visits:
        """Those that entered in the period, or with `overlapping` those inside at any time of it.

        With `room`, only their stays in that room. Stays in rooms that the plan no longer has are gaps.
        """
        with self._database.reading() as db:
            where, values = _selection(db, start, end, overlapping, beacon)
            query = (
                f"SELECT number, id, beacon, {_FLAG} AS flag FROM visits v WHERE {where} ORDER BY entered, id"
            )
            numbers, ids, beacons, flags = json_columns(db, "number id beacon flag", query, values)
            positions = room_positions(db, plan)
            query, values = _STAYS, [as_json(numbers)]
            if room is not None:
                query += "WHERE room IN (SELECT value FROM json_each(?))"
                values.append(as_json(name for name, position in positions.items() if position == room))
            visit, rooms, began, ended = json_columns(db, "visit room began ended", query, values)
        position = np.array([positions.get(name, -1) for name in rooms], dtype=np.intp)
        known = position >= 0
        kept, renumbered = np.unique(np.array(visit, dtype=np.intp)[known], return_inverse=True)
        return Visits(
            ids=tuple(ids[index] for index in kept),
            beacons=tuple(beacons[index] for index in kept),
            flags=tuple(flags[index] for index in kept),
            visit=renumbered,
            room=position[known],
            start=np.array(began, dtype=np.float64)[known] / 1e6,
            end=np.array(ended, dtype=np.float64)[known] / 1e6,
        )

    def chunks(self, plan: Plan, start: float = -inf, end: float = inf, size: int = 5000) -> Iterator[Visits]:
        """In order of entry, about so many at once."""
        query = """SELECT entered FROM visits WHERE entered > ? AND entered < ?
            ORDER BY entered LIMIT 1 OFFSET ?"""
        while start < end:
            with self._database.reading() as db:
                (until,) = db.execute(query, (start, end, size)).fetchone() or (end,)
            yield self.read(plan, start, until)
            start = until

    def removed_rooms(self, plan: Plan, start: float = -inf, end: float = inf) -> dict[str, int]:
        """The period's stays in each room that the plan no longer has."""
        query = """SELECT room, count(*) FROM visits JOIN stays ON visit = number
            WHERE entered >= ? AND entered < ? GROUP BY room"""
        with self._database.reading() as db:
            known = room_positions(db, plan)
            return {room: stays for room, stays in db.execute(query, (start, end)) if room not in known}

    def with_faults(self, under_way: Visits) -> Visits:
        """Visits that are not stored yet, flagged where they were judged a fault, and without the erased."""
        if not len(under_way):
            return under_way
        # JSON has no infinity. A visit under way is matched as if it ended at its latest move.
        latest = np.where(np.isfinite(under_way.end), under_way.end, under_way.start)[
            under_way.offsets[1:] - 1
        ]
        heads = (
            under_way.ids,
            under_way.beacons,
            under_way.flags,
            under_way.entered.tolist(),
            latest.tolist(),
        )
        names = ("id", "beacon", "flag", "entered", "ended")
        columns = ", ".join(
            f"json_extract(value, '$[{index}]') AS {name}" for index, name in enumerate(names)
        )
        query = f"SELECT {_FLAG} AS flag, {_ERASED} AS erased FROM (SELECT {columns} FROM json_each(?)) v"
        with self._database.reading() as db:
            flags, erased = json_columns(db, "flag erased", query, [as_json(zip(*heads, strict=True))])
        return replace(under_way, flags=tuple(flags)).select(~np.array(erased, dtype=bool))

    def find(self, visit: str) -> tuple[str, float, float] | None:
        """The beacon, entry and end of a visit."""
        with self._database.reading() as db:
            found = db.execute("SELECT beacon, entered, ended FROM visits WHERE id = ?", (visit,)).fetchone()
        return None if found is None else (found[0], found[1], found[2])

    def span(self) -> tuple[float, float] | None:
        """From the first entry to the last end."""
        query = "SELECT (SELECT min(entered) FROM visits), (SELECT max(ended) FROM visits)"
        with self._database.reading() as db:
            first, last = db.execute(query).fetchone()
        return None if first is None else (first, last)

    def count(self, start: float = -inf, end: float = inf) -> int:
        query = "SELECT count(*) FROM visits WHERE entered >= ? AND entered < ?"
        with self._database.reading() as db:
            return int(db.execute(query, (start, end)).fetchone()[0])

    def revision(self) -> int:
        """Grows whenever a read might give another answer."""
        with self._database.reading() as db:
            return int(db.execute("SELECT number FROM visits_revision").fetchone()[0])

    def mark_fault(self, key: str, beacon: str, start: float, end: float) -> None:
        """From now on, flags the visit whose id is `key`, and that of this beacon at this time."""
        with self._database.writing() as db:
            db.execute("INSERT OR REPLACE INTO faults VALUES (?, ?, ?, ?)", (key, beacon, start, end))
            revise(db)

    def unmark_fault(self, key: str) -> None:
        with self._database.writing() as db:
            db.execute("DELETE FROM faults WHERE key = ?", (key,))
            revise(db)


def revise(db: sqlite3.Connection) -> None:
    db.execute("UPDATE visits_revision SET number = number + 1")


def _selection(
    db: sqlite3.Connection, start: float, end: float, overlapping: bool, beacon: str | None
) -> tuple[str, list[object]]:
    where, values = "entered >= ? AND entered < ?", list[object]((start, end))
    if overlapping:
        # Bounding the entry from below keeps a look at one day from scanning all the days before it.
        query = "SELECT min(entered) FROM visits INDEXED BY visits_by_end WHERE ended > ?"
        (earliest,) = db.execute(query, (start,)).fetchone()
        where, values = f"{where} AND +ended > ?", [inf if earliest is None else earliest, end, start]
    return (where, values) if beacon is None else (f"{where} AND beacon = ?", [*values, beacon])


def _save(db: sqlite3.Connection, visits: Visits, plan: Plan) -> int:
    visits = visits.finished()
    revise(db)
    if not len(visits):
        return 0
    db.execute("DELETE FROM visits WHERE id IN (SELECT value FROM json_each(?))", (as_json(visits.ids),))
    (first,) = db.execute("SELECT coalesce(max(number), 0) + 1 FROM visits").fetchone()
    numbers = range(first, first + len(visits))
    heads = (numbers, visits.ids, visits.beacons, visits.flags, visits.entered.tolist(), visits.left.tolist())
    insert_columns(db, "visits", heads)
    stays = (
        (visits.visit + first).tolist(),
        (np.arange(len(visits.visit)) - visits.offsets[visits.visit]).tolist(),
        [plan.rooms[room].id for room in visits.room.tolist()],
        visits.start.tolist(),
        visits.end.tolist(),
    )
    insert_columns(db, "stays", stays)
    erased = db.execute(f"DELETE FROM visits AS v WHERE number >= ? AND {_ERASED}", (first,)).rowcount
    return len(visits) - erased
