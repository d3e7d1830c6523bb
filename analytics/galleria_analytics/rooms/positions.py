"""Where the live tracker has each beacon."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from galleria_analytics.arrays import Floats, Ints

State = Literal["inside", "waiting", "left", "lost", "still"]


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
