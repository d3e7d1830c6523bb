"""A museum: its rooms, its doors and its calendar."""

from collections import Counter, deque
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from unicodedata import normalize
from zoneinfo import ZoneInfo

from galleria_floorplans.tickets import Slot, Tickets, Timetable, days_of_season, names_of


def fold(text: str) -> str:
    """The form in which names are compared: case, outer spaces and the coding of letters do not count."""
    return normalize("NFKC", text.strip()).casefold()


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
    formerly: tuple[str, ...] = ()
    exit: bool = False


@dataclass(frozen=True)
class DoorCounter:
    """Its "in" goes from the first room of `door` to the second. Either may be "out"."""

    name: str
    door: tuple[str, str]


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
    closed: tuple[str, ...] = ()
    timetables: tuple[Timetable, ...] = ()
    drawing: str = field(default="", repr=False)
    source: str = field(default="", repr=False)
    counters: tuple[DoorCounter, ...] = ()
    breaks: tuple[tuple[time, time], ...] = ()

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def index(self) -> dict[str, int]:
        return {room.id: position for position, room in enumerate(self.rooms)}

    def id_of(self, room: int) -> str:
        """A negative position is outside."""
        return "out" if room < 0 else self.rooms[room].id

    def name_of(self, room: int | str) -> str:
        """By its position or its id."""
        position = self.index[room] if isinstance(room, str) else room
        return "outside" if position < 0 else self.rooms[position].name

    def why_no_door(self, one: int, other: int) -> str | None:
        """What is wrong with a count between these two, and the remedy. None if a door joins them."""
        low, high = sorted((one, other))
        if low == high:
            return f"{self.id_of(low)!r} is on both sides of the door. Name two rooms, or a room and out."
        if not self.doors and not self.one_way:
            return None
        if low < 0 and high not in self.exits:
            remedy = "Correct the room, or give it an entrance share or exit = true in the plan."
            return f"no door leads from {self.id_of(high)!r} to the outside. {remedy}"
        if low >= 0 and high not in self.neighbours[low] and low not in self.neighbours[high]:
            remedy = "Correct the rooms, or add the door to the plan's doors."
            return f"no door joins {self.id_of(one)!r} and {self.id_of(other)!r}. {remedy}"
        return None

    def find_room(self, text: str) -> int | None:
        """The room with this id, else this former id, else this name, whatever the case."""
        return self._spellings.get(fold(text))

    def find_room_or_out(self, text: str) -> int | None:
        """Either side of a door. Out is -1."""
        return -1 if fold(text) == "out" else self.find_room(text)

    @cached_property
    def _spellings(self) -> dict[str, int]:
        rooms = list(enumerate(self.rooms))
        uses = Counter(fold(room.name) for room in self.rooms)
        return {
            **{fold(room.name): position for position, room in rooms if uses[fold(room.name)] == 1},
            **{fold(former): position for position, room in rooms for former in room.formerly},
            **{fold(room.id): position for position, room in rooms},
        }

    @cached_property
    def wings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(room.wing for room in self.rooms))

    @cached_property
    def entrances(self) -> tuple[int, ...]:
        """The ways in. When the plan marks none, all rooms but those that are only a way out."""
        marked = tuple(position for position, room in enumerate(self.rooms) if room.entrance > 0)
        others = tuple(position for position, room in enumerate(self.rooms) if not room.exit)
        return marked or others or tuple(range(len(self.rooms)))

    @cached_property
    def exits(self) -> tuple[int, ...]:
        """The ways out, which are all the doors to the street: an entrance is one too."""
        return tuple(sorted({*self.entrances, *(at for at, room in enumerate(self.rooms) if room.exit)}))

    @cached_property
    def entrance_shares(self) -> tuple[float, ...]:
        """For each room, the share of visitors who begin there. They sum to 1."""
        weights = {room: self.rooms[room].entrance or 1.0 for room in self.entrances}
        total = sum(weights.values())
        return tuple(weights.get(room, 0.0) / total for room in range(len(self.rooms)))

    @cached_property
    def main_entrance(self) -> int:
        """The entrance with the largest share; the first of them, if several are equal."""
        return max(self.entrances, key=lambda room: self.rooms[room].entrance)

    @cached_property
    def receiver_rooms(self) -> dict[str, int]:
        """The room of each receiver in the galleries."""
        return {name: position for position, room in enumerate(self.rooms) for name in room.receivers}

    @cached_property
    def receivers(self) -> tuple[str, ...]:
        return (*self.receiver_rooms, *self.outside)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each room, the rooms one can walk straight into: all others if the plan lists no doors."""
        if not self.doors and not self.one_way:
            everywhere = tuple(range(len(self.rooms)))
            return tuple(everywhere[:room] + everywhere[room + 1 :] for room in everywhere)
        reached: list[set[int]] = [set() for _ in self.rooms]
        for origin, target in (*self.doors, *(door[::-1] for door in self.doors), *self.one_way):
            reached[self.index[origin]].add(self.index[target])
        return tuple(tuple(sorted(rooms)) for rooms in reached)

    def hops_from(self, origin: int) -> dict[int, int]:
        """The fewest doors from a room to each room that can be reached from it."""
        hops = {origin: 0}
        waiting = deque([origin])
        while waiting and len(hops) < len(self.rooms):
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

    @property
    def usual_timetable(self) -> Timetable:
        return Timetable((), self.tickets, self.opening_hours, self.breaks)

    def timetable_on(self, day: date) -> Timetable | None:
        """None when closed. A date overrules a day of every year, then come weekdays, then seasons.

        No weekday opens a season that is closed. Of two seasons, the shorter holds.
        """
        *dates, weekday = names_of(day)
        for name in (*dates, weekday):
            if name in self.closed or (name == weekday and any(days_of_season(s, day) for s in self.closed)):
                return None
            for timetable in self.timetables:
                if name in timetable.days:
                    return timetable
        return self.season_on(day) or self.usual_timetable

    def season_on(self, day: date) -> Timetable | None:
        seasons = {
            length: timetable
            for timetable in reversed(self.timetables)
            for name in timetable.days
            if (length := days_of_season(name, day))
        }
        return seasons[min(seasons)] if seasons else None

    def is_closed(self, day: date) -> bool:
        return self.timetable_on(day) is None

    def tickets_on(self, day: date) -> Tickets | None:
        """None on a day of open admission, and on a closed one."""
        timetable = self.timetable_on(day)
        return timetable.tickets if timetable else None

    def slots_on(self, day: date) -> tuple[Slot, ...]:
        """The slots of the opening that begins on this day, with those past midnight."""
        if (slots := self._slots_by_day.get(day)) is None:
            slots = self._slots_by_day[day] = self._find_slots(day)
        return slots

    @cached_property
    def _slots_by_day(self) -> dict[date, tuple[Slot, ...]]:
        """They are asked for once for every visit and every minute."""
        return {}

    def _find_slots(self, day: date) -> tuple[Slot, ...]:
        tickets = self.tickets_on(day)
        if tickets is None:
            return ()
        # Sorted, since a time that the clocks skip in spring falls an hour later.
        starts = sorted(self.moment(day + timedelta(days=later), clock) for later, clock in tickets.starts)
        return tuple(Slot(start, start + tickets.minutes * 60, tickets) for start in starts)

    def slots_starting_on(self, day: date) -> tuple[Slot, ...]:
        """The slots that start between this day's two midnights, whichever opening they belong to."""
        midnight, end = self.day_bounds(day)
        slots = (*self.slots_on(day - timedelta(days=1)), *self.slots_on(day))
        return tuple(slot for slot in slots if midnight <= slot.start < end)

    def slot_at(self, moment: float) -> Slot | None:
        """The latest slot to have begun that is still running."""
        day = self.local(moment).date()
        slots = (*self.slots_on(day - timedelta(days=1)), *self.slots_on(day))
        return next((slot for slot in reversed(slots) if slot.start <= moment < slot.end), None)

    def hours_on(self, day: date) -> tuple[float, float] | None:
        """The first opening and the last closing, or None when closed that day or the plan does not say."""
        periods = self.open_periods_on(day)
        return (periods[0][0], periods[-1][1]) if periods else None

    def open_periods_on(self, day: date) -> tuple[tuple[float, float], ...]:
        """`hours_on` without the breaks, such as for lunch. A day of slots is one period."""
        if slots := self.slots_on(day):
            return ((slots[0].start, slots[-1].end),)

        def moment(minute: int) -> float:
            later, minute = divmod(minute, 24 * 60)
            return self.moment(day + timedelta(days=later), time(*divmod(minute, 60)))

        timetable = self.timetable_on(day)
        periods = timetable.open_periods if timetable else ()
        return tuple((moment(opens), moment(closes)) for opens, closes in periods)

    def opening_day(self, moment: float) -> date:
        """The day to ask `hours_on` about: yesterday until a night's opening ends, else today."""
        today = self.local(moment).date()
        yesterday = today - timedelta(days=1)
        hours = self.hours_on(yesterday)
        return yesterday if hours and moment < hours[1] else today
