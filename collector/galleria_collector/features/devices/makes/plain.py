"""Our own JSON for any other door counter: one object, or an array of them."""

import re

from galleria_collector.features.devices.makes.report import CounterReport, Interval, Unreadable
from galleria_collector.features.devices.makes.values import Fields, needed_moment, number, objects, people
from galleria_floorplans.language import to_tr

MAKE = "plain JSON"

_COUNTS, _TOTALS = ("in", "out"), ("total_in", "total_out")
_MOST_TOTAL = 2**32
_has_offset = re.compile(r"\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d(?::?\d\d)?)$").search


def read(said: object) -> CounterReport | None:
    rows = objects(said if isinstance(said, list) else [said])
    if not any(key in row for row in rows for key in (*_COUNTS, *_TOTALS)):
        return None
    return CounterReport.of(MAKE, map(_interval, rows), repeats=False)


def _interval(row: Fields) -> Interval:
    end = _moment(row, "time")
    if any(key in row for key in _TOTALS):
        total_in, total_out = (people(row.get(key), key, _MOST_TOTAL) for key in _TOTALS)
        return Interval(None, end, total_in, total_out, totals=True)
    went_in, went_out = (people(row.get(key), key) for key in _COUNTS)
    return Interval(_moment(row, "start") if "start" in row else None, end, went_in, went_out)


def _moment(row: Fields, key: str) -> float:
    found = needed_moment(row, key)
    if number(row[key]) is None and not _has_offset(row[key]):
        raise Unreadable(
            to_tr('"{key}" needs its offset from UTC, as in 2026-06-02T11:01:00+02:00.'), key=key
        )
    return found
