"""What was sent to a collector and what it confirmed, kept apart from anything that it stores."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

BEACONS, PREFIX = 40, "soak-"
_CLOCK_SLACK_SECONDS = 60.0
"""The collector moves the times of a packet that was long on its way."""


class Row(NamedTuple):
    time: float
    beacon: str
    receiver: str
    rssi: float

    @property
    def key(self) -> tuple[str, str, int]:
        """Leaves out the time, which differs a little each time that a packet is sent again."""
        return self.beacon, self.receiver, round(self.rssi * 100)


class Span(NamedTuple):
    beacon: str
    start: float
    end: float


@dataclass
class Promises:
    sightings: set[tuple[str, str, int]] = field(default_factory=set)
    erased: set[Span] = field(default_factory=set)
    alerts: set[tuple[str, int]] = field(default_factory=set)
    """The id and the level of each acknowledgement."""
    counts: set[tuple[str, float, int]] = field(default_factory=set)
    """The kind, the time and the people of each count."""

    def copy(self) -> "Promises":
        return Promises(**{name: set(kept) for name, kept in vars(self).items()})


class Ledger:
    """`inherited` is what the database held at the start."""

    def __init__(self, inherited: Iterable[Row] = ()) -> None:
        self.inherited = Counter(map(_exact, inherited))
        self.sent: dict[tuple[str, str, int], Row] = {}
        self.asked_to_erase: set[Span] = set()
        self.promised = Promises()
        self.packets = 0
        self._heard: Counter[str] = Counter()

    def new_sighting(self, receiver: str, moment: float) -> Row:
        """No two have the same beacon, receiver and RSSI."""
        strength, beacon = divmod(self._heard[receiver], BEACONS)
        self._heard[receiver] += 1
        row = Row(moment, f"{PREFIX}{beacon}", receiver, -(4000 + strength) / 100)
        self.sent[row.key] = row
        return row

    def faults(self, found: Iterable[Row], promised: Promises | None = None) -> list[str]:
        """What is wrong with these sightings. Give `promised` to judge by an earlier moment."""
        promised = promised or self.promised
        ours, others = [], Counter[tuple[float, str, str, int]]()
        for row in found:
            ours.append(row) if row.beacon.startswith(PREFIX) else others.update([_exact(row)])
        copies = Counter(row.key for row in ours)
        missing = [self.sent[key] for key in promised.sightings - copies.keys()]
        lost = set(missing) - set(_within(self.asked_to_erase, missing))
        wrong = {
            "lost": [*lost, *(self.inherited - others)],
            "doubled": [*(key for key, times in copies.items() if times > 1), *(others - self.inherited)],
            "never sent": [row for row in ours if not self._was_sent(row)],
            "there after their erasure": _within(promised.erased, ours),
        }
        return [f"{len(rows)} sightings are {how}, such as {rows[0]}" for how, rows in wrong.items() if rows]

    def _was_sent(self, row: Row) -> bool:
        sent = self.sent.get(row.key)
        return sent is not None and abs(sent.time - row.time) < _CLOCK_SLACK_SECONDS


def _exact(row: Row) -> tuple[float, str, str, int]:
    return round(row.time, 3), *row.key


def _within(spans: set[Span], rows: list[Row]) -> list[Row]:
    return [
        row
        for beacon, start, end in spans
        for row in rows
        if row.beacon == beacon and start <= row.time < end
    ]
