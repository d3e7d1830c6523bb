"""Clearing the museum: who is still inside, and which rooms guards have checked."""

from collections import defaultdict
from dataclasses import dataclass, field

from typing_extensions import TypedDict

from galleria_collector.clock import STEP_SECONDS
from galleria_collector.collector import Collector
from galleria_collector.features.beacons.whereabouts import (
    NOT_RETURNED,
    BeaconWhereabouts,
    Register,
    Whereabouts,
    tracked,
)
from galleria_collector.live.replies import LiveCount
from galleria_collector.live.snapshot import count_reply
from galleria_floorplans.language import to_tr, tr

CAUTION = to_tr("Only visitors who carry a beacon are seen. Check every room by eye.")
LAPSE_SECONDS = 30 * 60.0
"""A tick lapses after so much museum time, so that an old check never passes for a fresh one."""
MOST_NAMED = 12
_COUNTERS_CAUTION = to_tr("Door counters miss some people. Check every room by eye.")
_KIND, _NAME = "clearing", "latest"


class RoomCheck(TypedDict):
    at: str
    who: str


class ClearingRoom(TypedDict):
    """`present` names some of its beacons. `entered_since` counts those that came in after its check."""

    id: str
    beacons: int
    people: float
    uncertain: bool
    still: int
    lost: int
    present: list[str]
    checked: RoomCheck | None
    entered_since: int


class ClearingList(TypedDict):
    now: str
    caution: str
    inside: LiveCount
    rooms: list[ClearingRoom]
    lost: list[BeaconWhereabouts]


@dataclass
class Tick:
    """`entered` counts the `beacons` that came in since. Names are not stored: they would outlive erasure."""

    at: float
    who: str
    entered: int = 0
    beacons: set[str] = field(default_factory=set)

    def note(self, beacon: Whereabouts) -> bool:
        """Whether a beacon in this room adds to `entered`. A lost one counts if heard after the check."""
        before = self.entered
        if (beacon.last_heard if beacon.state == "lost" else beacon.since) > self.at:
            self.beacons.add(beacon.beacon)
            self.entered = max(self.entered, len(self.beacons))
        return self.entered > before


class Clearing:
    """The ticks are shared by all consoles. They live in memory, so no disk can stop an evacuation."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._offset = collector.clock.offset()
        saved = collector.store.documents.get(_KIND, _NAME)
        ticks = {room: Tick(**tick) for room, tick in (saved.body if saved else {}).items()}
        # One from the future has no known age: the clock was set back since.
        self._ticks = {room: tick for room, tick in ticks.items() if tick.at <= collector.clock.now()}

    @property
    def ticks(self) -> dict[str, Tick]:
        clock = self._collector.clock
        if abs(step := clock.offset() - self._offset) > STEP_SECONDS:
            self._offset += step
            for tick in self._ticks.values():
                tick.at += step
            self._save()
        oldest = clock.now() - LAPSE_SECONDS
        self._ticks = {room: tick for room, tick in self._ticks.items() if tick.at > oldest}
        return self._ticks

    def watch(self) -> None:
        """Follows every picture, since a room can fill and empty again while no console is looking."""
        if self.ticks:
            self._note(tracked(self._collector, NOT_RETURNED))

    def tick(self, room: str, who: str) -> None:
        self.ticks[room] = Tick(self._collector.clock.now(), who)
        self._save()

    def untick(self, room: str) -> None:
        self.ticks.pop(room, None)
        self._save()

    def start_afresh(self) -> None:
        self.ticks.clear()
        self._save()

    async def rooms(self) -> ClearingList:
        collector, register = self._collector, self._collector.state(Register)
        await register.read_store()
        picture, ticks = collector.live.picture, self.ticks
        sought = register.maybe_inside(picture.now)
        self._note(sought)
        in_room: defaultdict[int | None, list[Whereabouts]] = defaultdict(list)
        for beacon in sought:
            in_room[beacon.room].append(beacon)
        lost = sorted((each for each in sought if each.state == "lost"), key=lambda each: -each.last_heard)
        return {
            "now": collector.iso(picture.now),
            "caution": tr(CAUTION if collector.plan.receivers else _COUNTERS_CAUTION),
            "inside": count_reply(picture.totals.inside),
            "rooms": [
                self._room(room.id, in_room[position], ticks.get(room.id))
                for position, room in enumerate(collector.plan.rooms)
            ],
            "lost": [beacon.described(collector) for beacon in lost],
        }

    def _room(self, room: str, beacons: list[Whereabouts], tick: Tick | None) -> ClearingRoom:
        picture = self._collector.live.picture
        count = picture.rooms[room]
        heard = sorted((each for each in beacons if each.state != "lost"), key=lambda each: each.since)
        return {
            "id": room,
            "beacons": count.beacons,
            "people": count.people,
            "uncertain": count.uncertain or picture.stale,
            "still": sum(beacon.state == "still" for beacon in beacons),
            "lost": len(beacons) - len(heard),
            "present": [beacon.beacon for beacon in heard[:MOST_NAMED]],
            "checked": {"at": self._collector.iso(tick.at), "who": tick.who} if tick else None,
            "entered_since": tick.entered if tick else 0,
        }

    def _note(self, beacons: list[Whereabouts]) -> None:
        # Just after the clock is set, the beacons' times are not yet comparable with the ticks'.
        if abs(self._collector.live.reading.offset - self._offset) > STEP_SECONDS:
            return
        for beacon in beacons:
            tick = self._ticks.get(beacon.room_id(self._collector.plan) or "")
            if tick and tick.note(beacon):
                self._save()

    def _save(self) -> None:
        ticks = {
            room: {"at": tick.at, "who": tick.who, "entered": tick.entered}
            for room, tick in self._ticks.items()
        }
        self._collector.store.documents.put_soon(_KIND, _NAME, ticks, when=self._collector.clock.now())


async def prepare(collector: Collector) -> None:
    """Beacons that come into a checked room are noted whether or not a console is open."""
    collector.live.watchers["clearing the museum"] = collector.state(Clearing).watch
