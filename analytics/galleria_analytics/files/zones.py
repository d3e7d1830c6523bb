"""A time zone that a file states in a column's name, in a title or in a column of its own."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from galleria_floorplans import Plan

# Each stands for its zone the year round, as people use them. CST and IST name several zones.
_SHORT_NAMES = {
    "Europe/Berlin": "cet cest mez mesz",
    "Europe/London": "bst",
    "Europe/Lisbon": "wet",
    "Europe/Athens": "eet eest",
    "America/New_York": "est edt",
    "America/Chicago": "cdt",
    "America/Denver": "mst mdt",
    "America/Los_Angeles": "pst pdt",
    "Asia/Tokyo": "jst",
}
_ZONE_OF = {short: zone for zone, shorts in _SHORT_NAMES.items() for short in shorts.split()}
_OFFSET = r"(?P<sign>[-+−])\s?(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?(?!\d)"
_ZONE = re.compile(
    r"(?:\bin\s)?(?:(?P<key>(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+)"
    rf"|(?:(?<![a-z])(?i:utc|gmt|zulu)(?![a-z])|(?<=[a-z])(?:UTC|Utc|GMT)|\(Z\)|\((?=[-+]\d\d:))\s?(?:{_OFFSET})?"
    rf"|(?<![A-Za-z])(?P<short>{'|'.join(_ZONE_OF).upper()}|CST|IST|cet|cest)(?![A-Za-z]))"
)


class UnknownZoneError(ValueError):
    """Its text is the zone as the file names it."""


def without_zone(text: str) -> str:
    return _ZONE.sub(" ", text)


def zone_in(text: str, plan: Plan) -> tzinfo | None:
    matches = list(_ZONE.finditer(text[:200]))
    if not matches:
        return None
    # "(UTC+01:00) Europe/Rome" keeps summer time.
    found = next((match for match in matches if match["key"]), matches[0])
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return timezone(offset if found["sign"] == "+" else -offset)
    if not found["key"] and not found["short"]:
        return UTC
    short = (found["short"] or "").lower()
    winter_and_summer = (plan.local(moment).tzname() or "" for moment in (1.7675e9, 1.783e9))
    if short in map(str.lower, winter_and_summer):
        return plan.zone
    try:
        return ZoneInfo(found["key"] or _ZONE_OF[short])
    except (ZoneInfoNotFoundError, KeyError, ValueError, OSError):
        raise UnknownZoneError(found["key"] or found["short"]) from None
