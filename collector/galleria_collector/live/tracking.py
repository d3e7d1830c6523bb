"""What runs on the tracker's thread."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress, filterfalse, repeat
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Ints
from galleria_analytics.people.doors.counters import CounterState
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.evidence import MINUTE, RECENT_MINUTES, Tracked
from galleria_analytics.people.live import LivePeople
from galleria_analytics.records import Sightings
from galleria_analytics.rooms.live import LiveTracker, Positions
from galleria_analytics.visits import Visits
from galleria_collector.clock import STEP_SECONDS
from galleria_collector.ingest.parsing import Packet, as_sightings, only_beacons
from galleria_collector.live.beacons import WINDOW_SECONDS, BeaconHealth
from galleria_collector.live.picture import Trend, unheard_rooms
from galleria_collector.live.receivers import Receivers
from galleria_collector.store import Store
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_analytics.rooms.model import Model

REPLAY_SECONDS = 4 * 3600.0
REPLAY_SIGHTINGS = 2_500_000
REPLAY_WORK = 200_000_000
"""A restart replays the last hours, but no more sightings, or sightings times rooms, to stay quick."""
_REPLAY_STEP_SECONDS = 120.0
_FORGET_SECONDS = 3600.0


@dataclass(frozen=True, eq=False)
class Reading:
    """The tracker's view at one moment. `counted` marks the positions that are in the rooms' `beacons`.

    `offset` is the clock's at that moment. It tells by how much the clock has been set since.
    """

    now: float
    offset: float
    positions: Positions
    counted: Bools
    beacons: Ints
    trend: Ints
    states: dict[str, int]
    people: Estimate
    counters: list[CounterState]

    def inside(self) -> set[str]:
        return {self.positions.beacon[row] for row in np.flatnonzero(self.counted)}

    def present(self, room: int) -> list[tuple[float, str]]:
        """Since when each beacon has been in the room, longest first."""
        rows = np.flatnonzero(self.counted & (self.positions.room == room))
        return sorted((float(self.positions.since[row]), self.positions.beacon[row]) for row in rows)


class Tracking:
    def __init__(self, plan: Plan, most_beacons: int) -> None:
        self.tracker = LiveTracker(plan)
        self.beacon_health = BeaconHealth(most_beacons)
        self.people = LivePeople(plan)
        self._plan = plan
        self._trend = Trend()
        self._most_beacons = most_beacons
        self._admitted: dict[str, float] = {}
        self._swept = -inf
        self._offset = 0.0
        self._under_way: Visits | None = None

    def step(
        self,
        packets: Sequence[Packet],
        now: float,
        offset: float,
        down: frozenset[str],
        ignored: Collection[str],
    ) -> Reading:
        if abs(step := offset - self._offset) > STEP_SECONDS:
            self.tracker.shift(step)
            self.beacon_health.shift(step)
            self._offset = offset
        packets = [_on_the_clock_as_set(packet, offset) for packet in packets]
        for packet in packets:
            self.beacon_health.note_batteries(packet.batteries, packet.receiver, packet.received)
        self._hear(as_sightings(packets), now, ignored)
        self.tracker.advance(now, down)
        positions, self._under_way = self.tracker.positions(), None
        visitor, counted, beacons = self._count(positions, ignored)
        people = self.people.tick(self._tracked(positions, visitor, counted, now, down))
        return Reading(
            now,
            self._offset,
            positions,
            counted,
            beacons,
            self._trend.update(now - self._offset, people.people / people.crowd.per_beacon),
            Counter(compress(positions.state, visitor.tolist())),
            people,
            self.people.latest.counters.states(),
        )

    def replay(
        self,
        store: Store,
        model: "Model | None",
        receivers: Receivers,
        now: float,
        offset: float,
        ignored: Collection[str],
    ) -> None:
        self.tracker, self._trend, self._offset = LiveTracker(self._plan, model), Trend(), offset
        most = min(REPLAY_SIGHTINGS, REPLAY_WORK // len(self._plan.rooms))
        start = store.sightings.start_of_last(most, now - REPLAY_SECONDS, now)
        for chunk in store.sightings.chunks(start, now + 60, rows=100_000):
            latest = np.zeros(len(chunk.receivers))
            np.maximum.at(latest, chunk.receiver, chunk.time)
            for name, moment in zip(chunk.receivers, latest.tolist(), strict=True):
                receivers.seen_at(name, min(moment, now) - offset)
            steps = np.flatnonzero(np.diff(chunk.time // _REPLAY_STEP_SECONDS)) + 1
            for first, last in zip([0, *steps], [*steps, len(chunk)], strict=True):
                part = chunk.select(slice(first, last))
                moment = min(float(part.time[-1]), now)
                self._hear(part, now, ignored)
                self.tracker.advance(moment, receivers.down(moment - offset))
                if now - moment < 600:
                    beacons = self._count(self.tracker.positions(), ignored)[2]
                    self._trend.update(moment - offset, beacons.astype(float))
        self._under_way = None

    def open_visits(self, ignored: Collection[str]) -> Visits:
        """Made at most once a step, however many consoles and jobs ask."""
        if self._under_way is None:
            self._under_way = self.tracker.open_visits()
        visits = self._under_way
        visitor = _not_among(visits.beacons, ignored)
        return visits if visitor.all() else visits.select(visitor)

    def _hear(self, sightings: Sightings, now: float, ignored: Collection[str]) -> None:
        monotonic = now - self._offset
        if monotonic - self._swept > _FORGET_SECONDS:
            self._admitted = {name: heard for name, heard in self._admitted.items() if heard > self._swept}
            self._swept = monotonic
        wanted = self._admit(sightings.beacons, ignored, monotonic)
        if not wanted.all():
            sightings = only_beacons(sightings, wanted)
        self.beacon_health.advance(now)
        if len(sightings):
            self.tracker.hear(sightings)
            self.beacon_health.hear(sightings.select(sightings.time > now - WINDOW_SECONDS))

    def _admit(self, beacons: Sequence[str], ignored: Collection[str], now: float) -> Bools:
        """Beacons beyond the limit are stored but not tracked, which bounds the tracker's memory."""
        new = [name for name in filterfalse(self._admitted.__contains__, beacons) if name not in ignored]
        wanted = _not_among(beacons, {*ignored, *new[self._most_beacons - len(self._admitted) :]})
        self._admitted.update(zip(compress(beacons, wanted.tolist()), repeat(now + 0.001)))
        return wanted

    def _count(self, positions: Positions, ignored: Collection[str]) -> tuple[Bools, Bools, Ints]:
        """Which positions are visitors, which of those are inside, and how many of them each room has."""
        visitor = _not_among(positions.beacon, ignored)
        counted = visitor & (np.array(positions.state, dtype=object) == "inside")
        return visitor, counted, np.bincount(positions.room[counted], minlength=len(self._plan.rooms))

    def _tracked(
        self, positions: Positions, visitor: Bools, counted: Bools, now: float, down: frozenset[str]
    ) -> Tracked:
        rows = np.flatnonzero(counted | (visitor & (positions.entered > now - RECENT_MINUTES * MINUTE)))
        names = [positions.beacon[row] for row in rows.tolist()]
        return Tracked(
            now,
            names,
            positions.entered[rows],
            self.tracker.entrances(names),
            np.where(counted[rows], positions.room[rows], OUT),
            positions.since[rows],
            self.tracker.doubts(names),
            unheard_rooms(self._plan, down),
        )


def _not_among(names: Sequence[str], others: Collection[str]) -> Bools:
    if not others:
        return np.ones(len(names), dtype=bool)
    return ~np.fromiter(map(others.__contains__, names), bool, len(names))


def _on_the_clock_as_set(packet: Packet, offset: float) -> Packet:
    """For one that came just before the clock was set."""
    step = offset - (packet.received - packet.arrived)
    return packet.shifted(step) if abs(step) > STEP_SECONDS else packet
