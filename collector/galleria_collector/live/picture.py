"""The museum at one moment, in people: what the alerts are raised from, and what the consoles are sent."""

from collections import deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.people.admissions.ratio import Ratio
from galleria_collector.live.receivers import DOWN, State
from galleria_floorplans import Plan, Room

Level = Literal["ok", "busy", "near", "over", "unknown"]

BUSY, NEAR = 0.7, 0.9
"""Shares of a room's capacity."""
TREND_SECONDS = 180.0


@dataclass(frozen=True)
class Count:
    """`low` and `high` are the ends of a 90% band round `people`."""

    beacons: int
    people: float
    low: float
    high: float


@dataclass(frozen=True)
class RoomCount(Count):
    capacity: int | None
    level: Level
    trend: int
    uncertain: bool


@dataclass(frozen=True)
class Totals:
    inside: Count
    not_yet_in: Count
    left: Count
    signal_lost: Count
    lain_still: int


@dataclass(frozen=True)
class Picture:
    """`now` is the moment of the counts, and `counts_age` the real seconds since: too many are `stale`.

    `data_age` is the museum's seconds since the last packet that the counts can rest on.
    """

    now: float
    counts_age: float
    stale: bool
    data_age: float | None
    rooms: Mapping[str, RoomCount]
    totals: Totals
    estimate: Ratio
    receivers: Mapping[str, State]
    storage_error: str | None

    @property
    def receivers_down(self) -> list[str]:
        return [name for name, state in self.receivers.items() if state in DOWN]


class Trend:
    """Whether each room holds clearly more or fewer beacons than a few minutes ago."""

    def __init__(self) -> None:
        self._past: deque[tuple[float, Ints]] = deque()

    def update(self, now: float, beacons: Ints) -> Ints:
        if not self._past or now - self._past[-1][0] >= 10:
            self._past.append((now, beacons))
        while len(self._past) > 1 and now - self._past[1][0] >= TREND_SECONDS:
            self._past.popleft()
        before = self._past[0][1]
        change = beacons - before
        # One beacon, or a tenth, comes and goes all the time.
        clear = np.abs(change) > np.maximum(1, 0.1 * np.maximum(beacons, before))
        return np.where(clear, np.sign(change), 0)


def room_counts(
    plan: Plan, beacons: Ints, trend: Ints, estimate: Ratio, down: Collection[str]
) -> dict[str, RoomCount]:
    blind = bool(plan.receiver_rooms) and all(name in down for name in plan.receiver_rooms)
    rooms = {}
    for room, count, direction in zip(plan.rooms, _counts(beacons, estimate), trend.tolist(), strict=True):
        uncertain = blind or is_uncertain(room, down)
        rooms[room.id] = RoomCount(
            count.beacons,
            count.people,
            count.low,
            count.high,
            room.capacity,
            level(count.people, room.capacity, uncertain),
            trend=0 if uncertain else direction,
            uncertain=uncertain,
        )
    return rooms


def totals(states: Mapping[str, int], estimate: Ratio) -> Totals:
    beacons = np.array([states.get(state, 0) for state in ("inside", "waiting", "left", "lost")])
    inside, waiting, left, lost = _counts(beacons, estimate)
    return Totals(inside, waiting, left, lost, states.get("still", 0))


def next_slot(plan: Plan, now: float) -> float | None:
    days = (plan.opening_day(now) + timedelta(days=ahead) for ahead in range(8))
    return next((slot.start for day in days for slot in plan.slots_on(day) if slot.start > now), None)


def is_uncertain(room: Room, down: Collection[str]) -> bool:
    """Half of its receivers, or more, are down."""
    return bool(room.receivers) and 2 * sum(name in down for name in room.receivers) >= len(room.receivers)


def level(people: float, capacity: int | None, uncertain: bool) -> Level:
    """A crowd that is seen despite a dead receiver is still a crowd; an empty room may not be empty."""
    share = round(people) / capacity if capacity else 0.0
    if share > 1:
        return "over"
    if share >= NEAR:
        return "near"
    if uncertain:
        return "unknown"
    return "busy" if share >= BUSY else "ok"


def _counts(beacons: Ints, estimate: Ratio) -> list[Count]:
    people, low, high = (np.round(column.astype(float), 1).tolist() for column in estimate.band(beacons))
    return list(map(Count, beacons.tolist(), people, low, high))
