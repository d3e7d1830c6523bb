"""Reading a packet whose signature is good but whose contents may be anything."""

from collections.abc import Collection, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import chain, compress
from typing import Any

import numpy as np

from galleria_analytics.arrays import Bools
from galleria_analytics.records import Sightings
from galleria_collector.ingest.envelope import STRONGEST, WEAKEST, check_nesting, open_envelope
from galleria_collector.ingest.extras import FAR, ReceiverHealth, is_name, read_batteries, read_health
from galleria_receiver.packet import is_ours

OFFSET_SECONDS = 2.0
"""A smaller difference between the two clocks is taken for the packet's time on the way."""
AHEAD_SECONDS = 60.0
"""How far after `sent` a sighting may claim to be."""


@dataclass
class Packet:
    """Times are on the collector's clock, except `sent`, and those of a packet with `times_unknown`."""

    receiver: str
    id: str
    sent: float
    received: float
    beacons: Sequence[str] = ()
    rssi: Sequence[float] = ()
    times: Sequence[float] = ()
    rejected: int = 0
    health: ReceiverHealth | None = None
    batteries: dict[str, int] = field(default_factory=dict)
    times_unknown: bool = False
    probe: bool = False
    arrived: float = 0.0
    """`received`, on the monotonic clock."""

    def __len__(self) -> int:
        return len(self.times)

    @property
    def delay(self) -> float:
        """From its newest sighting to its reception."""
        return self.received - max(self.times, default=self.received)

    def shifted(self, seconds: float) -> "Packet":
        """As if the collector's clock had been so much later when it came."""
        return replace(self, received=self.received + seconds, times=[at + seconds for at in self.times])


def parse_packet(
    body: bytes,
    receiver: str,
    received: float,
    families: Collection[str] = (),
    slack: float = OFFSET_SECONDS,
    known: Set[str] = frozenset(),
) -> Packet:
    """Leaves out bad sightings, which it counts, and other people's beacons, which it does not.

    `known` holds names that have passed before, and need no second look.
    """
    said, well_formed = open_envelope(body)
    packet = Packet(receiver, said["id"], said["sent"], received)
    packet.probe = said.get("probe") is True
    packet.times_unknown = said.get("times_unknown") is True
    packet.health = read_health(said.get("health"))
    packet.batteries = read_batteries(said.get("batteries"), said.get("battery_percent"), families)
    shift = received - packet.sent
    if packet.times_unknown or abs(shift) <= slack:
        shift = 0.0
    bounds = (-FAR, FAR) if packet.times_unknown else (-shift, packet.sent + AHEAD_SECONDS)
    rows = said["sightings"]
    if not (rows and well_formed and _keep_all(packet, rows, families, known, bounds)):
        _keep_the_good(packet, rows, families, bounds)
    if shift:
        packet.times = [moment + shift for moment in packet.times]
    return packet


def as_sightings(packets: Sequence[Packet]) -> Sightings:
    names = list(chain.from_iterable(packet.beacons for packet in packets))
    beacons = {name: code for code, name in enumerate(dict.fromkeys(names))}
    receivers = {name: code for code, name in enumerate(dict.fromkeys(packet.receiver for packet in packets))}
    heard_by = np.array([receivers[packet.receiver] for packet in packets], dtype=np.int32)
    return Sightings(
        time=np.fromiter(chain.from_iterable(packet.times for packet in packets), np.float64, len(names)),
        beacon=np.fromiter(map(beacons.__getitem__, names), np.int32, len(names)),
        receiver=np.repeat(heard_by, np.array([len(packet) for packet in packets], dtype=np.intp)),
        rssi=np.fromiter(chain.from_iterable(packet.rssi for packet in packets), np.float32, len(names)),
        beacons=tuple(beacons),
        receivers=tuple(receivers),
    )


def only_beacons(sightings: Sightings, wanted: Bools) -> Sightings:
    """`wanted` has one entry a name. Of the other beacons, not even the names remain."""
    kept = sightings.select(wanted[sightings.beacon])
    names = tuple(compress(sightings.beacons, wanted))
    return replace(kept, beacon=(np.cumsum(wanted) - 1)[kept.beacon], beacons=names)


def _keep_all(
    packet: Packet, rows: list[Any], families: Collection[str], known: Set[str], bounds: tuple[float, float]
) -> bool:
    """The usual case, for rows of the right form: checked a column at a time."""
    beacons, rssi, times = zip(*rows, strict=True)
    if not (bounds[0] < min(times) and max(times) <= bounds[1]):
        return False
    if not all(is_name(name) and is_ours(name, families) for name in set(beacons) - known):
        return False
    packet.beacons, packet.rssi, packet.times = beacons, rssi, times
    return True


def _keep_the_good(
    packet: Packet, rows: list[Any], families: Collection[str], bounds: tuple[float, float]
) -> None:
    good, bad = [], []
    for row in rows:
        if not _is_good(row, bounds):
            bad.append(row)
        elif is_ours(row[0], families):
            good.append(row)
    check_nesting(bad, 3)
    packet.rejected = len(bad)
    if good:
        packet.beacons, packet.rssi, packet.times = zip(*good, strict=True)


def _is_good(row: Any, bounds: tuple[float, float]) -> bool:
    if type(row) not in (list, tuple) or len(row) != 3:
        return False
    beacon, rssi, moment = row
    if not (type(beacon) is str and type(rssi) is float and type(moment) is float):
        return False
    return WEAKEST < rssi < STRONGEST and bounds[0] < moment <= bounds[1] and is_name(beacon) is not None
