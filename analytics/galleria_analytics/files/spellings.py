"""One date and time, in any of the ways it is written, read as far as that can be done out of context."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from galleria_analytics.files.cells import to_number
from galleria_analytics.files.mistakes import CellError

EPOCH = datetime.fromisoformat("1970-01-01")
# Unix seconds from 1973 to 2200: that span in milliseconds, or in a spreadsheet's days, lies clear of it.
EARLIEST, LATEST = 1e8, 7.26e9
_DAY = 86_400
SPREADSHEET_EPOCH = 25_569
"""1 January 1970 in a spreadsheet's days."""
_EXAMPLE = "Write it as 2026-06-02 09:30:00."

# How months begin in English, Italian, French, German, Spanish, Portuguese and Dutch.
_MONTHS = (
    "jan gen ene jän", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mag mai mei", "jun giu juin",
    "jul lug juil", "aug ago aoû", "sep set", "oct ott okt out", "nov", "dec dic déc dez",
)  # fmt: skip
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:.h]| h )(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?"
    r"|(?= ?(?:h\b|uhr|[ap]\.? ?m\b)))(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?(?:uhr|hrs?|h)\b)?"
    r" ?(?P<zone>[a-z]{1,5})? ?(?:(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
)
_DATE = (
    r"(?:[^\W\d]+\.?,? )??(?P<date>\d{1,4}(?P<between>[-/.]) ?\d\d?(?P=between) ?\d{1,4}\.?"
    r"|\d{4}年\d\d?月\d\d?日|(?:19|20)\d{6}|\d{5}(?= )|\d{4}-[^\W\d]{3,}-\d\d?"
    r"|\d\d?(?:st|nd|rd|th|er)?[-./ ]{0,2}(?:de )?[^\W\d]{3,}[-.,/ ]{0,2}(?:de )?\d\d(?:\d\d)?"
    r"|[^\W\d]{3,}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})"
)
_STAMP = re.compile(rf"{_DATE}(?:(?:t|_|,? (?:(?:at|-|um|à|alle|ore|alle ore|a las) )?){_CLOCK})?")
_CLOCK_ALONE = re.compile(_CLOCK)
# Other spellings, and how each is written in one of those above.
_REWRITES = (
    (re.compile(r"^((?:19|20)\d{6})[-t_ ]?(\d\d)(\d\d)(\d\d)(?!\d)"), r"\1 \2:\3:\4"),
    (re.compile(r"^((?:19|20)\d{6})[-t_ ]?(\d\d)(\d\d)(?![\d.,])"), r"\1 \2:\3"),
    (re.compile(r"^(\w+ \w+ \d\d?) (\d\d:\d\d:\d\d(?: \w+)?) (\d{4})$"), r"\1 \3 \2"),
    (re.compile(r"(?<=[-+]\d{4}) \(.*\)$"), ""),
)
_RANGE = re.compile(r"(?<=[\dhmr.])(?: ?[-–—] ?| (?:to|bis|alle|à|a|hasta|/) )(?=\d)")
_RANGE_OPENS = re.compile(r"\b(?:from|von|dalle|de|desde) (?=\d\d?(?:[:.h]| ?[-–]))")
_HOURS_ALONE = re.compile(r"((?:.* )?)(\d\d?) ?[-–] ?(\d\d?)( ?(?:h|uhr))?")


class Reading(NamedTuple):
    """Seconds on the wall clock since 1970, taking the date either way round; NaN where that is no date.

    `offset` is seconds east of Greenwich, or NaN for local time.
    """

    day_first: float
    month_first: float
    offset: float
    has_clock: bool = True


def is_clock_alone(text: str) -> bool:
    return bool(_CLOCK_ALONE.fullmatch(_tidy(text)))


@lru_cache(maxsize=4096)
def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of "09:00-11:00", each with the date if there is one. None for any other text."""
    text = _RANGE_OPENS.sub("", _tidy(text[:120]))
    if (hours := _HOURS_ALONE.fullmatch(text)) and ":" not in hours[1]:
        text = f"{hours[1]}{hours[2]}:00-{hours[3]}:00"
    for mark in _RANGE.finditer(text):
        start, end = text[: mark.start()], text[mark.end() :]
        stamp = _STAMP.fullmatch(start)
        if not (first := stamp if stamp and stamp["hour"] else _CLOCK_ALONE.fullmatch(start)):
            continue
        if stamp and _STAMP.fullmatch(end):
            return start, end
        last = _CLOCK_ALONE.fullmatch(end)
        # In 09:00:00-05:00, what follows is an offset.
        if last and not first["sign"] and (last["second"] or not first["second"] or mark[0] != "-"):
            if last["half"] and not first["half"]:
                is_same_half = int(first["hour"]) % 12 <= int(last["hour"]) % 12
                start += f" {last['half'] if is_same_half else 'a' if last['half'] == 'p' else 'p'}m"
            return start, start[: first.start("hour")] + end
    return None


def has_offsets(cells: Sequence[str], zone: tzinfo) -> bool:
    """Whether a column of times like 09:00-05:00 holds offsets from UTC, and not ranges."""
    found = [re.fullmatch(r"(.*?)(\d\d):(\d\d)-(0\d|1[0-2]):(00|30)", cell) for cell in cells]
    parts = [match.groups() for match in found if match]
    if len(parts) < sum(split_range(cell) is not None for cell in cells) or not parts:
        return False
    ends = {int(part[3]) * 60 + int(part[4]) for part in parts}
    starts = {int(part[1]) * 60 + int(part[2]) for part in parts}
    seasons = (datetime(2026, month, 1, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7))
    if parts[0][0].endswith("T") or ends <= {-offset.total_seconds() / 60 for offset in seasons}:
        return True
    lengths = [((int(part[3]) - int(part[1])) * 60 + int(part[4]) - int(part[2])) % 1440 for part in parts]
    is_whole_day = starts == ends == {0}
    return (not is_whole_day and any(not 0 < length <= 720 for length in lengths)) or len(starts) > 2 * len(
        ends
    )


def _tidy(text: str) -> str:
    return " ".join(normalize("NFKC", text).replace("−", "-").lower().lstrip("'").split())


@lru_cache(maxsize=256)
def read_time(text: str, zone: tzinfo, epoch: int = SPREADSHEET_EPOCH, any_zone: bool = False) -> Reading:
    """`any_zone` lets a zone's name pass unread, to learn only whether this is a time."""
    text = _tidy(text[:200])
    if (stamp := _STAMP.fullmatch(text)) is None:
        for pattern, spelling in _REWRITES:
            text = pattern.sub(spelling, text)
        if (stamp := _STAMP.fullmatch(text)) is None:
            return _read_number(text, epoch)
    day_first, month_first = _read_date(stamp["date"], epoch)
    if stamp["hour"] is None:
        return Reading(day_first, month_first, math.nan, has_clock=False)
    clock = _read_clock(stamp)
    either = month_first if math.isnan(day_first) else day_first
    offset = math.nan if any_zone else _read_offset(stamp, either + clock, zone)
    return Reading(day_first + clock, month_first + clock, offset)


def _read_number(text: str, epoch: int) -> Reading:
    number = to_number(text)
    if math.isnan(number):
        # A spreadsheet shows a time with milliseconds as 07:57.4, and saves just that.
        if re.fullmatch(r"\d\d:\d\d[.,]\d", text):
            raise CellError("has no date or hour. In the spreadsheet, format the column as date and time.")
        if is_clock_alone(text):
            raise CellError(f"has no date. {_EXAMPLE}")
        raise CellError(f"is not a time. {_EXAMPLE}")
    if "e" in text and sum(map(str.isdigit, text.partition("e")[0])) < 10:
        raise CellError(
            "has lost its last digits. In the spreadsheet, format the column as a number and save again."
        )
    for per_second in (1, 1e3, 1e6, 1e9):
        if EARLIEST <= number / per_second <= LATEST:
            return Reading(number / per_second, number / per_second, 0)
    seconds = (number - epoch) * _DAY
    if not EARLIEST <= seconds <= LATEST:
        raise CellError(f"is not a Unix time or a spreadsheet's date. {_EXAMPLE}")
    return Reading(round(seconds, 3), round(seconds, 3), math.nan, has_clock=not number.is_integer())


@lru_cache(maxsize=1024)
def _read_date(text: str, epoch: int) -> tuple[float, float]:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        midnight = (
            _midnight(text[:4], text[4:6], text[6:]) if len(text) == 8 else _read_number(text, epoch)[0]
        )
        readings = (midnight,) * 2
    elif len(numbers) == 2:
        numbers.sort(key=lambda number: len(number) == 4)
        word = max(re.findall(r"[^\W\d]+", text), key=len)
        month = next((n for n, starts in enumerate(_MONTHS, 1) if word.startswith(tuple(starts.split()))), 0)
        readings = (_midnight(numbers[1], str(month), numbers[0]),) * 2
    elif len(numbers[0]) == 4:
        readings = (_midnight(*numbers),) * 2
    elif len(numbers[2]) == 2 and "-" in text:
        raise CellError(f"could begin or end with the year. {_EXAMPLE}")
    else:
        first, second, year = numbers
        day_first = _midnight(year, second, first)
        readings = day_first, day_first if "." in text else _midnight(year, first, second)
    if all(map(math.isnan, readings)):
        raise CellError(f"is not a day in the calendar, from 1973 to 2199. {_EXAMPLE}")
    return readings


def _midnight(year: str, month: str, day: str) -> float:
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        return math.nan
    seconds = (found - EPOCH.date()).days * _DAY
    return seconds if EARLIEST <= seconds <= LATEST else math.nan


def _read_clock(stamp: re.Match[str]) -> float:
    hour, minute = int(stamp["hour"]), int(stamp["minute"] or 0)
    second = float((stamp["second"] or "0").replace(",", "."))
    if stamp["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if stamp["half"] == "p" else 0)
    clock = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 61 or clock > _DAY:
        raise CellError(f"is not a time of day. {_EXAMPLE}")
    return clock


def _read_offset(stamp: re.Match[str], wall: float, zone: tzinfo) -> float:
    if stamp["sign"]:
        offset = int(stamp["hours"]) * 3600 + int(stamp["minutes"] or 0) * 60
        if offset > 15 * 3600:
            raise CellError("has an offset of more than 15 hours. Write it as +02:00.")
        return -offset if stamp["sign"] == "-" else offset
    if stamp["zone"] in (None, "z", "utc", "gmt"):
        return 0 if stamp["zone"] else math.nan
    for fold in (0, 1):
        local = (EPOCH + timedelta(seconds=wall)).replace(tzinfo=zone, fold=fold)
        if (local.tzname() or "").lower() == stamp["zone"]:
            return wall - local.timestamp()
    raise CellError(f"names a zone that {zone} does not use then. Write its offset, such as +02:00.")
