"""Finds the row that names the columns, under any titles."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from galleria_analytics.files.mistakes import quote
from galleria_floorplans import GalleriaError

LINES_SEARCHED = 100
_UNIT = re.compile(r"\s*[(\[].*[)\]]$")
_OTHER_NAMES = {"time": ("timestamp", "datetime"), "visitors": ("people",)}
_KINDS = {
    "sightings": {"time", "beacon", "receiver", "rssi"},
    "visits": {"visit", "room", "start", "end"},
    "labels": {"beacon", "start", "end", "room"},
    "arrivals": {"time", "entrance", "visitors"},
}


@dataclass(frozen=True)
class Column:
    """An `optional` column may be absent or have empty cells; one that `may_be_empty` must be there."""

    name: str
    kind: Literal["time", "number", "count", "room", "room or out", "text"]
    optional: bool = False
    may_be_empty: bool = False


@dataclass(frozen=True)
class Header:
    line: int
    cells: Sequence[str]
    positions: dict[str, int]
    missing: list[str]
    date: int | None
    """A column of dates, for a file that keeps them apart from the times of day."""


@lru_cache(maxsize=1024)
def plain(cell: str) -> str:
    """A column's name without its case, spaces, punctuation or unit."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", cell.strip()[:100])).casefold()


def read_header(line: int, cells: Sequence[str], columns: Sequence[Column]) -> Header:
    names = list(map(plain, cells))
    positions = {}
    for column in columns:
        spellings = (
            column.name,
            f"{column.name}id",
            f"{column.name}time",
            *_OTHER_NAMES.get(column.name, ()),
        )
        if found := next((plain(name) for name in spellings if plain(name) in names), None):
            positions[column.name] = names.index(found)
    missing = [column.name for column in columns if not column.optional and column.name not in positions]
    return Header(line, cells, positions, missing, names.index("date") if "date" in names else None)


def best_header(candidates: Iterable[Header]) -> Header | None:
    """The first that has every column, else the one that comes nearest."""
    best = None
    for header in candidates:
        if not header.missing:
            return header
        if any(map(plain, header.cells)) and (best is None or _merit(header) > _merit(best)):
            best = header
    return best


def _merit(header: Header) -> tuple[int, int, int]:
    return len(header.positions), -header.line, len(header.cells)


def require_header(name: str, header: Header | None, columns: Sequence[Column]) -> Header:
    wanted = ", ".join(column.name for column in columns if not column.optional)
    if header is None:
        raise GalleriaError(f"{name} is empty. It needs a row of column names: {wanted}.")
    names = list(map(plain, header.cells))
    if header.missing:
        kind = next((kind for kind, known in _KINDS.items() if known <= set(names)), None)
        remedy = f"This is a file of {kind}." if kind else "Put these names in a row above the data."
        found = quote(", ".join(header.cells))
        lacks = f"no column {' or '.join(map(quote, header.missing))} in {found}"
        raise GalleriaError(f"{name}, line {header.line}: {lacks}. The columns needed are {wanted}. {remedy}")
    for column, position in header.positions.items():
        if names.count(names[position]) > 1:
            twice = f'there are two columns called "{column}"'
            raise GalleriaError(f"{name}, line {header.line}: {twice}. Rename or delete one.")
    return header
