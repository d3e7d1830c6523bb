"""The payloads of iBeacon, AltBeacon and Eddystone, as bleak hands them over."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from galleria_receiver.packet import is_percent

APPLE = 0x004C
EDDYSTONE = "0000feaa-0000-1000-8000-00805f9b34fb"

BlueZProperties = dict[str, Any]
"""What BlueZ says of a device or an adapter, unchecked. Any key may be absent."""


class Advert(NamedTuple):
    """What one payload, or all the payloads of a device, said."""

    whole: bool
    """False when it is empty or cut short, which is no proof that the radio works."""
    beacons: tuple[str, ...] = ()
    battery: int | None = None
    """In millivolts or percent, as `is_percent` tells."""


BROKEN = Advert(whole=False)
OTHER = Advert(whole=True)


def parse_advert(manufacturer_data: Mapping[int, bytes], service_data: Mapping[str, bytes]) -> Advert:
    parts = [_manufacturer(company, payload) for company, payload in manufacturer_data.items()]
    for service, payload in service_data.items():
        parts.append(_eddystone(payload) if service == EDDYSTONE else OTHER if payload else BROKEN)
    if len(parts) == 1:
        return parts[0]
    return Advert(
        whole=any(part.whole for part in parts),
        beacons=tuple(dict.fromkeys(beacon for part in parts for beacon in part.beacons)),
        battery=max((part.battery for part in parts if part.battery), default=None),
    )


# A beacon repeats the same bytes all day.
@lru_cache(maxsize=1024)
def _manufacturer(company: int, payload: bytes) -> Advert:
    if company == APPLE and payload.startswith(b"\x02\x15"):
        length, extra = 23, payload[23:]
    elif payload.startswith(b"\xbe\xac"):
        length, extra = 24, b""
    else:
        return OTHER if len(payload) >= 2 else BROKEN
    if len(payload) != length + len(extra[:1]):
        return OTHER if len(payload) > length else BROKEN
    # Some makes add the battery in percent. Others fill that byte with 0 or 255, which say nothing.
    battery = extra[0] if extra and 0 < extra[0] <= 100 else None
    digits = payload[2:18].hex()
    uuid = "-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]))
    name = f"{uuid}:{int.from_bytes(payload[18:20])}:{int.from_bytes(payload[20:22])}"
    return Advert(True, (name,), battery)


def _eddystone(payload: bytes) -> Advert:
    if payload.startswith(b"\x00"):
        if len(payload) not in (18, 20):
            return BROKEN
        return Advert(True, (f"{payload[2:12].hex()}:{payload[12:18].hex()}",))
    if payload.startswith(b"\x20\x00"):
        if len(payload) != 14:
            return BROKEN
        millivolts = int.from_bytes(payload[2:4])
        return Advert(True, battery=None if is_percent(millivolts) else millivolts)
    return OTHER if len(payload) >= 2 else BROKEN
