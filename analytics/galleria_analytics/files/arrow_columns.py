"""Columns of Arrow as times and signal strengths, where they are plain. Import it only where needed."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.blocks import Times, UntidyError
from galleria_analytics.files.cells import MOST_CELL_CHARACTERS, NO_VALUE_WORDS, plain_levels
from galleria_analytics.files.time_shapes import PER_SECOND, are_in_range, are_sound_offsets, form_of

_FINER_THAN_MICROSECONDS = ".0000000"


def numbers_of(array: pa.Array, dtype: type[np.generic]) -> NDArray[Any]:
    """The array's own memory, in which a null may be any number. `to_numpy` would import pandas if it can."""
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def truths_of(array: pa.BooleanArray) -> Bools:
    return numbers_of(array.cast(pa.uint8()), np.uint8).view(bool)


def floats_of(array: pa.Array) -> Floats:
    """NaN for a null."""
    numbers = numbers_of(array.cast(pa.float64(), safe=False), np.float64)
    return np.where(truths_of(array.is_null()), np.nan, numbers) if array.null_count else numbers


def times_of_text(cells: pa.StringArray) -> Times:
    """Exactly what `read_quickly` gives."""
    shapes = [] if cells.null_count else _shapes(cells)
    if (form := form_of(shapes)) is None:
        raise UntidyError
    if form in PER_SECOND:
        return checked_times(floats_of(cells) / PER_SECOND[form], is_local=False)
    if form == "offset" and not are_sound_offsets(_endings(cells)):
        raise UntidyError
    zone = "UTC" if form == "offset" else None
    if any(_FINER_THAN_MICROSECONDS in shape for shape in shapes):
        # Nanoseconds overflow outside these years.
        years = pc.min_max(cells).as_py()
        if years["min"] < "1970" or years["max"] > "2250":
            raise UntidyError
        microseconds = numbers_of(cells.cast(pa.timestamp("ns", zone)), np.int64) // 1000
    else:
        microseconds = numbers_of(cells.cast(pa.timestamp("us", zone)), np.int64)
    return checked_times(microseconds / 1e6, is_local=zone is None)


def checked_times(seconds: Floats, is_local: bool) -> Times:
    if not are_in_range(seconds):
        raise UntidyError
    return Times(seconds, is_local)


def _shapes(cells: pa.StringArray) -> list[str]:
    """The distinct cells, with 0 for every digit."""
    _, offsets, text = cells.buffers()
    signs = np.frombuffer(text or b"", np.uint8)
    digits = signs - np.uint8(ord("0"))
    digits *= (digits < 10).view(np.uint8)
    shaped = pa.py_buffer(np.subtract(signs, digits, out=digits))
    return list(
        pa.StringArray.from_buffers(len(cells), offsets, shaped, offset=cells.offset).unique().to_pylist()
    )


def _endings(cells: pa.StringArray) -> list[str]:
    """The distinct last six characters, of cells that have eight or more."""
    _, offsets, text = cells.buffers()
    ends = np.frombuffer(offsets, np.int32)[cells.offset + 1 :][: len(cells)]
    eights = np.ndarray(len(text) - 7, "<u8", text, strides=(1,))[ends - 8]
    # Offsets seldom change from row to row, so most repeats go before any sorting.
    sixes = eights >> np.uint64(16)
    distinct = np.unique(np.append(sixes[:1], sixes[1:][sixes[1:] != sixes[:-1]]))
    return [ending.to_bytes(6, "little").decode() for ending in distinct.tolist()]


def levels_of_text(cells: pa.StringArray) -> Floats:
    """Exactly what `parse_level` gives."""
    if (pc.max(pc.binary_length(cells)).as_py() or 0) > MOST_CELL_CHARACTERS:
        raise UntidyError
    try:
        numbers = floats_of(cells)
    except pa.ArrowInvalid:
        numbers = None
    if numbers is None or not np.isfinite(numbers).all():
        numbers = _with_words_for_no_value(cells)
    return checked_levels(numbers)


def _with_words_for_no_value(cells: pa.StringArray) -> Floats:
    """Also takes a decimal comma."""
    is_empty = pc.match_substring_regex(cells, f"^({'|'.join(NO_VALUE_WORDS)})$", ignore_case=True)
    filled = pc.invert(is_empty)
    found = floats_of(pc.replace_substring(cells.filter(filled), ",", "."))
    if cells.null_count or not np.isfinite(found).all():
        raise UntidyError
    numbers = np.full(len(cells), np.nan)
    numbers[truths_of(filled)] = found
    return numbers


def checked_levels(numbers: Floats) -> Floats:
    if (levels := plain_levels(numbers)) is None:
        raise UntidyError
    return levels
