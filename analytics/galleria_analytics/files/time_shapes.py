"""Times as programs write them, which need no reading cell by cell: ISO 8601, or Unix time."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.files.spellings import EARLIEST, EPOCH, LATEST

PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_TWO_DAYS = 2 * 86_400
# The shapes that the quick readers take, with 0 for any digit. Python's and Arrow's own readers take more,
# and misread some: to Python, 11.45 is 11:00 and a fraction of a second.
_AS_SHAPE = str.maketrans("123456789", "0" * 9)
_LOCAL = r"0000-00-00[T ]00:00(:00(\.0{1,9})?)?"
_SHAPES = {
    "local": re.compile(_LOCAL),
    "offset": re.compile(rf"{_LOCAL}(Z|[-+]00(:?00)?)"),
    "seconds": re.compile(r"0{10}(\.0{1,9})?"),
    "milliseconds": re.compile(r"0{13}(\.0{1,6})?"),
    "microseconds": re.compile(r"0{16}"),
    "nanoseconds": re.compile(r"0{19}"),
}
_SOUND_OFFSET = re.compile(r".*(Z|[-+](0\d|1[0-4])(:?[0-5]\d)?)")


def form_of(shapes: Collection[str]) -> str | None:
    """The one that all have."""
    forms = (form for form, pattern in _SHAPES.items() if all(map(pattern.fullmatch, shapes)))
    return next(forms, None) if shapes else None


def are_sound_offsets(endings: Iterable[str]) -> bool:
    return all(map(_SOUND_OFFSET.fullmatch, endings))


def are_in_range(seconds: Floats) -> bool:
    """In any zone. NaN is not."""
    return bool(seconds.min() >= EARLIEST + _TWO_DAYS and seconds.max() <= LATEST - _TWO_DAYS)


def as_readings(walls: Floats) -> Floats:
    """One `Reading` a row, from seconds on the wall clock."""
    return np.stack([walls, walls, np.full_like(walls, np.nan), np.ones_like(walls)], axis=1)


def read_quickly(cells: Sequence[str]) -> Floats | None:
    """Unix seconds, or one `Reading` a row if they are local. None unless all the cells have one form."""
    form = form_of(set("|".join(cells).translate(_AS_SHAPE).split("|")))
    try:
        if form == "local":
            walls = [(stamp - EPOCH).total_seconds() for stamp in map(datetime.fromisoformat, cells)]
            batch = as_readings(np.array(walls))
        elif form == "offset" and are_sound_offsets({cell[-6:] for cell in cells}):
            batch = np.fromiter(map(datetime.timestamp, map(datetime.fromisoformat, cells)), float)
        elif form in PER_SECOND:
            batch = np.fromiter(map(float, cells), float) / PER_SECOND[form]
        else:
            return None
    except (ValueError, OverflowError):
        return None
    return batch if are_in_range(batch if batch.ndim == 1 else batch[:, 0]) else None
