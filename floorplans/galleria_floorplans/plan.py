"""A museum: its rooms, its doors and its calendar."""

from collections import deque
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from galleria_floorplans.tickets import Slot, Tickets


@dataclass(frozen=True)
class Room:
    id: str
    name: str
    wing: str = ""
    receivers: tuple[str, ...] = ()
    capacity: int | None = None
    entrance: float = 0.0
    blind_seconds: float = 180.0
    admit_per_minute: float | None = None


@dataclass(frozen=True)
class Plan:
    """Arrays everywhere refer to a room by its position in `rooms`. Moments are Unix seconds."""

    name: str
    rooms: tuple[Room, ...]
    timezone: str = "UTC"
    bin_seconds: float = 10.0
    doors: tuple[tuple[str, str], ...] = ()
    one_way: tuple[tuple[str, str], ...] = ()
    outside: tuple[str, ...] = ()
    beacon_uuids: tuple[str, ...] = ()
    people_per_beacon: float = 1.0
    party_sizes: tuple[float, ...] = (1.0,)
    tickets: Tickets | None = None
    opening_hours: tuple[time, time] | None = None
    source: str = ""

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def index(self) -> dict[str, int]:
        return {room.id: position for position, room in enumerate(self.rooms)}

    @cached_property
    def wings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(room.wing for room in self.rooms))

    @cached_property
    def entrances(self) -> tuple[int, ...]:
        """Rooms where visits begin and end: all of them when the plan marks none."""
        marked = tuple(position for position, room in enumerate(self.rooms) if room.entrance > 0)
        return marked or tuple(range(len(self.rooms)))

    @cached_property
    def receiver_rooms(self) -> dict[str, int]:
        """The room of each receiver in the galleries."""
        return {name: position for position, room in enumerate(self.rooms) for name in room.receivers}

    @cached_property
    def receivers(self) -> tuple[str, ...]:
        return (*self.receiver_rooms, *self.outside)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each room, the rooms one can walk straight into."""
        reached: list[set[int]] = [set() for _ in self.rooms]
        for origin, target in (*self.doors, *(door[::-1] for door in self.doors), *self.one_way):
            reached[self.index[origin]].add(self.index[target])
        return tuple(tuple(sorted(rooms)) for rooms in reached)

    def hops_from(self, origin: int) -> dict[int, int]:
        """The fewest doors from a room to each room that can be reached from it."""
        hops = {origin: 0}
        waiting = deque([origin])
        while waiting:
            room = waiting.popleft()
            for neighbour in self.neighbours[room]:
                if neighbour not in hops:
                    hops[neighbour] = hops[room] + 1
                    waiting.append(neighbour)
        return hops

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)

    def moment(self, day: date, clock: time = time()) -> float:
        return datetime.combine(day, clock, self.zone).timestamp()

    def day_bounds(self, day: date) -> tuple[float, float]:
        return self.moment(day), self.moment(day + timedelta(days=1))

    def tickets_on(self, day: date) -> Tickets | None:
        return self.tickets

    def slots_on(self, day: date) -> tuple[Slot, ...]:
        tickets = self.tickets_on(day)
        if tickets is None:
            return ()
        starts = (self.moment(day, clock) for clock in tickets.slots)
        return tuple(Slot(start, start + tickets.minutes * 60, tickets) for start in starts)

    def slot_at(self, moment: float) -> Slot | None:
        """The latest slot to have begun that is still running."""
        day = self.local(moment).date()
        slots = (*self.slots_on(day - timedelta(days=1)), *self.slots_on(day))
        return next((slot for slot in reversed(slots) if slot.start <= moment < slot.end), None)

    def hours_on(self, day: date) -> tuple[float, float] | None:
        """Opening and closing time, or None when closed that day or the plan does not say."""
        if slots := self.slots_on(day):
            return slots[0].start, slots[-1].end
        if self.opening_hours is None:
            return None
        return self.moment(day, self.opening_hours[0]), self.moment(day, self.opening_hours[1])
