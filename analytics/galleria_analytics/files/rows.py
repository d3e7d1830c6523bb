"""The rows under a header, in batches with their line numbers, and how they are cut from CSV."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.files.blocks import ReadBlocks
from galleria_analytics.files.header import LINES_SEARCHED, Header
from galleria_analytics.files.spellings import SPREADSHEET_EPOCH
from galleria_floorplans import GalleriaError

BATCH = 1000
_DELIMITERS = ",;\t|"
_LINE_BREAK = re.compile(r"\r\n|\r|\n")

FindHeader = Callable[[Sequence[Sequence[str]]], Header | None]


class Batch(NamedTuple):
    lines: Ints
    rows: list[list[str]]


@dataclass(frozen=True, eq=False)
class Grid:
    """A file or a worksheet. `sheet` is a worksheet's title, and `epoch` is 1970 in its days.

    A worksheet may state its `height`, which serves only to show progress. A CSV has a `separator`.
    `blocks` gives the same rows the fast way. A file that `is_exact` was written by us with its types.
    """

    name: str
    header: Header
    batches: Iterator[Batch]
    sheet: str = ""
    epoch: int = SPREADSHEET_EPOCH
    height: int = 0
    separator: str = ""
    blocks: ReadBlocks | None = None
    is_exact: bool = False

    def share_at(self, line: int) -> float:
        return min(line / self.height, 1.0) if self.height else 0.0


def in_batches(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Batch]:
    """From each row's line and cells."""
    rows = iter(rows)
    while batch := list(islice(rows, BATCH)):
        yield Batch(np.array([line for line, _ in batch], dtype=np.int32), [row for _, row in batch])


def csv_grid(name: str, text: Iterator[str], find_header: FindHeader) -> Grid | None:
    """None if the file is empty. The separator is the one that gives the best header."""
    top = list(islice(text, LINES_SEARCHED))
    if "".join(top[:3]).count("\0") > 3:
        raise GalleriaError(f"{name} is not text. Save the table as CSV or .xlsx.")
    signs = [sign for sign in _DELIMITERS if any(sign in line for line in top)] or [" "]
    found = []
    for sign in signs:
        if header := find_header(_top_rows(top, sign)):
            found.append((header, sign))
    if not found:
        return None
    header, sign = max(found, key=lambda way: way[0].merit)
    return Grid(
        name, header, _csv_batches(name, chain(top[header.line :], text), sign, header.line), separator=sign
    )


def _top_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """One for each line. A quoted cell may run over a few, and its row then stands at the last."""
    rows: list[list[str]] = []
    while (first := len(rows)) < len(lines):
        try:
            reader = csv.reader(
                lines[first : first + 8], delimiter=delimiter, skipinitialspace=True, strict=True
            )
            row = next(reader, [])
            rows += [*([] for _ in range(reader.line_num - 1)), row]
        except csv.Error:
            rows.append(lines[first].rstrip("\r\n").split(delimiter))
    return rows


def _csv_batches(name: str, lines: Iterator[str], delimiter: str, above: int) -> Iterator[Batch]:
    # Strict, or a quotation mark that is never closed would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        first = above + reader.line_num + 1
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, BATCH))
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
