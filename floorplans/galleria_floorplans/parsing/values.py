"""The kinds of value that a plan holds. Each takes what TOML gave and returns it tidied, or raises Wrong."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo, available_timezones

from galleria_floorplans.parsing.report import suggest
from galleria_floorplans.tickets import WEEKDAYS, minute_of_day

MOST_CHARACTERS = 200


class Wrong(ValueError):
    """The rest of a sentence that begins with the value, and the remedy."""


def text(value: object) -> str:
    """A whole number will do, since rooms and receivers are often just numbered."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise Wrong("is not text. Put it in quotation marks.")
    typed = str(value).strip()
    if not typed:
        raise Wrong("is empty. Fill it in.")
    if len(typed) > MOST_CHARACTERS or re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", typed):
        raise Wrong(f"must be one line of at most {MOST_CHARACTERS} characters. Shorten it.")
    return typed


def text_or_blank(value: object) -> str:
    return "" if value == "" else text(value)


def long_text(value: object) -> str:
    if not isinstance(value, str):
        raise Wrong("is not text. Put it between two lines of '''.")
    return value


def receiver(value: object) -> str:
    if "," in (name := text(value)):
        raise Wrong('holds a comma. Give each receiver its own quotation marks: ["A1", "A2"].')
    return name


def number(least: float, most: float) -> Callable[[object], float]:
    def read(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
            hint = ", without quotation marks" if isinstance(value, str) else ""
            raise Wrong(f"is not allowed here. Write a number from {least:g} to {most:,.0f}{hint}.")
        return float(value)

    return read


def whole(least: int, most: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        if not (amount := number(least, most)(value)).is_integer():
            raise Wrong("is not a whole number. Round it.")
        return int(amount)

    return read


def pair(value: object) -> tuple[str, str]:
    if not isinstance(value, list) or len(value) != 2:
        raise Wrong('is not a pair of rooms. Write doors as [["hall", "east"], ["east", "garden"]].')
    return text(value[0]), text(value[1])


def clock(value: object) -> time:
    if isinstance(value, time):
        return value
    if isinstance(value, str) and (found := re.fullmatch(r"(\d\d?)[:.](\d\d)(?::00)?", value.strip())):
        with suppress(ValueError):
            return time() if found.groups() == ("24", "00") else time(int(found[1]), int(found[2]))
    raise Wrong('is not a time of day. Write it on the 24-hour clock, in quotation marks: "09:30".')


def yes_or_no(value: object) -> bool:
    if not isinstance(value, bool):
        raise Wrong("is not allowed here. Write true or false, without quotation marks.")
    return value


def hours(value: object) -> tuple[time, ...]:
    """An opening and a closing time, or a list of such pairs. It gives all the times in order."""
    pairs: list[Any] = value if isinstance(value, list) and value and isinstance(value[0], list) else [value]
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise Wrong(
            'is not an opening and a closing time. Write ["09:00", "18:00"], '
            'or with a break [["09:00", "13:00"], ["15:00", "19:00"]].'
        )
    clocks = tuple(clock(each) for pair in pairs for each in pair)
    after_opening = [(minute_of_day(each) - minute_of_day(clocks[0])) % 1440 or 1440 for each in clocks[1:]]
    if after_opening != sorted(set(after_opening)):
        raise Wrong("holds periods that overlap or touch. Each must open after the one before has closed.")
    return clocks


def day(value: object) -> str:
    """In one of the forms of `tickets.names_of`, or a season: two dates with .. between them."""
    if isinstance(value, date) and not isinstance(value, datetime):
        return value.isoformat()
    typed = value.strip().lower() if isinstance(value, str) else ""
    for weekday in WEEKDAYS:
        if typed in (weekday, weekday[:3], f"{weekday}s"):
            return weekday
    if _is_date(typed):
        return typed
    first, dots, last = (part.strip() for part in typed.partition(".."))
    if not dots:
        raise Wrong(
            'is not a day. Write a weekday ("monday"), a month and day ("12-25"), a date (2026-12-25) '
            'or a season ("04-01..09-30").'
        )
    with_year = len(first) > len("12-25")
    if not (_is_date(first) and _is_date(last)) or len(first) != len(last) or (with_year and first > last):
        raise Wrong('is not a season. Write its first and last day: "04-01..09-30", or both with a year.')
    return f"{first}..{last}"


def _is_date(typed: str) -> bool:
    if re.fullmatch(r"(\d{4}-)?\d\d-\d\d", typed):
        with suppress(ValueError):
            # In a leap year, every day of the year exists.
            return bool(date.fromisoformat(typed if len(typed) > len("12-25") else f"2024-{typed}"))
    return False


def uuid(value: object) -> str:
    try:
        return str(UUID(text(value)))
    except ValueError:
        raise Wrong("is not a UUID. Write its 32 hex digits, without the major and minor numbers.") from None


def timezone(value: object) -> str:
    typed = text(value)
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(typed).key
    zones = sorted(available_timezones())
    wanted = typed.replace(" ", "_").casefold()
    if same := [zone for zone in zones if zone.casefold() == wanted]:
        return same[0]
    cities = [zone for zone in zones if zone.casefold().endswith(f"/{wanted}")]
    advice = suggest(cities[0] if cities else typed, zones, 'Name the region and city, as in "Europe/Rome".')
    raise Wrong(f"is not a time zone. {advice}")
