"""Sightings and visits to a file or a stream, as CSV or as Parquet."""

import gzip
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from galleria_analytics.files import writers
from galleria_analytics.files.parquet_format import check_name, is_named_parquet
from galleria_analytics.records import Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan

Target = TextIO | BinaryIO | str | Path
"""A text stream gets CSV, a binary stream gets Parquet, and a path gets what its ending says."""


def write_sightings(
    sightings: Sightings | Iterable[Sightings], plan: Plan, stream: Target, *, header: bool = True
) -> None:
    """Takes them whole or in parts. With `header=False`, continues a CSV."""
    parts = [sightings] if isinstance(sightings, Sightings) else sightings
    with _opened(stream, header) as (text, binary):
        if text is not None:
            writers.write_sightings(parts, plan, text, header)
        elif binary is not None:
            from galleria_analytics.files import parquet_writers

            parquet_writers.write_sightings(parts, binary)


def write_visits(
    visits: Visits | Iterable[Visits],
    plan: Plan,
    stream: Target,
    *,
    header: bool = True,
    beacons: bool | None = None,
) -> None:
    """Takes them whole, or in parts of which the first decides the columns.

    Adds the columns `beacon` and `flag` if `beacons` is true or, by default, if any visit has one.
    """
    rest = iter([visits] if isinstance(visits, Visits) else visits)
    first = next(rest, Visits.from_stays(()))
    if beacons is None:
        beacons = any(first.beacons) or any(first.flags)
    with _opened(stream, header) as (text, binary):
        if text is not None:
            writers.write_visits(first, plan, text, header, beacons)
            for part in rest:
                writers.write_visits(part, plan, text, False, beacons)
        elif binary is not None:
            from galleria_analytics.files import parquet_writers

            parquet_writers.write_visits(first, rest, plan, binary, beacons)


@contextmanager
def _opened(target: Target, header: bool) -> Iterator[tuple[TextIO | None, BinaryIO | None]]:
    """A stream for CSV, or else one for Parquet."""
    is_path = isinstance(target, str | Path)
    name = str(target if is_path else getattr(target, "name", ""))
    is_binary = isinstance(target, io.RawIOBase | io.BufferedIOBase)
    if not header and (is_path or is_binary):
        raise GalleriaError("header=False continues only a text stream. Give all the parts in one call.")
    if is_binary:
        yield None, cast(BinaryIO, target)
    elif not is_path:
        if is_named_parquet(name):
            raise GalleriaError(f"{name} is open for text, and Parquet is not text. Give its path instead.")
        yield cast(TextIO, target), None
    elif is_named_parquet(name):
        check_name(name)
        with Path(name).open("wb") as binary:
            yield None, binary
    else:
        with (gzip.open if name.endswith(".gz") else open)(name, "wt", encoding="utf-8", newline="") as text:
            yield text, None
