"""Numbers, rooms and names, as people and spreadsheets write them."""

import math
import re
from difflib import get_close_matches
from unicodedata import normalize

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.files.mistakes import CellError, quote
from galleria_floorplans import Plan

MOST_CELL_CHARACTERS = 1000
OUTSIDE = (
    "out",
    "outside",
    "fuori",
    "esterno",
    "draussen",
    "aussen",
    "dehors",
    "extérieur",
    "fuera",
    "exterior",
)
IBEACON = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}:\d+:\d+", re.IGNORECASE)
_MOST_COUNT = 10**9
_SIGNS = str.maketrans("−–‐", "---", " '’")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
# What programs write for no value, and scanners for a beacon that they did not hear.
NO_VALUE_WORDS = frozenset(
    ["", "nan", "na", "n/a", "#n/a", "null", "none", "nil", "-", "--", "-inf", "-infinity"]
)
# Bluetooth reports one byte.
_LOWEST_LEVEL, _HIGHEST_LEVEL = -128, 255
_NO_LEVELS = frozenset([0, 100, 127, -127, -128, -200, 255, -255, 999, -999, -1000, 9999, -9999])


class UnknownRoomError(CellError):
    """Several of these in a file point to the wrong plan, and are reported as one."""


def to_number(text: str) -> float:
    """A lone comma or point is the decimal mark. NaN if the text is no number."""
    digits = normalize("NFKC", text).translate(_SIGNS)
    if sum(map(digits.count, ".,")) > 1 and (grouped := _GROUPED.fullmatch(digits)):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    return float(digits) if _NUMBER.fullmatch(digits) else math.nan


def parse_number(text: str) -> float:
    number = to_number(re.sub(r"(?i)\s*dbm?$", "", text))
    if not math.isfinite(number):
        raise CellError("is not a number. Write it in figures, such as -72 or 3.5.")
    return number


def parse_level(text: str) -> float:
    """NaN for a filler."""
    if text.strip().lower() in NO_VALUE_WORDS or (level := parse_number(text)) in _NO_LEVELS:
        return math.nan
    if not _LOWEST_LEVEL < level < _HIGHEST_LEVEL:
        raise CellError("is not a signal strength. Write it in dBm, such as -72.")
    return level


def plain_levels(numbers: Floats) -> Floats | None:
    """`parse_level` for a column of numbers. None if it would refuse any."""
    levels = numbers.astype(np.float64)
    levels[np.isin(numbers, list(_NO_LEVELS))] = np.nan
    return (
        None if ((levels <= _LOWEST_LEVEL) | (levels >= _HIGHEST_LEVEL)).any() else levels.astype(np.float32)
    )


def parse_count(text: str) -> float:
    """People come whole, so 1,250 and 1.250 are both over a thousand; 1.000 alone could be either."""
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        whole, fraction = text[:-4], text[-3:]
        if fraction == "000":
            raise CellError(f"could be {whole} or {whole}000. Write it without a separator.")
        text = whole + fraction
    count = to_number(text)
    if not (0 <= count <= _MOST_COUNT and count.is_integer()):
        raise CellError("is not a number of people. Write a whole number, 0 or more.")
    return count


def parse_room(text: str, plan: Plan, out_allowed: bool) -> float:
    if out_allowed and text.casefold() == "out":
        return OUT
    if (room := plan.find_room(text)) is not None:
        return room
    if out_allowed and text.casefold() in OUTSIDE:
        return OUT
    ids = [room.id for room in plan.rooms]
    # A spreadsheet takes 01 for a number, and saves it as 1.
    numbered = [position for position, id_ in enumerate(ids) if to_number(id_) == to_number(text)]
    if len(numbered) == 1:
        return numbered[0]
    known = get_close_matches(text.casefold(), ids, 3) if len(ids) > 12 else ids
    hint = f"; it has {_some_of(known, len(ids))}" if known else ""
    remedy = "Correct it, or check that this is the right plan."
    raise UnknownRoomError(f"is not a room of {plan.name}{hint}. {remedy}")


def _some_of(shown: list[str], total: int) -> str:
    return ", ".join(shown) + (" and others" if len(shown) < total else "")


def unknown_rooms(words: list[str], plan: Plan) -> str:
    named = _some_of([quote(word) for word in words[:3]], len(words))
    known = _some_of([room.id for room in plan.rooms[:12]], len(plan.rooms))
    remedy = "Check that this is the right plan, or correct them."
    return f"{named} are not rooms of {plan.name}; it has {known}. {remedy}"


def beacon_name(text: str) -> str:
    """An iBeacon is written in lower case. Any other name is kept as it is."""
    return text.lower() if IBEACON.fullmatch(text) else text
