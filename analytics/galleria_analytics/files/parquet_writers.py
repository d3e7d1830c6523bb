"""Sightings and visits as Parquet, part by part. Import it only where needed."""

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.files.parquet_format import metadata
from galleria_analytics.files.parquet_sightings import SCHEMA, as_table, open_writer
from galleria_analytics.records import Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_ROWS_AT_ONCE = 250_000


def write_sightings(parts: Iterable[Sightings], stream: BinaryIO) -> None:
    with open_writer(stream, metadata("sightings")) as writer:
        for part in parts:
            for first in range(0, len(part), _ROWS_AT_ONCE):
                writer.write_table(as_table(part.select(slice(first, first + _ROWS_AT_ONCE))))


def write_visits(first: Visits, rest: Iterable[Visits], plan: Plan, stream: BinaryIO, beacons: bool) -> None:
    """The `first` part decides the columns."""
    table = _visits_table(first, plan, beacons)
    schema = table.schema.with_metadata(metadata("visits"))
    with pq.ParquetWriter(stream, schema, compression="zstd", write_page_checksum=True) as writer:
        if len(table):
            writer.write_table(table)
        for part in filter(len, rest):
            writer.write_table(_visits_table(part, plan, beacons))


def _visits_table(visits: Visits, plan: Plan, beacons: bool) -> pa.Table:
    columns = {
        "visit": _texts(visits.ids, visits.visit),
        "room": _texts([room.id for room in plan.rooms], visits.room),
        "start": _times(visits.start),
        "end": _times(visits.end),
    }
    if beacons:
        columns["beacon"] = _texts(visits.beacons, visits.visit)
        columns["flag"] = _texts(visits.flags, visits.visit)
    if doubt := visits.doubt:
        chance = doubt.chance.astype(float).round(3)
        columns["other_room"] = pa.array(map(plan.id_of, doubt.room.tolist()), pa.string())
        columns["other_chance"] = pa.array(chance, mask=~np.isfinite(chance))
    return pa.table(columns)


def _texts(words: Sequence[str], codes: Ints) -> pa.Array:
    return pa.array([word or None for word in words], pa.string()).take(codes)


def _times(moments: Floats) -> pa.Array:
    """Null for the end of a stay that is under way."""
    known = np.isfinite(moments)
    milliseconds = np.rint(np.where(known, moments, 0) * 1000).astype(np.int64)
    return pa.array(milliseconds, SCHEMA.field("time").type, mask=~known)
