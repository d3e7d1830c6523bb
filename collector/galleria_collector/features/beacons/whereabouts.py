"""Where beacons are, or were last heard: from the tracker, and from the store once it has forgotten them."""

import asyncio
import contextlib
import time
from collections.abc import Collection
from dataclasses import dataclass
from math import isnan

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.rooms.positions import State
from galleria_collector.collector import Collector
from galleria_collector.errors import StoreError
from galleria_collector.features.alerts.troubles.visitors import NO_KNOWN_ROOM
from galleria_floorplans import Plan

REMEMBERED_SECONDS = 7 * 86_400.0
LOST_FOR_SECONDS = 3 * 3600.0
"""A beacon lost for longer is one to get back, not a person to look for."""
NOT_RETURNED = ("lost", "still", "inside")
"""The states of a beacon that is not back, most worrying first."""

_MANY_BEACONS = 1000
# SQLite would choose the index by beacon, and so read every visit ever stored.
_LAST_VISITS = """
SELECT beacon, entered, ended, (SELECT room FROM stays WHERE visit = number ORDER BY position DESC LIMIT 1)
FROM (SELECT number, beacon, entered, max(ended) AS ended
    FROM visits INDEXED BY visits_by_end WHERE ended > ? GROUP BY beacon)
WHERE beacon != ''
"""


class BeaconWhereabouts(TypedDict):
    """A beacon that is lost, still or inside has not been returned."""

    beacon: str
    state: State
    room: str | None
    since: str
    entered: str | None
    last_heard: str


@dataclass(frozen=True)
class Whereabouts:
    """`room` is where it is, or for a lost beacon where it was last heard."""

    beacon: str
    state: State
    room: int | None
    since: float
    entered: float | None
    last_heard: float

    def room_id(self, plan: Plan) -> str | None:
        return None if self.room is None else plan.rooms[self.room].id

    def room_name(self, plan: Plan) -> str:
        return NO_KNOWN_ROOM if self.room is None else plan.rooms[self.room].name

    def described(self, collector: Collector) -> BeaconWhereabouts:
        return {
            "beacon": self.beacon,
            "state": self.state,
            "room": self.room_id(collector.plan),
            "since": collector.iso(self.since),
            "entered": collector.iso(self.entered),
            "last_heard": collector.iso(self.last_heard),
        }


def tracked(collector: Collector, states: Collection[str] | None = None) -> list[Whereabouts]:
    """The visitors' beacons that the tracker knows, in these states or in any."""
    positions, ignored = collector.live.positions, collector.live.ignored
    state = np.asarray(positions.state, dtype=str)
    rows = np.arange(len(state)) if states is None else np.flatnonzero(np.isin(state, list(states)))
    columns = (state, positions.room, positions.since, positions.entered, positions.last_heard)
    return [
        Whereabouts(name, how, room if room >= 0 else None, since, None if isnan(entered) else entered, heard)
        for row, how, room, since, entered, heard in zip(
            rows.tolist(), *(column[rows].tolist() for column in columns), strict=True
        )
        if (name := positions.beacon[row]) not in ignored
    ]


class Register:
    """Every visitor's beacon of the last week."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._stored: dict[str, Whereabouts] = {}
        self._read_for: object = None
        self._next_read = 0.0
        self._known: dict[str, Whereabouts] = {}
        self._known_for: object = None

    async def beacons(self) -> dict[str, Whereabouts]:
        await self.read_store()
        return self._latest()

    async def read_store(self) -> None:
        # The tracker alone will do while the store is unreadable: this may be an evacuation.
        with contextlib.suppress(StoreError):
            await asyncio.to_thread(self._read_store)

    def maybe_inside(self, now: float) -> list[Whereabouts]:
        """Those who may be people to look for, going by the store as it was last read."""
        beacons = self._latest().values()
        return [
            each
            for each in beacons
            if each.state in NOT_RETURNED and each.last_heard > now - LOST_FOR_SECONDS
        ]

    def _latest(self) -> dict[str, Whereabouts]:
        # Once for each snapshot, however many consoles ask.
        key = (self._collector.live.reading, self._read_for)
        if key != self._known_for:
            self._known, self._known_for = self._merged(), key
        return self._known

    def _merged(self) -> dict[str, Whereabouts]:
        ignored = self._collector.live.ignored
        known = {name: beacon for name, beacon in self._stored.items() if name not in ignored}
        for beacon in tracked(self._collector):
            # After a long silence the tracker calls a lost beacon left, though nobody saw it go.
            before = known.get(beacon.beacon)
            unheard = before and before.state == "lost" and beacon.last_heard <= before.last_heard + 60
            if not (unheard and beacon.state == "left"):
                known[beacon.beacon] = beacon
        return known

    def _read_store(self) -> None:
        store, now, began = self._collector.store, self._collector.clock.now(), time.monotonic()
        key = (store.visits.revision(), now // 3600)
        if key == self._read_for or began < self._next_read:
            return
        with store.reading() as db:
            rows = db.execute(_LAST_VISITS, (now - REMEMBERED_SECONDS,)).fetchall()
        self._stored, self._read_for = {row[0]: _after_visit(self._collector.plan, *row) for row in rows}, key
        # In a large museum visits end every second, and reading them must not take over.
        if len(rows) > _MANY_BEACONS:
            self._next_read = began + 20 * (time.monotonic() - began)


def _after_visit(plan: Plan, beacon: str, entered: float, ended: float, last_room: str) -> Whereabouts:
    """A beacon whose visit ended away from every exit was never seen to leave.

    A brisk walk through the exit can go unheard. Unless a receiver at the desk would have heard the beacon
    come back, the rooms next to an exit get the benefit of the doubt.
    """
    room = plan.find_room(last_room)
    within_reach = () if room is None else (room, *(() if plan.outside else plan.neighbours[room]))
    if room is None or any(each in plan.exits for each in within_reach):
        return Whereabouts(beacon, "left", None, ended, entered, ended)
    return Whereabouts(beacon, "lost", room, ended, entered, ended)
