"""Simulated visitors, and what each of them remembers."""

from dataclasses import dataclass, fields

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats, Ints

_MAX_CELLS = 6_000_000
_NOTHING_LEFT_SECONDS = 1e6


@dataclass(frozen=True, eq=False)
class Entries:
    """Visits to be walked: when each begins, in which room, and when its time is up (infinite: never)."""

    time: Floats
    entrance: Ints
    leave_by: Floats

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: Ints | Bools | slice) -> "Entries":
        return Entries(self.time[rows], self.entrance[rows], self.leave_by[rows])


@dataclass(eq=False)
class Walkers:
    """One entry a visitor. The current stay began at `since` and is known to last `waited` at least."""

    entered: Floats
    entrance: Ints
    leave_by: Floats
    room: Ints
    previous: Ints
    since: Floats
    waited: Floats
    spent: Floats
    """Seconds[visitor, room] over the stays before the current one."""
    rooms_seen: Ints
    seen_key: Ints
    """A hash of the set of rooms entered, the current one included."""
    pace: Floats
    """A normal score: above 0 for one who lingers."""
    pace_doubt: Floats
    """Its standard deviation, until it has been drawn."""

    @classmethod
    def entering(cls, entries: Entries, room_count: int) -> "Walkers":
        count = len(entries)
        room = entries.entrance.astype(np.intp)
        return cls(
            entered=entries.time.astype(np.float64),
            entrance=room.copy(),
            leave_by=entries.leave_by.astype(np.float64),
            room=room,
            previous=np.full(count, OUT, dtype=np.intp),
            since=entries.time.astype(np.float64),
            waited=np.zeros(count),
            spent=np.zeros((count, room_count), dtype=np.float32),
            rooms_seen=np.ones(count, dtype=np.intp),
            seen_key=_room_key(room),
            pace=np.zeros(count),
            pace_doubt=np.ones(count),
        )

    @classmethod
    def joined(cls, *parts: "Walkers") -> "Walkers":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.room)

    def take(self, rows: Ints) -> "Walkers":
        return Walkers(*(getattr(self, field.name)[rows] for field in fields(self)))

    def move(self, who: Ints, seconds: Floats, target: Ints) -> None:
        """End the current stay of `who` after `seconds`, and begin one in the room `target`."""
        room = self.room[who]
        self.spent[who, room] += seconds
        self._note_seen(who, target)
        self.previous[who], self.room[who] = room, target
        self.since[who] += seconds
        self.waited[who] = 0

    def give_up_on(self, who: Ints, room: int) -> None:
        """Count a room that cannot be reached as done with, so that nobody goes on looking for it."""
        self._note_seen(who, np.full(len(who), room))
        self.spent[who, room] = _NOTHING_LEFT_SECONDS

    def _note_seen(self, who: Ints, room: Ints) -> None:
        new = self.spent[who, room] == 0
        self.rooms_seen[who] += new
        self.seen_key[who] += _room_key(room) * new


def batches(count: int, room_count: int) -> list[slice]:
    """Groups of walkers small enough that their memory of rooms stays at a few tens of megabytes."""
    size = max(1, min(50_000, _MAX_CELLS // room_count))
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def _room_key(room: Ints) -> Ints:
    """Well-mixed 64-bit numbers, whose wrapping sum tells one set of rooms from another."""
    key = (room.astype(np.int64) + 1) * 0x2545F4914F6CDD1D
    mixed: Ints = (key ^ (key >> 29)) * 0x3C79AC492BA7B653
    return mixed ^ (mixed >> 32)
