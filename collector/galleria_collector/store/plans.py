"""Every plan the museum has had, so that its history still reads after rooms and receivers change."""

import sqlite3
from collections.abc import Callable
from functools import lru_cache
from math import inf

from galleria_collector.errors import StoreError
from galleria_collector.store.database import Database
from galleria_floorplans import Plan, Room, parse_plan

_parse = lru_cache(maxsize=8)(parse_plan)


class StoredPlans:
    def __init__(self, database: Database) -> None:
        self._database = database

    def latest(self) -> Plan | None:
        with self._database.reading() as db:
            found = db.execute("SELECT source FROM plans ORDER BY rowid DESC LIMIT 1").fetchone()
        return None if found is None else _parse(found[0])

    def current(self) -> Plan:
        if plan := self.latest():
            return plan
        raise StoreError(
            f"{self._database.path} holds no plan yet. Run `galleria collect --plan PLAN` on it."
        )

    def adopt(self, plan: Plan, now: float) -> list[str]:
        """Makes it the plan from now on. Says, in sentences, what that means for the history."""
        old = self.latest()
        if old is not None and old.source == plan.source:
            return []
        renamed = renamed_rooms(old, plan) if old else {}
        with self._database.writing() as db:
            db.execute("INSERT INTO plans VALUES (?, ?)", (now, plan.source))
            db.executemany("UPDATE renamed_rooms SET new = ?2 WHERE new = ?1", renamed.items())
            db.executemany("INSERT OR REPLACE INTO renamed_rooms VALUES (?, ?)", renamed.items())
            db.execute("UPDATE visits_revision SET number = number + 1")
        return _changes(old, plan, renamed) if old else []

    def periods(self, start: float = -inf, end: float = inf) -> list[tuple[float, float, Plan]]:
        """The period cut where the plan changed. The first plan also covers all time before it."""
        with self._database.reading() as db:
            rows = db.execute("SELECT since, source FROM plans ORDER BY rowid").fetchall()
        periods, until = [], end
        for position, (since, source) in reversed(list(enumerate(rows))):
            since = max(start, since) if position else start
            if since < until:
                periods.append((since, until, _parse(source)))
                until = since
        return periods[::-1]


def room_positions(db: sqlite3.Connection, plan: Plan) -> dict[str, int]:
    """The position in the plan of every room id that history may hold. Removed rooms are absent."""
    renames = db.execute("SELECT old, new FROM renamed_rooms").fetchall()
    stated = {old: position for position, room in enumerate(plan.rooms) for old in room.formerly}
    known = stated | plan.index
    return {old: known[new] for old, new in renames if new in known} | known


def renamed_rooms(old: Plan, new: Plan) -> dict[str, str]:
    """By `formerly`; or else by the same id in another case, the same name, or the same receivers."""
    gone = [room for room in old.rooms if room.id not in new.index]
    came = [room for room in new.rooms if room.id not in old.index]
    renamed = {room.id: other.id for room in gone for other in new.rooms if room.id in other.formerly}
    came = [room for room in came if room.id not in renamed.values()]
    for trait in _TRAITS:
        for room in gone:
            same = [other for other in came if trait(room) and trait(other) == trait(room)]
            if room.id not in renamed and len(same) == 1:
                renamed[room.id] = same[0].id
                came.remove(same[0])
    return renamed


_TRAITS: tuple[Callable[[Room], object], ...] = (
    lambda room: room.id.casefold(),
    lambda room: room.name,
    lambda room: frozenset(room.receivers),
)


def _changes(old: Plan, new: Plan, renamed: dict[str, str]) -> list[str]:
    changes = [f"Room {was} is now {now}, and keeps its history." for was, now in renamed.items()]
    changes += [
        f"Room {room.id} is gone. Its stays are kept, and left out until a room of that id is back."
        for room in old.rooms
        if room.id not in new.index and room.id not in renamed
    ]
    changes += [
        f"Room {room.id} is new, and has no history."
        for room in new.rooms
        if room.id not in old.index and room.id not in renamed.values()
    ]
    for name in sorted(old.receiver_rooms.keys() & new.receiver_rooms.keys()):
        was, now = old.rooms[old.receiver_rooms[name]].id, new.rooms[new.receiver_rooms[name]].id
        if renamed.get(was, was) != now:
            changes.append(
                f"Receiver {name} moved from {was} to {now}. Its earlier sightings stay with {was}."
            )
    return changes
