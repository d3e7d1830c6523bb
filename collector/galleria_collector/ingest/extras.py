"""A packet's optional parts. Junk in them is dropped, and never sinks the packet."""

import re
from collections.abc import Collection

from galleria_receiver.packet import MAX_BEACON_LENGTH, MAX_SIGHTINGS, is_ours

FAR = 1e12
"""No honest time or figure is this large."""
_HEALTH_KEYS = 32
_HEALTH_TEXT = 200

is_name = re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{{1,{MAX_BEACON_LENGTH}}}").fullmatch
"""A beacon's name is any text without control characters."""

ReceiverHealth = dict[str, bool | int | float | str | None]


def read_health(said: object) -> ReceiverHealth | None:
    """Plain values under any name, so that a newer receiver can report more."""
    if not isinstance(said, dict):
        return None
    health: ReceiverHealth = {}
    for key, value in list(said.items())[:_HEALTH_KEYS]:
        if not (key.isidentifier() and len(key) <= 40):
            continue
        if isinstance(value, str):
            health[key] = "".join(char if char.isprintable() else " " for char in value[:_HEALTH_TEXT])
        elif isinstance(value, float) and abs(value) < FAR:
            health[key] = int(value) if value.is_integer() else value
        elif value is None or isinstance(value, bool):
            health[key] = value
    return health


def read_batteries(millivolts: object, percent: object, families: Collection[str]) -> dict[str, int]:
    """Each level in its own unit, which `is_percent` tells."""
    return _levels(percent, 1, 100, families) | _levels(millivolts, 101, 65_535, families)


def _levels(said: object, least: int, most: int, families: Collection[str]) -> dict[str, int]:
    if not isinstance(said, dict):
        return {}
    return {
        beacon: int(level)
        for beacon, level in list(said.items())[:MAX_SIGHTINGS]
        if type(level) is float and least <= level <= most and is_name(beacon) and is_ours(beacon, families)
    }
