"""The rows under a header, from CSV or from a workbook, in batches with their line numbers."""

import csv
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, time
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.files.header import (
    LINES_SEARCHED,
    Column,
    Header,
    best_header,
    read_header,
    require_header,
)
from galleria_analytics.files.source import Source, too_large
from galleria_floorplans import GalleriaError

MOST_WORKBOOK_BYTES = 500_000_000
_BATCH = 1000
_DELIMITERS = ",;\t|"
_LINE_BREAK = re.compile(r"\r\n|\r|\n")


class Batch(NamedTuple):
    lines: Ints
    rows: list[list[str]]


def text_rows(source: Source, encoding: str, columns: Sequence[Column]) -> tuple[Header, Iterator[Batch]]:
    text = source.text(encoding)
    top = list(islice(text, LINES_SEARCHED))
    if "".join(top[:3]).count("\0") > 3:
        raise GalleriaError(f"{source.name} is not text. Save the table as CSV or .xlsx.")
    delimiters: dict[int, str] = {}

    def candidates() -> Iterator[Header]:
        for number, line in enumerate(top, 1):
            ways = {
                sign: next(csv.reader([line], delimiter=sign, skipinitialspace=True)) for sign in _DELIMITERS
            }
            headers = {sign: read_header(number, cells, columns) for sign, cells in ways.items()}
            delimiters[number] = max(
                headers, key=lambda sign: (len(headers[sign].positions), len(ways[sign]))
            )
            yield headers[delimiters[number]]

    header = require_header(source.name, best_header(candidates()), columns)
    return header, _csv_batches(
        source.name, chain(top[header.line :], text), delimiters[header.line], header.line
    )


def _csv_batches(name: str, lines: Iterator[str], delimiter: str, above: int) -> Iterator[Batch]:
    # Strict, or a quotation mark that is never closed would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        first = above + reader.line_num + 1
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, _BATCH))
        except csv.Error:
            place = f"{name}, line {first + sum(map(_height, rows))}"
            remedy = "Close it just before the next separator, or double it if it is part of the text."
            raise GalleriaError(f'{place}: a quotation mark (") is not closed properly. {remedy}') from None
        if not rows:
            return
        if above + reader.line_num + 1 == first + len(rows):
            yield Batch(np.arange(first, first + len(rows), dtype=np.int32), rows)
        else:
            yield Batch(np.cumsum([first, *map(_height, rows[:-1])], dtype=np.int32), rows)


def _height(row: list[str]) -> int:
    return 1 + sum(len(_LINE_BREAK.findall(cell)) for cell in row)


def workbook_rows(source: Source, columns: Sequence[Column]) -> Iterator[tuple[str, Header, Iterator[Batch]]]:
    """Every visible sheet that has the columns, with a name for messages."""
    nearest = []
    for sheet in _open_workbook(source).worksheets:
        if sheet.sheet_state != "visible":
            continue
        rows = _sheet_rows(source.name, sheet)
        top = list(islice(rows, LINES_SEARCHED))
        header = best_header(read_header(number, cells, columns) for number, cells in enumerate(top, 1))
        nearest += [header] if header else []
        if header and not header.missing:
            name = f"{source.name}, sheet {sheet.title}"
            yield (
                name,
                require_header(name, header, columns),
                _sheet_batches(chain(top[header.line :], rows), header),
            )
    require_header(source.name, best_header(nearest), columns)


def _open_workbook(source: Source) -> Any:
    import openpyxl

    most_bytes = min(source.most_bytes, MOST_WORKBOOK_BYTES)
    try:
        with zipfile.ZipFile(source.raw) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= most_bytes:
            with warnings.catch_warnings(action="ignore"):
                return openpyxl.load_workbook(source.raw, read_only=True, data_only=True)
    except Exception:  # openpyxl has no error of its own: it lets through whatever its parsers raise.
        remedy = "If it is a zip archive, unpack it; otherwise save the table as CSV or .xlsx."
        raise GalleriaError(f"{source.name} is not an .xlsx workbook that can be read. {remedy}") from None
    raise too_large(source.name, most_bytes)


def _sheet_rows(name: str, sheet: Any) -> Iterator[list[str]]:
    # Some programs write a wrong size, which would hide rows.
    sheet.reset_dimensions()
    try:
        for row in sheet.iter_rows(values_only=True):
            yield list(map(_as_text, row))
    except Exception:  # As in `_open_workbook`.
        raise GalleriaError(f"{name}, sheet {sheet.title} is damaged. Save it again, or as CSV.") from None


def _as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _sheet_batches(rows: Iterator[list[str]], header: Header) -> Iterator[Batch]:
    """Cells beyond the header are notes: unlike in CSV, they cannot be a sign of a cell cut in two."""
    first = header.line + 1
    while batch := [row[: len(header.cells)] for row in islice(rows, _BATCH)]:
        yield Batch(np.arange(first, first + len(batch), dtype=np.int32), batch)
        first += len(batch)
