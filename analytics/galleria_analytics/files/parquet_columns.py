"""Parquet's typed columns as times, signal strengths, words or text. Import it only where needed."""

import math
from uuid import UUID

import numpy as np
import pyarrow as pa
from pyarrow import types

from galleria_analytics.arrays import Floats
from galleria_analytics.files.arrow_columns import (
    checked_levels,
    checked_times,
    floats_of,
    levels_of_text,
    numbers_of,
    times_of_text,
    truths_of,
)
from galleria_analytics.files.blocks import Times, UntidyError, Words, in_order_of_use, may_be_empty
from galleria_analytics.files.columns import Column
from galleria_analytics.files.spellings import LATEST
from galleria_analytics.files.time_shapes import PER_SECOND

_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_WHOLE_IN_FLOAT32 = 2**24


def as_times(array: pa.Array, column: Column) -> Times:
    if array.null_count:
        if not may_be_empty(column):
            raise UntidyError
        seconds = np.full(len(array), np.nan)
        if array.null_count == len(array):
            return Times(seconds, is_local=False)
        known = as_times(array.drop_null(), column)
        seconds[truths_of(array.is_valid())] = known.seconds
        return Times(seconds, known.is_local)
    if types.is_timestamp(array.type):
        ticks, per_second = numbers_of(array, np.int64), _TICKS[array.type.unit]
        seconds = ticks // 1000 / 1e6 if array.type.unit == "ns" else ticks / per_second
        return checked_times(seconds, is_local=array.type.tz is None)
    if types.is_integer(array.type) or types.is_float64(array.type):
        numbers = floats_of(array)
        unit = next((unit for unit in PER_SECOND.values() if numbers[0] / unit <= LATEST), 1)
        return checked_times(numbers / unit, is_local=False)
    return times_of_text(_text(array))


def as_levels(array: pa.Array) -> Floats:
    if types.is_integer(array.type) or types.is_floating(array.type):
        return checked_levels(floats_of(array))
    return levels_of_text(_text(array))


def _text(array: pa.Array) -> pa.StringArray:
    if types.is_decimal(array.type):
        return array.cast(pa.string())
    if not types.is_dictionary(array.type) or not types.is_string(array.type.value_type):
        raise UntidyError
    return array.dictionary_decode()


def as_words(array: pa.Array, is_exact: bool) -> Words:
    if isinstance(array, pa.ExtensionArray) or types.is_null(array.type) or types.is_float16(array.type):
        raise UntidyError
    coded = array if types.is_dictionary(array.type) else array.dictionary_encode()
    codes, null = numbers_of(coded.indices.cast(pa.int32()), np.int32), len(coded.dictionary)
    if coded.null_count:
        codes = np.where(truths_of(coded.is_null()), null, codes)
    used, codes = in_order_of_use(codes, null + 1)
    positions = used[used != null].astype(np.int64)
    taken = pa.Array.from_buffers(pa.int64(), len(positions), [None, pa.py_buffer(positions)])
    words = as_text(coded.dictionary.take(taken), is_exact)
    if len(used) > len(words):
        words.insert(int(np.argmax(used == null)), "")
    return Words(codes, words)


def as_text(array: pa.Array, is_exact: bool) -> list[str]:
    """As a CSV would have it. Text is trimmed unless it `is_exact`."""
    if isinstance(array, pa.ExtensionArray):
        array = array.storage
    if types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if types.is_timestamp(array.type):
        stamps = numbers_of(array, np.int64).view(f"M8[{array.type.unit}]")
        texts = np.datetime_as_string(stamps, timezone="UTC" if array.type.tz else "naive")
        return list(np.where(truths_of(array.is_null()), "", texts).tolist())
    if types.is_duration(array.type):
        return list(map(_clock, (floats_of(array.view(pa.int64())) / _TICKS[array.type.unit]).tolist()))
    if types.is_temporal(array.type):
        array = array.cast(pa.string())
    if types.is_float32(array.type) or types.is_float16(array.type):
        return [_rough(number) for number in floats_of(array).astype(np.float32)]
    if types.is_fixed_size_binary(array.type):
        values = (value or b"" for value in array.to_pylist())
        return [str(UUID(bytes=value)) if len(value) == 16 else value.hex() for value in values]
    cells = map(_cell, array.to_pylist())
    return list(cells if is_exact else map(str.strip, cells))


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bytes):
        text = value.decode(errors="replace")
        return text if text.isprintable() and "\ufffd" not in text else value.hex()
    return str(value).lower() if isinstance(value, bool) else str(value)


def _rough(number: np.float32) -> str:
    """A large one has lost digits, and is written so that it will not pass for a time."""
    return (
        np.format_float_scientific(number) if abs(number) > _WHOLE_IN_FLOAT32 else _cell(float(str(number)))
    )


def _clock(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    minutes, second = divmod(round(abs(seconds), 3), 60)
    hour, minute = divmod(int(minutes), 60)
    return f"{'-' * (seconds < 0)}{hour}:{minute:02}:{second:06.3f}".removesuffix(".000")
