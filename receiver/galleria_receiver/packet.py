"""The packet a receiver posts and the collector's reply: their form, their signature and their limits."""

import hashlib
import hmac
import json
import math
import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

ROUTE = "/v1/packets"
RECEIVER_HEADER = "Galleria-Receiver"
SIGNATURE_HEADER = "Galleria-Signature"

PACKET_SECONDS = 5.0
MAX_BODY_BYTES = 1 << 20
MAX_REPLY_BYTES = 1 << 16
MAX_SIGHTINGS = 10_000
MAX_ID_LENGTH = 128
MAX_BEACON_LENGTH = 128
MAX_NESTING = 8

LOW_BATTERY_MILLIVOLTS = 2_500
LOW_BATTERY_PERCENT = 20
HOT_CELSIUS = 80

Sighting = tuple[str, float, float]
"""Beacon, RSSI in dBm, Unix seconds."""


@dataclass(frozen=True)
class Reply:
    """The collector's signed answer to a packet. None stands for what the collector did not say."""

    beacon_uuids: tuple[str, ...] | None = None
    time: float | None = None


def is_percent(battery: float) -> bool:
    """A battery's level is in millivolts, or up to 100 in percent: no beacon runs on a tenth of a volt."""
    return battery <= 100


def battery_is_low(battery: int) -> bool:
    return battery < (LOW_BATTERY_PERCENT if is_percent(battery) else LOW_BATTERY_MILLIVOLTS)


def battery_units(battery: int | None) -> tuple[int | None, int | None]:
    """Millivolts and percent, of which a beacon tells at most one."""
    return (None, battery) if battery is not None and is_percent(battery) else (battery, None)


def battery_text(millivolts: int | None, percent: int | None) -> str:
    if millivolts is not None:
        return f"{millivolts / 1000:.2f} V"
    return "-" if percent is None else f"{percent}%"


def sign(key: str, body: bytes) -> str:
    """The hex HMAC-SHA256 of the body under the UTF-8 bytes of the key."""
    return hmac.new(key.encode(), body, hashlib.sha256).hexdigest()


def verify(key: str, body: bytes, signature: str | None) -> bool:
    if not signature or not signature.isascii():
        return False
    return hmac.compare_digest(sign(key, body), signature.strip().lower())


def headers(receiver: str, key: str, body: bytes) -> dict[str, str]:
    return {RECEIVER_HEADER: receiver, SIGNATURE_HEADER: sign(key, body), "Content-Type": "application/json"}


def packet_ids() -> Iterator[str]:
    """Ids that never repeat, even on a fresh card: something random per start, and a counter."""
    start = secrets.token_hex(8)
    return (f"{start}-{number}" for number in count())


def build_body(
    packet_id: str,
    sent: float,
    sightings: Iterable[Sighting] = (),
    *,
    batteries: Mapping[str, int] | None = None,
    health: Mapping[str, object] | None = None,
    times_unknown: bool = False,
    probe: bool = False,
) -> bytes:
    """`sent` and the sightings' times share one clock. Extras that say nothing are left out."""
    rows = [(beacon, rssi, round(moment, 3)) for beacon, rssi, moment in sightings]
    levels = (batteries or {}).items()
    extras = {
        # Apart, because an older collector would take a percentage for a flat battery's millivolts.
        "batteries": {beacon: level for beacon, level in levels if not is_percent(level)},
        "battery_percent": {beacon: level for beacon, level in levels if is_percent(level)},
        "health": health,
        "times_unknown": times_unknown,
        "probe": probe,
    }
    required = {"id": packet_id, "sent": round(sent, 3), "sightings": rows}
    return _encode(required | {name: value for name, value in extras.items() if value})


def build_reply(packet_id: str, beacon_uuids: Iterable[str], time: float) -> bytes:
    return _encode({"stored": packet_id, "beacon_uuids": list(beacon_uuids), "time": round(time, 3)})


def check_reply(key: str, packet_id: str, body: bytes, signature: str | None) -> Reply | None:
    """None unless the body is signed and names this packet: a guest network's login page answers 200 too."""
    if not verify(key, body, signature):
        return None
    try:
        said = json.loads(body, parse_int=float)
    except (ValueError, RecursionError):
        return None
    if not isinstance(said, dict) or said.get("stored") != packet_id:
        return None
    uuids, time = said.get("beacon_uuids"), said.get("time")
    listed = isinstance(uuids, list) and all(isinstance(uuid, str) for uuid in uuids)
    return Reply(
        beacon_uuids=tuple(said["beacon_uuids"]) if listed else None,
        time=time if isinstance(time, float) and math.isfinite(time) else None,
    )


def beacon_families(beacon_uuids: Iterable[str]) -> frozenset[str]:
    """What a museum's beacon names may begin with, for `is_ours`.

    An Eddystone namespace is listed as its 20 hex digits, or derived from a UUID by dropping bytes 5 to 10.
    """
    families = set()
    for uuid in beacon_uuids:
        families.add(uuid.lower())
        digits = uuid.lower().replace("-", "")
        if len(digits) == 32:
            families.add("-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:])))
            families.add(digits[:8] + digits[20:])
    return frozenset(families)


def is_ours(beacon: str, families: Collection[str]) -> bool:
    """A museum that lists no UUIDs keeps every beacon."""
    return not families or beacon.partition(":")[0].lower() in families


def _encode(message: Mapping[str, Any]) -> bytes:
    return json.dumps(message, separators=(",", ":"), allow_nan=False).encode()
