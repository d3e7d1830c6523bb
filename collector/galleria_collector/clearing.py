"""Clearing the museum: who is still inside, and which rooms guards have checked."""

import asyncio
import contextlib
from collections import defaultdict
from dataclasses import dataclass, field

from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.errors import StoreError
from galleria_collector.whereabouts import NOT_RETURNED, Register, Whereabouts, tracked

CAUTION = "Only visitors who carry a beacon are seen. Check every room by eye."
LAPSE_SECONDS = 30 * 60.0
"""A tick lapses after so much museum time, so that an old check never passes for a fresh one."""
LOST_FOR_SECONDS = 3 * 3600.0
"""A beacon lost for longer is one to get back, not a person to look for."""
MOST_NAMED = 12
_KIND, _NAME = "clearing", "latest"


@dataclass
class Tick:
    """`entered` counts the `beacons` that came in since. Names are not stored: they would outlive erasure."""

    at: float
    who: str
    entered: int = 0
    beacons: set[str] = field(default_factory=set)

    def note(self, beacon: Whereabouts) -> None:
        """Of a beacon in this room. One lost here counts if it was heard after the check."""
        if (beacon.last_heard if beacon.state == "lost" else beacon.since) > self.at:
            self.beacons.add(beacon.beacon)
            self.entered = max(self.entered, len(self.beacons))


class Clearing:
    """The ticks are shared by all consoles. They live in memory, so a full disk cannot stop an evacuation."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._saving = asyncio.Lock()
        self._to_save = asyncio.Event()
        saved = collector.store.documents.get(_KIND, _NAME)
        self._ticks = {room: Tick(**tick) for room, tick in (saved.body if saved else {}).items()}

    @property
    def ticks(self) -> dict[str, Tick]:
        oldest = self._collector.clock.now() - LAPSE_SECONDS
        self._ticks = {room: tick for room, tick in self._ticks.items() if tick.at > oldest}
        return self._ticks

    def watch(self, snapshot: Json) -> None:
        """Follows every snapshot, since a room can fill and empty again while no console is looking."""
        if self.ticks:
            self._note(tracked(self._collector, NOT_RETURNED))

    async def keep_saving(self) -> None:
        while True:
            await self._to_save.wait()
            await self._save()

    async def tick(self, room: str, who: str) -> None:
        self.ticks[room] = Tick(self._collector.clock.now(), who)
        await self._save()

    async def untick(self, room: str) -> None:
        self.ticks.pop(room, None)
        await self._save()

    async def start_afresh(self) -> None:
        self.ticks.clear()
        await self._save()

    async def picture(self) -> Json:
        collector = self._collector
        beacons = (await collector.state(Register).beacons()).values()
        snapshot, ticks, long_ago = (
            collector.live.snapshot,
            self.ticks,
            collector.clock.now() - LOST_FOR_SECONDS,
        )
        sought = [each for each in beacons if each.state in NOT_RETURNED and each.last_heard > long_ago]
        self._note(sought)
        in_room: defaultdict[int | None, list[Whereabouts]] = defaultdict(list)
        for beacon in sought:
            in_room[beacon.room].append(beacon)
        lost = sorted((each for each in sought if each.state == "lost"), key=lambda each: -each.last_heard)
        return {
            "now": snapshot["now"],
            "caution": CAUTION,
            "inside": snapshot["inside"],
            "rooms": [
                self._room(room.id, in_room[position], ticks.get(room.id))
                for position, room in enumerate(collector.plan.rooms)
            ],
            "lost": [beacon.described(collector) for beacon in lost],
        }

    def _room(self, room: str, beacons: list[Whereabouts], tick: Tick | None) -> Json:
        count = self._collector.live.snapshot["rooms"][room]
        heard = sorted((each for each in beacons if each.state != "lost"), key=lambda each: each.since)
        return {
            "id": room,
            **{key: count[key] for key in ("beacons", "people", "uncertain")},
            "still": sum(beacon.state == "still" for beacon in beacons),
            "lost": len(beacons) - len(heard),
            "present": [beacon.beacon for beacon in heard[:MOST_NAMED]],
            "checked": tick and {"at": self._collector.iso(tick.at), "who": tick.who},
            "entered_since": tick.entered if tick else 0,
        }

    def _note(self, beacons: list[Whereabouts]) -> None:
        before = self._stored_form()
        for beacon in beacons:
            if tick := self._ticks.get(beacon.room_id(self._collector.plan) or ""):
                tick.note(beacon)
        if self._stored_form() != before:
            self._to_save.set()

    def _stored_form(self) -> Json:
        return {
            room: {"at": tick.at, "who": tick.who, "entered": tick.entered}
            for room, tick in self._ticks.items()
        }

    async def _save(self) -> None:
        async with self._saving:
            self._to_save.clear()
            put, now = self._collector.store.documents.put, self._collector.clock.now()
            with contextlib.suppress(StoreError):
                await asyncio.to_thread(put, _KIND, _NAME, self._stored_form(), "", now)
