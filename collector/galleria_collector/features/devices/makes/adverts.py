"""Hands what gateways relay to the receiver's own decoder, so that all name a beacon alike."""

from galleria_collector.features.devices.makes.values import number
from galleria_receiver.radio.adverts import APPLE, EDDYSTONE, OTHER, Advert, parse_advert

_MANUFACTURER_DATA, _SERVICE_DATA = 0xFF, 0x16
_EDDYSTONE_ID = b"\xaa\xfe"
_LONGEST_HEX = 2 * 1650
"""Of an extended advert."""


def whole_advert(digits: object) -> Advert:
    """From hex: a row of parts, each a length, a type and its data."""
    rest, makers, services = _bytes(digits), {}, {}
    while len(rest) > 1 and rest[0]:
        kind, data, rest = rest[1], rest[2 : rest[0] + 1], rest[rest[0] + 1 :]
        if kind == _MANUFACTURER_DATA:
            makers[int.from_bytes(data[:2], "little")] = data[2:]
        elif kind == _SERVICE_DATA and data.startswith(_EDDYSTONE_ID):
            services[EDDYSTONE] = data[2:]
    return parse_advert(makers, services)


def manufacturer_data(digits: object) -> Advert:
    """From hex that begins with the company's number."""
    data = _bytes(digits)
    return parse_advert({int.from_bytes(data[:2], "little"): data[2:]}, {})


def eddystone(digits: object) -> Advert:
    return parse_advert({}, {EDDYSTONE: _bytes(digits)})


def ibeacon(uuid: object, major: object, minor: object) -> Advert:
    """From the fields of a gateway that has taken the advert apart."""
    identity = _bytes(uuid.replace("-", "")) if isinstance(uuid, str) else b""
    if len(identity) != 16:
        return OTHER
    for part in (number(major), number(minor)):
        if part is None or not (part.is_integer() and 0 <= part <= 0xFFFF):
            return OTHER
        identity += int(part).to_bytes(2)
    return parse_advert({APPLE: b"\x02\x15" + identity + b"\x00"}, {})


def with_battery(advert: Advert, millivolts: float | None = None, percent: float | None = None) -> Advert:
    """A level of 0, or one that no battery has, means that the gateway does not know."""
    if millivolts is not None and 1000 <= millivolts <= 10_000:
        return Advert(advert.whole, advert.beacons, round(millivolts))
    if percent is not None and 1 <= percent <= 100:
        return Advert(advert.whole, advert.beacons, round(percent))
    return advert


def _bytes(digits: object) -> bytes:
    try:
        return bytes.fromhex(digits) if isinstance(digits, str) and len(digits) <= _LONGEST_HEX else b""
    except ValueError:
        return b""
