"""Clearing the museum: who is still inside, and which rooms guards have checked."""

import asyncio
import contextlib
from collections import defaultdict
from dataclasses import asdict, dataclass

from galleria_collector.bodies import Json
from galleria_collector.clock import Clock
from galleria_collector.core import Collector
from galleria_collector.errors import StoreError
from galleria_collector.whereabouts import NOT_RETURNED, Register, Whereabouts

CAUTION = "Only visitors who carry a beacon are seen. Check every room by eye."
LAPSE_SECONDS = 30 * 60.0
"""Ticks lapse so long after the last one, so that an old clearing never passes for this one."""
LOST_FOR_SECONDS = 3 * 3600.0
"""A beacon lost for longer is one to get back, not a person to look for."""
MOST_NAMED = 12
_KIND, _NAME = "clearing", "latest"


@dataclass(frozen=True)
class Tick:
    at: float
    who: str


class Clearing:
    """The ticks are shared by all consoles. They live in memory, so a full disk cannot stop an evacuation."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._saving = asyncio.Lock()
        saved = collector.store.documents.get(_KIND, _NAME)
        self._ticks = {room: Tick(**tick) for room, tick in (saved.body if saved else {}).items()}

    @property
    def ticks(self) -> dict[str, Tick]:
        latest = max((tick.at for tick in self._ticks.values()), default=0.0)
        if self._collector.clock.now() - latest > _lapse(self._collector.clock):
            self._ticks = {}
        return self._ticks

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
            "entered_since": sum(beacon.since > tick.at for beacon in heard) if tick else 0,
        }

    async def _save(self) -> None:
        async with self._saving:
            body = {room: asdict(tick) for room, tick in self._ticks.items()}
            put, now = self._collector.store.documents.put, self._collector.clock.now()
            with contextlib.suppress(StoreError):
                await asyncio.to_thread(put, _KIND, _NAME, body, "", now)


def _lapse(clock: Clock) -> float:
    """On a fast clock, a person gets more time, though never so much that ticks outlast a slot."""
    return LAPSE_SECONDS * (2 if clock.speed > 10 else 1)
