"""One beacon under the many spellings of its MAC address or UUID."""

import re
from collections.abc import Iterable

from galleria_analytics.files.cells import IBEACON, beacon_name

_MAC = re.compile(r"(?:0x)?((?:[0-9a-f]{2}[-:._ ]?){5}[0-9a-f]{2})")
_UUID = r"(?:urn:uuid:|0x)?\{?([0-9a-f]{8}(?:[- ]?[0-9a-f]{4}){3}[- ]?[0-9a-f]{12})\}?"
_BEACON = re.compile(rf"(?:ibeacon[:_ ])?{_UUID}(?:[-:_/,; ](\d{{1,5}})[-:_/,; ](\d{{1,5}}))?")
_AS_RECEIVERS_WRITE = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}(?::(?:0|[1-9][0-9]{0,4})){2}")


def identity(name: str) -> str:
    """The same for every spelling of an address. Any other name is its own identity."""
    if _AS_RECEIVERS_WRITE.fullmatch(name):
        return name
    if mac := _MAC.fullmatch(name.lower()):
        return re.sub("[^0-9a-f]", "", mac[1])
    if found := _BEACON.fullmatch(name.lower()):
        digits = re.sub("[- ]", "", found[1])
        uuid = "-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]))
        return f"{uuid}:{int(found[2])}:{int(found[3])}" if found[2] else uuid
    return name


def is_uuid(name: str) -> bool:
    return bool(re.fullmatch(_UUID, name.strip().lower()))


class BeaconNames:
    """A beacon keeps the spelling under which it is `known`, or else the first that is read.

    A new iBeacon is written as the receivers write it. Two spellings that are both known stay two beacons.
    """

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._known = dict.fromkeys(known)
        self._spellings = {identity(name): name for name in reversed(self._known)}

    def spell(self, name: str) -> str:
        name = name if name in self._known or name.islower() else beacon_name(name)
        if name in self._known:
            return name
        key = identity(name)
        return self._spellings.setdefault(key, key if key != name and IBEACON.fullmatch(key) else name)
