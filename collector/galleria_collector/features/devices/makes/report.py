"""What one message says, whatever its make. Times are Unix seconds on the device's own clock."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from galleria_collector.ingest.envelope import STRONGEST, WEAKEST
from galleria_collector.ingest.extras import ReceiverHealth
from galleria_floorplans import GalleriaError
from galleria_receiver.radio.adverts import Advert

_ESPRESENSE_NODES = "e5ca1ade-f007-ba11-0000-000000000000:"
"""ESPresense nodes advertise as beacons, and every make of gateway hears them."""


class Unreadable(GalleriaError):
    """Its words never quote the message, which may hold a stranger's address or a secret.

    The device is told in English. `message` is marked with `to_tr`, so that each desk reads it in its own.
    """

    def __init__(self, message: str, **values: object) -> None:
        super().__init__(message.format_map(values))
        self.message, self.values = message, values


class Sighting(NamedTuple):
    beacon: str
    rssi: float
    time: float | None = None
    battery: int | None = None


@dataclass
class GatewayReport:
    """Of all that is not a beacon, only the number remains, in `adverts`.

    `stamp` is the newest time in the message. With `stamped_when_sent`, it is the moment of sending.
    `serial` tells a message with no times from a repeat of it. `adverts_ever` changes while the radio hears.
    """

    make: str
    sightings: list[Sighting] = field(default_factory=list)
    adverts: int = 0
    rejected: int = 0
    without_level: int = 0
    stamp: float | None = None
    stamped_when_sent: bool = False
    serial: float | None = None
    adverts_ever: float | None = None
    health: ReceiverHealth = field(default_factory=dict)
    offline: bool = False

    def add(self, advert: Advert, rssi: float | None, time: float | None = None) -> None:
        _, beacons, battery = advert
        self.adverts += 1
        self.without_level += rssi is None
        self.saw_time(time)
        for beacon in beacons:
            if rssi is None or not WEAKEST < rssi < STRONGEST:
                self.rejected += 1
            elif not beacon.startswith(_ESPRESENSE_NODES):
                self.sightings.append(Sighting(beacon, rssi, time, battery))

    def saw_time(self, time: float | None) -> None:
        if time is not None and (self.stamp is None or time > self.stamp):
            self.stamp = time


class Interval(NamedTuple):
    """The people who crossed one line of a counter. With `totals`, all since the counter last started."""

    start: float | None
    end: float
    went_in: int
    went_out: int
    line: str = ""
    line_name: str = ""
    totals: bool = False


@dataclass
class CounterReport:
    """A maker's test message has no intervals."""

    make: str
    intervals: list[Interval]

    @classmethod
    def of(cls, make: str, intervals: Iterable[Interval], repeats: bool = True) -> "CounterReport":
        """Oldest first. Counts of one period and line add up. With `repeats`, an exact copy counts once."""
        periods: dict[Interval, Interval] = {}
        for each in dict.fromkeys(intervals) if repeats else intervals:
            period = each._replace(went_in=0, went_out=0)
            before = period if each.totals else periods.get(period, period)
            periods[period] = each._replace(
                went_in=before.went_in + each.went_in, went_out=before.went_out + each.went_out
            )
        return cls(make, sorted(periods.values(), key=lambda each: (each.end, each.line)))


Report = GatewayReport | CounterReport
