"""Where the live tracker has each beacon."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.rooms.cutting import LOST_SECONDS, Cutter
from galleria_analytics.rooms.roster import Roster

State = Literal["inside", "waiting", "left", "lost", "still"]

DOWN_GRACE_SECONDS = 15 * 60.0
"""Silence says little while a room's receivers are down, so its beacons stay counted for this long."""
BACK_IN_TRAY_SECONDS = 30 * 60.0
"""So long after its visit, a beacon in the tray is waiting for the next."""
_STATES = np.array(get_args(State), dtype=object)
_INSIDE, _WAITING, _LEFT, _LOST, _STILL = range(len(_STATES))


class Position(NamedTuple):
    """`room` is the last one for a beacon that is lost, and OUT for one that is waiting or has left.

    `since` is when it came to this room or state; `entered` when its latest visit began, NaN if waiting.
    """

    beacon: str
    state: State
    room: int
    since: float
    entered: float
    last_heard: float


@dataclass(frozen=True, eq=False)
class Positions:
    """The fields of Position as columns. Iterating gives a Position for each beacon."""

    beacon: tuple[str, ...]
    state: tuple[State, ...]
    room: Ints
    since: Floats
    entered: Floats
    last_heard: Floats

    @classmethod
    def from_rows(cls, rows: Sequence[Position]) -> "Positions":
        beacon, state, room, *times = zip(*rows, strict=True) if rows else ((),) * 6
        return cls(beacon, state, np.array(room, dtype=np.intp), *np.array(times, dtype=np.float64))

    def __len__(self) -> int:
        return len(self.beacon)

    def __iter__(self) -> Iterator[Position]:
        numbers = (column.tolist() for column in (self.room, self.since, self.entered, self.last_heard))
        return map(Position, self.beacon, self.state, *numbers)


def positions_of(
    roster: Roster, slots: Ints, now: float, cutter: Cutter, deaf: Set[int], patience: Floats
) -> Positions:
    """`deaf` holds the rooms whose receivers are all down, and `patience` each room's for a silence."""
    trail, last_heard = roster.outlines.take(slots), roster.last_heard[slots]
    room, silence = trail["state"], now - trail["end"]
    outside, unheard = room == cutter.out, np.isin(room, list(deaf))
    present = (silence <= patience[room]) | (unheard & (silence < DOWN_GRACE_SECONDS))
    gone = (np.isin(room, list(cutter.exits)) & ~unheard) | (silence >= LOST_SECONDS)
    # The first that holds gives the state, and since when.
    cases = [
        (outside & (now - trail["left"] < BACK_IN_TRAY_SECONDS), _LEFT, trail["left"]),
        (outside, _WAITING, trail["start"]),
        (present & (last_heard >= trail["still_at"]), _STILL, trail["start"]),
        (present, _INSIDE, trail["start"]),
        (gone, _LEFT, last_heard),
    ]
    state, since = np.full(len(slots), _LOST), last_heard
    for holds, code, moment in reversed(cases):
        state, since = np.where(holds, code, state), np.where(holds, moment, since)
    return Positions(
        tuple(map(roster.names.__getitem__, slots.tolist())),
        tuple(_STATES[state].tolist()),
        np.where((state == _LEFT) | (state == _WAITING), OUT, room),
        since,
        np.where(state == _WAITING, np.nan, trail["entered"]),
        last_heard,
    )
