"""The sheets of an .xlsx workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import chain, islice
from typing import Any, BinaryIO

from galleria_analytics.files.header import LINES_SEARCHED, MOST_COLUMNS
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.rows import FindHeader, Grid, in_batches
from galleria_analytics.files.source import Source, too_large
from galleria_analytics.files.spellings import SPREADSHEET_EPOCH
from galleria_floorplans import GalleriaError

MOST_WORKBOOK_BYTES = 500_000_000
UNSAVED = "#FORMULA-WITH-NO-SAVED-VALUE"
"""Stands in the cell of a formula that was never worked out."""
_MOST_SHEET_ROWS = 1_048_576
_DAYS_FROM_1900_TO_1904 = 1462
# Strict Open XML is the same format under other names, which openpyxl does not know.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
_FORMULA = re.compile(
    rb"<(?P<prefix>(?:\w{1,9}:)?)c(?P<attributes>(?: [^<>]*)?)>\s*"
    rb"<(?P=prefix)f\b[^<>]*(?:/>|>[^<]*</(?P=prefix)f>)\s*"
    rb"(?:<(?P=prefix)v\s*/>|<(?P=prefix)v>(?P<value>0?)</(?P=prefix)v>)?\s*</(?P=prefix)c>"
)


def workbook_grids(source: Source, find_header: FindHeader, wanted: str | None) -> Iterator[Grid]:
    """Every visible sheet that is not empty, or only the one that is `wanted`."""
    book = _open(source)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        sheets = [sheet for sheet in book.worksheets if sheet.title.casefold() == wanted.casefold()]
        if not sheets:
            titles = ", ".join(quote(sheet.title) for sheet in book.worksheets[:20])
            raise GalleriaError(f"{source.name} has no sheet {quote(wanted)}. It has {titles}.")
    epoch = SPREADSHEET_EPOCH - (_DAYS_FROM_1900_TO_1904 if book.epoch.year == 1904 else 0)
    for sheet in sheets:
        name = f"{source.name}, sheet {sheet.title}"
        height, rows = sheet.max_row or _MOST_SHEET_ROWS, _rows(name, sheet)
        top = list(islice(rows, LINES_SEARCHED))
        if header := find_header(top):
            # Cells beyond the header are notes: unlike in CSV, they cannot be a sign of a cell cut in two.
            below = map(partial(_as_wide_as, len(header.cells)), chain(top[header.line :], rows))
            yield Grid(
                name, header, in_batches(enumerate(below, header.line + 1)), sheet.title, epoch, height
            )


def _as_wide_as(width: int, row: list[str]) -> list[str]:
    return row[:width] + [""] * (width - len(row))


def _open(source: Source) -> Any:
    import openpyxl

    most_bytes = min(source.most_bytes, MOST_WORKBOOK_BYTES)
    try:
        with zipfile.ZipFile(source.raw) as archive:
            if sum(member.file_size for member in archive.infolist()) <= most_bytes:
                with warnings.catch_warnings(action="ignore"):
                    return openpyxl.load_workbook(_mended(archive), read_only=True, data_only=True)
    except Exception:  # openpyxl has no error of its own: it lets through whatever its parsers raise.
        remedy = "If it is a zip archive, unpack it; otherwise save the table as CSV or .xlsx."
        raise GalleriaError(f"{source.name} is not an .xlsx workbook that can be read. {remedy}") from None
    raise too_large(source.name, most_bytes)


def _mended(archive: zipfile.ZipFile) -> BinaryIO:
    """A copy under the usual names, in which a formula with no value differs from an empty cell."""
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    # A program that cannot work formulas out may write 0 for each, and ask Excel to do it on opening.
    zeros_are_unsaved = any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)) for name in books)

    def mark(cell: re.Match[bytes]) -> bytes:
        is_empty_text = b't="str"' in cell["attributes"] and b"v" in cell[0].rpartition(b"f>")[2]
        if is_empty_text if not cell["value"] else not zeros_are_unsaved:
            return cell[0]
        attributes = re.sub(rb' t="\w*"', b"", cell["attributes"])
        return b'<%(p)bc%(a)b t="e"><%(p)bv>%(v)b</%(p)bv></%(p)bc>' % {
            b"p": cell["prefix"], b"a": attributes, b"v": UNSAVED.encode()
        }  # fmt: skip

    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                content = content.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            mended.writestr(
                name, _FORMULA.sub(mark, content) if re.search(rb"[<:]f[ >]", content) else content
            )
    return copy


def _rows(name: str, sheet: Any) -> Iterator[list[str]]:
    # Some programs write a wrong size, which would hide rows.
    sheet.reset_dimensions()
    rows = islice(sheet.iter_rows(), _MOST_SHEET_ROWS)
    while True:
        try:
            with warnings.catch_warnings(action="ignore"):
                batch = [list(map(_as_text, row[:MOST_COLUMNS])) for row in islice(rows, LINES_SEARCHED)]
        except Exception:  # As in `_open`.
            raise GalleriaError(f"{name} is damaged. Save it again, or as CSV.") from None
        if not batch:
            return
        yield from batch


def _as_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
        value = value.date()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)
