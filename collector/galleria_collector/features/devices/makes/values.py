"""Single values out of JSON that may hold anything."""

import contextlib
from datetime import UTC, datetime
from typing import Any

from galleria_collector.features.devices.makes.report import Unreadable
from galleria_collector.ingest.extras import ReceiverHealth, read_health
from galleria_floorplans.language import to_tr

MOST_PEOPLE = 100_000
"""Through one door in one interval."""
_LARGEST = 1e14
_YEAR_5000 = 95_617_584_000.0
"""A larger Unix time is in milliseconds."""

Fields = dict[str, Any]


def fields(value: object) -> Fields:
    return value if isinstance(value, dict) else {}


def objects(value: object) -> list[Fields]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def number(value: object) -> float | None:
    """Some makes put their numbers in quotes."""
    if value is None or isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    try:
        found = float(value)
    except (ValueError, OverflowError):
        return None
    return found if abs(found) < _LARGEST else None


def moment(value: object) -> float | None:
    """From Unix seconds or milliseconds, or from ISO 8601, which is UTC unless it has an offset."""
    found = number(value)
    if found is not None and found > _YEAR_5000:
        found /= 1000
    elif found is None and isinstance(value, str):
        with contextlib.suppress(ValueError, OverflowError):
            parsed = datetime.fromisoformat(value)
            found = (parsed if parsed.tzinfo else parsed.replace(tzinfo=UTC)).timestamp()
    return found if found is not None and 0 <= found <= _YEAR_5000 else None


def needed_moment(record: Fields, key: str) -> float:
    if (found := moment(record.get(key))) is None:
        raise Unreadable(to_tr('A count has no time in "{key}". Give ISO 8601 or Unix time.'), key=key)
    return found


def people(value: object, key: str, most: int = MOST_PEOPLE) -> int:
    found = number(value)
    if found is None or not (found.is_integer() and 0 <= found <= most):
        raise Unreadable(
            to_tr('"{key}" must be a whole number of people, from 0 to {most:,}.'), key=key, most=most
        )
    return int(found)


def vital_signs(version: object, wifi_dbm: object, uptime_seconds: object) -> ReceiverHealth:
    signs = {
        "version": version if isinstance(version, str) else None,
        "wifi_dbm": number(wifi_dbm),
        "uptime_seconds": number(uptime_seconds),
    }
    return read_health({name: sign for name, sign in signs.items() if sign is not None}) or {}
