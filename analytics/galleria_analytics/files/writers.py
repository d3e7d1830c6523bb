"""Records as CSV: UTF-8 is up to the stream; times carry the plan's offset; text is never a formula."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import TextIO

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.files.formulas import guard
from galleria_analytics.files.times import format_time
from galleria_analytics.records import Arrivals, Labels, Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_ROWS_AT_ONCE = 50_000


def write_rows(header: Sequence[str] | None, rows: Iterable[Iterable[object]], stream: TextIO) -> None:
    """Any table. Pass numbers as numbers: the text "-72" would be guarded. None and NaN are left empty."""
    writer = csv.writer(stream, lineterminator="\n")
    if header is not None:
        writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def write_sightings(sightings: Sightings, plan: Plan, stream: TextIO, *, header: bool = True) -> None:
    """With `header=False`, continues a file that is written in parts."""
    write_rows(("time", "beacon", "receiver", "rssi") if header else None, (), stream)
    beacons, receivers = list(map(guard, sightings.beacons)), list(map(guard, sightings.receivers))
    writer = csv.writer(stream, lineterminator="\n")
    for first in range(0, len(sightings), _ROWS_AT_ONCE):
        part = sightings.select(slice(first, first + _ROWS_AT_ONCE))
        columns = (
            _times(part.time, plan),
            map(beacons.__getitem__, part.beacon.tolist()),
            map(receivers.__getitem__, part.receiver.tolist()),
            map("{:g}".format, part.rssi.tolist()),
        )
        writer.writerows(zip(*columns, strict=True))


def write_visits(
    visits: Visits, plan: Plan, stream: TextIO, *, header: bool = True, beacons: bool | None = None
) -> None:
    """The columns `beacon` and `flag` are added if `beacons` is true or, by default, if any visit has either."""
    if beacons is None:
        beacons = any(visits.beacons) or any(visits.flags)
    names = ("visit", "room", "start", "end", "beacon", "flag")[: 6 if beacons else 4]
    stays = zip(
        visits.visit.tolist(),
        visits.room.tolist(),
        _times(visits.start, plan),
        _times(visits.end, plan),
        strict=True,
    )
    rows = (
        (visits.ids[visit], plan.rooms[room].id, start, end, visits.beacons[visit], visits.flags[visit])
        for visit, room, start, end in stays
    )
    write_rows(names if header else None, (row[: len(names)] for row in rows), stream)


def write_labels(labels: Labels, plan: Plan, stream: TextIO) -> None:
    rooms = ("out" if room == OUT else plan.rooms[room].id for room in labels.room.tolist())
    rows = zip(labels.beacon, _times(labels.start, plan), _times(labels.end, plan), rooms, strict=True)
    write_rows(("beacon", "start", "end", "room"), rows, stream)


def write_arrivals(arrivals: Arrivals, plan: Plan, stream: TextIO) -> None:
    entrances = (plan.rooms[room].id for room in arrivals.entrance.tolist())
    rows = zip(_times(arrivals.time, plan), entrances, arrivals.visitors.tolist(), strict=True)
    write_rows(("time", "entrance", "visitors"), rows, stream)


def _times(moments: Floats, plan: Plan) -> list[str]:
    return [format_time(moment, plan) if math.isfinite(moment) else "" for moment in moments.tolist()]


def _cell(value: object) -> object:
    if isinstance(value, str):
        return guard(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
