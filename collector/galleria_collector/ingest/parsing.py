"""Reading a packet whose signature is good but whose contents may be anything."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress
from typing import Any

import numpy as np

from galleria_analytics.arrays import Bools
from galleria_analytics.records import Sightings
from galleria_collector.errors import ApiError
from galleria_receiver.packet import MAX_BEACON_LENGTH, MAX_ID_LENGTH, MAX_NESTING, MAX_SIGHTINGS, is_ours

OFFSET_SECONDS = 2.0
"""A smaller difference between the two clocks is taken for the packet's time on the way."""
AHEAD_SECONDS = 60.0
"""How far after `sent` a sighting may claim to be."""

_FAR = 1e12
_MOST_BRACKETS = 4 * MAX_SIGHTINGS
_BEACON = re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{{1,{MAX_BEACON_LENGTH}}}")
_HEALTH_KEYS = 32
_HEALTH_TEXT = 200


@dataclass
class Packet:
    """Times are on the collector's clock, except `sent`, and those of a packet with `times_unknown`."""

    receiver: str
    id: str
    sent: float
    received: float
    beacons: list[str] = field(default_factory=list)
    rssi: list[float] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    rejected: int = 0
    health: dict[str, Any] | None = None
    batteries: dict[str, int] = field(default_factory=dict)
    times_unknown: bool = False
    probe: bool = False

    def __len__(self) -> int:
        return len(self.times)

    @property
    def delay(self) -> float:
        """From its newest sighting to its reception."""
        return self.received - max(self.times, default=self.received)


def parse_packet(
    body: bytes, receiver: str, received: float, families: Collection[str] = (), slack: float = OFFSET_SECONDS
) -> Packet:
    """Leaves out bad sightings, which it counts, and other people's beacons, which it does not."""
    said = _envelope(body)
    packet = Packet(receiver, said["id"], said["sent"], received)
    packet.probe = said.get("probe") is True
    packet.times_unknown = said.get("times_unknown") is True
    packet.health = _health(said.get("health"))
    packet.batteries = _batteries(said.get("batteries"), families)
    if packet.times_unknown:
        _keep_sightings(packet, said["sightings"], families, 0.0, (-_FAR, _FAR))
    else:
        shift = received - packet.sent if abs(received - packet.sent) > slack else 0.0
        _keep_sightings(packet, said["sightings"], families, shift, (-shift, packet.sent + AHEAD_SECONDS))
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


def _envelope(body: bytes) -> dict[str, Any]:
    too_many = ApiError(413, f"A packet may hold at most {MAX_SIGHTINGS:,} sightings. Split it.")
    if body.count(b"[") + body.count(b"{") > _MOST_BRACKETS:
        raise too_many
    try:
        # As floats, numbers of any length parse quickly, and one type check covers them all.
        said = json.loads(body, parse_int=float)
    except RecursionError:
        raise _too_deep() from None
    except ValueError:
        raise ApiError(400, "The packet is not JSON in UTF-8.") from None
    if not isinstance(said, dict):
        raise ApiError(400, "A packet is a JSON object with id, sent and sightings.")
    if not (isinstance(said.get("id"), str) and 0 < len(said["id"]) <= MAX_ID_LENGTH):
        raise ApiError(400, f"A packet's id must be text of 1 to {MAX_ID_LENGTH} characters.")
    if not (type(said.get("sent")) is float and abs(said["sent"]) < _FAR):
        raise ApiError(400, "A packet's sent must be a time in Unix seconds.")
    if not isinstance(said.get("sightings"), list):
        raise ApiError(400, "A packet's sightings must be a list, which may be empty.")
    if len(said["sightings"]) > MAX_SIGHTINGS:
        raise too_many
    _check_nesting([value for key, value in said.items() if key != "sightings"], 2)
    return said


def _keep_sightings(
    packet: Packet, rows: list[Any], families: Collection[str], shift: float, bounds: tuple[float, float]
) -> None:
    earliest, latest = bounds
    well_named = _BEACON.fullmatch
    for row in rows:
        if type(row) is list and len(row) == 3:
            beacon, rssi, moment = row
            # Bluetooth stacks report a missing reading as -127, 0 or 127.
            if (
                type(rssi) is float
                and type(moment) is float
                and type(beacon) is str
                and -127 < rssi < 0
                and earliest < moment <= latest
                and ((beacon.isprintable() and 0 < len(beacon) <= MAX_BEACON_LENGTH) or well_named(beacon))
            ):
                if not families or is_ours(beacon, families):
                    packet.beacons.append(beacon)
                    packet.rssi.append(rssi)
                    packet.times.append(moment + shift)
                continue
        _check_nesting([row], 3)
        packet.rejected += 1


def _check_nesting(values: list[Any], depth: int) -> None:
    """`values` lie at that depth of the packet, whose outer object is at depth 1."""
    while containers := [value for value in values if isinstance(value, list | dict)]:
        if depth > MAX_NESTING:
            raise _too_deep()
        values = [item for box in containers for item in (box.values() if isinstance(box, dict) else box)]
        depth += 1


def _too_deep() -> ApiError:
    return ApiError(400, f"A packet may be nested at most {MAX_NESTING} deep.")


def _health(said: object) -> dict[str, Any] | None:
    """Plain values under any name, so that a newer receiver can report more."""
    if not isinstance(said, dict):
        return None
    health: dict[str, Any] = {}
    for key, value in list(said.items())[:_HEALTH_KEYS]:
        if not (key.isidentifier() and len(key) <= 40):
            continue
        if isinstance(value, str):
            health[key] = "".join(char if char.isprintable() else " " for char in value[:_HEALTH_TEXT])
        elif isinstance(value, float) and abs(value) < _FAR:
            health[key] = int(value) if value.is_integer() else value
        elif value is None or isinstance(value, bool):
            health[key] = value
    return health


def _batteries(said: object, families: Collection[str]) -> dict[str, int]:
    if not isinstance(said, dict):
        return {}
    return {
        beacon: int(level)
        for beacon, level in list(said.items())[:MAX_SIGHTINGS]
        if type(level) is float
        and 0 < level < 65_536
        and _BEACON.fullmatch(beacon)
        and is_ours(beacon, families)
    }
