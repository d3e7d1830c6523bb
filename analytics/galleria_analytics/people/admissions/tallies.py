"""People admitted, as a gate, the desk or a booking system gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

CountSource = Literal["bookings", "gate counts", "typed count"]


@dataclass(frozen=True)
class GateCount:
    """People admitted since the count before, up to `time`. `entrance` is any name for the gate."""

    time: float
    entrance: str
    visitors: int


@dataclass(frozen=True)
class Tally:
    """People admitted after `start`, up to `end`."""

    start: float
    end: float
    people: float
    source: CountSource
    who: str = ""
    by_gate: Mapping[str, int] = field(default_factory=dict)
