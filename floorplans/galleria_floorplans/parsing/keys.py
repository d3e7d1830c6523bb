"""Every key of a plan, and the reading of one table of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from galleria_floorplans.parsing import values
from galleria_floorplans.parsing.report import KeyPath, Report, show, suggest

Read = Callable[[object], Any]


@dataclass(frozen=True)
class Each:
    """A list. A single value stands for a list of one."""

    read: Read


Keys = Mapping[str, Read | Each]


def _as_it_is(value: object) -> object:
    return value


_MILLION = 1_000_000
PLAN: Keys = {
    "format": values.whole(1, _MILLION),
    "name": values.text,
    "timezone": values.timezone,
    "bin_seconds": values.number(0.1, 3600),
    "doors": Each(values.pair),
    "one_way": Each(values.pair),
    "outside": Each(values.receiver),
    "beacon_uuids": Each(values.uuid),
    "people_per_beacon": values.number(0.01, 10_000),
    "party_sizes": Each(values.number(0, _MILLION)),
    "opening_hours": values.hours,
    "closed": Each(values.day),
    "drawing": values.long_text,
    "tickets": _as_it_is,
    "timetables": Each(_as_it_is),
    "rooms": _as_it_is,
    "counters": _as_it_is,
}
COUNTER: Keys = {"door": values.pair}
ROOM: Keys = {
    "name": values.text,
    "wing": values.text_or_blank,
    "receivers": Each(values.receiver),
    "capacity": values.whole(1, _MILLION),
    "entrance": values.number(0, _MILLION),
    "exit": values.yes_or_no,
    "blind_seconds": values.number(0, 86_400),
    "admit_per_minute": values.number(0.01, _MILLION),
    "formerly": Each(values.text),
}
TICKETS: Keys = {
    "slots": Each(values.clock),
    "minutes": values.whole(1, 1440),
    "visitors": values.whole(1, _MILLION),
    "late_after_minutes": values.whole(0, 1440),
    "late_visitors": values.whole(0, _MILLION),
}
TIMETABLE: Keys = {"days": Each(values.day), "opening_hours": values.hours, **TICKETS}

_HOMES = (
    (PLAN, "It belongs at the top of the file, above the first [table]."),
    (ROOM, "It belongs under a room's [rooms.ID]."),
    (COUNTER, "It belongs under a counter's [counters.NAME]."),
    (TICKETS, "It belongs under [tickets]."),
)


def read_keys(table: object, keys: Keys, path: KeyPath, report: Report) -> dict[str, Any]:
    """The keys that are right, tidied. Each of the others is reported."""
    if not isinstance(table, dict):
        heading = "[[timetables]]" if keys is TIMETABLE else f"[{'.'.join(map(str, path))}]"
        report.mistake(path, f"must be a table. Put {heading} on a line of its own, with its keys below.")
        return {}
    found = {}
    for key, value in table.items():
        read = keys.get(key)
        if read is None:
            home = next((home for others, home in _HOMES if key in others), None)
            advice = home or suggest(key, keys, f"The keys here are {', '.join(keys)}.")
            report.mistake((*path, key), f"unknown key. {advice}")
        elif isinstance(read, Each):
            items = value if isinstance(value, list) else [value]
            found[key] = tuple(good for item in items for good in _try(read.read, item, (*path, key), report))
        elif good := _try(read, value, (*path, key), report):
            found[key] = good[0]
    return found


def _try(read: Read, value: object, path: KeyPath, report: Report) -> list[Any]:
    try:
        return [read(value)]
    except values.Wrong as wrong:
        report.mistake(path, f"{show(value)} {wrong}", *(value[:2] if isinstance(value, list) else [value]))
        return []
