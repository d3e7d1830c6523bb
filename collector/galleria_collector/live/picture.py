"""The museum at one moment, in people: what the alerts are raised from, and what the consoles are sent."""

from collections import deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.doors.counters import CounterState
from galleria_analytics.people.estimate import Estimate, capacities, chance_above
from galleria_collector.live.receivers import DOWN, State
from galleria_floorplans import Plan

Level = Literal["ok", "busy", "near", "over", "unknown"]

BUSY, NEAR = 0.7, 0.9
"""Shares of a room's capacity."""
TREND_SECONDS = 180.0
_LATELY_SECONDS = 60.0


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
    variance: float = 0.0
    exact: bool = True
    """Everybody has a beacon, or the band has no width."""
    over: float = 0.0
    """The chance that it is over capacity."""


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
    ratio: Ratio
    people: Estimate
    counters: Sequence[CounterState]
    receivers: Mapping[str, State]
    storage_error: str | None

    @property
    def receivers_down(self) -> list[str]:
        return [name for name, state in self.receivers.items() if state in DOWN]


class Trend:
    """Which way each room last moved clearly, in beacons' worth of people.

    The move must also show against a minute ago or against three, so that a blip leaves no arrow behind.
    """

    def __init__(self) -> None:
        self._past: deque[tuple[float, Floats]] = deque()

    def update(self, now: float, beacons: Floats) -> Ints:
        if not self._past or now - self._past[-1][0] >= 10:
            self._past.append((now, beacons))
        while len(self._past) > 1 and now - self._past[1][0] >= TREND_SECONDS:
            self._past.popleft()
        times, before = (np.array(each) for each in zip(*reversed(self._past), strict=True))
        change = beacons - before
        # One beacon, or a tenth, comes and goes all the time.
        clear = np.abs(change) > np.maximum(1, 0.1 * np.maximum(beacons, before))
        ways = np.where(clear, np.sign(change), 0).astype(np.intp)
        latest = ways[clear.argmax(axis=0), np.arange(len(beacons))]
        lately = ways[np.abs(now - times - _LATELY_SECONDS).argmin()]
        return np.where((latest == lately) | (latest == ways[-1]), latest, 0)


def room_counts(plan: Plan, beacons: Ints, trend: Ints, estimate: Estimate) -> dict[str, RoomCount]:
    people, low, high = (column.round(1).tolist() for column in (estimate.people, *estimate.band))
    all_carry = estimate.crowd.per_beacon <= 1 and "beacons" in estimate.sources
    columns = (
        beacons.tolist(),
        people,
        low,
        high,
        trend.tolist(),
        estimate.doubtful.tolist(),
        estimate.variance.tolist(),
        chance_above(np.array(people), estimate.variance, capacities(plan)).tolist(),
    )
    return {
        room.id: RoomCount(
            count,
            mean,
            least,
            most,
            room.capacity,
            level(mean, room.capacity, uncertain),
            0 if uncertain else direction,
            uncertain,
            variance,
            exact=all_carry or least == most,
            over=over,
        )
        for room, count, mean, least, most, direction, uncertain, variance, over in zip(
            plan.rooms, *columns, strict=True
        )
    }


def totals(states: Mapping[str, int], estimate: Estimate, ratio: Ratio) -> Totals:
    """Only those inside are estimated. The other beacons stand for the day's people per beacon."""
    people, low, high = (round(each, 1) for each in (estimate.inside, *estimate.inside_band))
    beacons = np.array([states.get(state, 0) for state in ("waiting", "left", "lost")])
    columns = (np.round(column.astype(float), 1).tolist() for column in ratio.band(beacons))
    waiting, left, lost = map(Count, beacons.tolist(), *columns)
    return Totals(
        Count(states.get("inside", 0), people, low, high), waiting, left, lost, states.get("still", 0)
    )


def next_slot(plan: Plan, now: float) -> float | None:
    days = (plan.opening_day(now) + timedelta(days=ahead) for ahead in range(8))
    return next((slot.start for day in days for slot in plan.slots_on(day) if slot.start > now), None)


def unheard_rooms(plan: Plan, down: Collection[str]) -> list[int]:
    """Those with half or more of their receivers down, and all of them if no receiver is up."""
    if not down:
        return []
    blind = bool(plan.receiver_rooms) and all(name in down for name in plan.receiver_rooms)
    return [
        position
        for position, room in enumerate(plan.rooms)
        if blind
        or (room.receivers and 2 * sum(name in down for name in room.receivers) >= len(room.receivers))
    ]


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
