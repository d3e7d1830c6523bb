"""Records as CSV: UTF-8 is up to the stream; times carry the plan's offset; text is never a formula."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Real
from typing import TextIO

from galleria_analytics.files.formulas import guard
from galleria_analytics.files.times import format_times
from galleria_analytics.records import Arrivals, Labels, Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_ROWS_AT_ONCE = 50_000
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_rows(header: Sequence[str] | None, rows: Iterable[Iterable[object]], stream: TextIO) -> None:
    """Any table. Pass numbers as numbers: the text "-72" would be guarded. None and NaN are left empty."""
    for row in rows if header is None else chain([header], rows):
        stream.write(",".join(map(_cell, row)) + "\n")


def write_sightings(parts: Iterable[Sightings], plan: Plan, stream: TextIO, header: bool) -> None:
    write_rows(("time", "beacon", "receiver", "rssi") if header else None, (), stream)
    for part in parts:
        _write_part(part, plan, stream)


def _write_part(sightings: Sightings, plan: Plan, stream: TextIO) -> None:
    beacons, receivers = list(map(_cell, sightings.beacons)), list(map(_cell, sightings.receivers))
    for first in range(0, len(sightings), _ROWS_AT_ONCE):
        part = sightings.select(slice(first, first + _ROWS_AT_ONCE))
        times = format_times(part.time, plan, milliseconds=True)
        rows = zip(times, part.beacon.tolist(), part.receiver.tolist(), part.rssi.tolist(), strict=True)
        stream.write("".join(f"{at},{beacons[who]},{receivers[by]},{rssi:g}\n" for at, who, by, rssi in rows))


def write_visits(visits: Visits, plan: Plan, stream: TextIO, header: bool, beacons: bool) -> None:
    names = ("visit", "room", "start", "end", "beacon", "flag")[: 6 if beacons else 4]
    stays = zip(
        visits.visit.tolist(),
        visits.room.tolist(),
        format_times(visits.start, plan),
        format_times(visits.end, plan),
        strict=True,
    )
    rows = (
        (visits.ids[visit], plan.rooms[room].id, start, end, visits.beacons[visit], visits.flags[visit])
        for visit, room, start, end in stays
    )
    cells: Iterable[Sequence[object]] = (row[: len(names)] for row in rows)
    if doubt := visits.doubt:
        names += ("other_room", "other_chance")
        others = zip(doubt.room.tolist(), doubt.chance.astype(float).round(3).tolist(), strict=True)
        cells = ((*row, plan.id_of(room), chance) for row, (room, chance) in zip(cells, others, strict=True))
    write_rows(names if header else None, cells, stream)


def write_labels(labels: Labels, plan: Plan, stream: TextIO) -> None:
    rooms = map(plan.id_of, labels.room.tolist())
    rows = zip(
        labels.beacon, format_times(labels.start, plan), format_times(labels.end, plan), rooms, strict=True
    )
    write_rows(("beacon", "start", "end", "room"), rows, stream)


def write_arrivals(arrivals: Arrivals, plan: Plan, stream: TextIO) -> None:
    entrances = (plan.rooms[room].id for room in arrivals.entrance.tolist())
    rows = zip(format_times(arrivals.time, plan), entrances, arrivals.visitors.tolist(), strict=True)
    write_rows(("time", "entrance", "visitors"), rows, stream)


def _cell(value: object) -> str:
    if value is None or (isinstance(value, Real) and not math.isfinite(value)):
        return ""
    if isinstance(value, Real):
        return str(value)
    text = guard(str(value))
    # Before Python 3.13 the csv module leaves a carriage return bare, which would end the row.
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
