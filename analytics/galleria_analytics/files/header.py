"""Finds the row that names the columns, under any titles, or finds that there is none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

from galleria_analytics.files.choices import Choices
from galleria_analytics.files.columns import Column, Kind
from galleria_analytics.files.content import is_plainly_time
from galleria_analytics.files.names import plain

LINES_SEARCHED = 100
MOST_COLUMNS = 2000
_OTHER_NAMES = {"time": ("timestamp", "datetime"), "visitors": ("people",)}
_CELLS_SEARCHED = 200


@dataclass(frozen=True)
class Header:
    """`line` is that of the names, or the one above the data. `merit` ranks ways of reading the same file.

    `unit` is what messages call a place in the file. One that has rows and no lines has its names apart.
    """

    line: int
    cells: Sequence[str]
    merit: tuple[int, ...]
    titles: Sequence[str] = ()
    unit: Literal["line", "row"] = "line"

    @property
    def is_absent(self) -> bool:
        return not any(self.cells)


def our_names(column: Column) -> list[str]:
    """Those that are taken at their word, whatever the column holds. The first has precedence."""
    longer = f"{column.name}time" if column.kind == "time" else column.name
    names = (column.name, f"{column.name}id", longer, *_OTHER_NAMES.get(column.name, ()))
    return list(map(plain, names))


def find_header(rows: Sequence[Sequence[str]], kind: Kind, choices: Choices) -> Header | None:
    """The row whose names we know best, else the one above the first with a time. None if all are empty."""
    best: Header | None = None
    first_data = None
    for line, row in enumerate(rows, 1):
        filled = [cell.strip() for cell in row[:_CELLS_SEARCHED] if cell.strip()]
        if any(map(is_plainly_time, filled)):
            # A title may hold a time too, but it is narrower than the data.
            if first_data is None or len(filled) > 1.5 * _filled(rows[first_data - 1]):
                first_data = line
        elif filled:
            merit = (*_known_names(row, kind, choices), len(filled) > 1, -line, len(row))
            if best is None or merit > best.merit:
                best = Header(line, row, merit)
    if first_data is not None and (best is None or best.merit[1] < 2 or best.line > first_data + 20):
        best = _above(rows, first_data, kind, choices)
    if best is None:
        return None
    titles = [" ".join(row) for row in rows[: best.line - (not best.is_absent)]]
    cells = _under_groups(best.cells, rows[best.line - 2]) if kind.counted and best.line > 1 else best.cells
    return Header(best.line, cells, best.merit, titles)


def _under_groups(names: Sequence[str], above: Sequence[str]) -> Sequence[str]:
    """Names that repeat are told apart by the row above, as "In" under "North door" and "South door"."""
    uses = Counter(filter(None, map(str.strip, names)))
    if max(uses.values(), default=0) < 2 or _filled(above) < 2:
        return names
    group, joined = "", []
    for name, over in zip(map(str.strip, names), chain(above, repeat("")), strict=False):
        group = over.strip() or group
        if uses[name] > 1 and not group:
            return names
        joined.append(f"{group} {name}" if uses[name] > 1 else name or over)
    return joined if len(set(filter(None, joined))) == _filled(joined) else names


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _known_names(row: Sequence[str], kind: Kind, choices: Choices) -> tuple[int, int]:
    """Whether it has all our own names, and for how many of our columns it has a name."""
    cells = [cell for cell in row[:_CELLS_SEARCHED] if cell.strip()]
    names = set(map(plain, cells))
    ours = [column for column in kind.columns if names.intersection(our_names(column))]
    is_whole = all(column in ours for column in kind.columns if not column.optional)
    known = sum(
        any(plain(cell) in our_names(column) or column.naming.score(cell) for cell in cells)
        for column in kind.columns
    )
    return is_whole, min(known + choices.found_in(kind.name, row), len(cells))


def _above(rows: Sequence[Sequence[str]], first_data: int, kind: Kind, choices: Choices) -> Header:
    data = rows[first_data - 1]
    line = next((line for line in range(first_data - 1, 0, -1) if _filled(rows[line - 1])), 0)
    row = rows[line - 1] if line else ()
    is_names = _filled(row) >= max(2, _filled(data) - 1) and not any(map(is_plainly_time, row))
    # A first row whose time is mistyped must not pass for a header, and so be lost.
    if is_names and not any(cell.strip() and cell == below for cell, below in zip(row, data, strict=False)):
        starts = [cell.strip()[:1] for cell, below in zip(row, data, strict=False) if is_plainly_time(below)]
        if not any(map(str.isdigit, starts)):
            return Header(line, row, (0, min(_known_names(row, kind, choices)[1], 1), True, 0, len(row)))
    line = line - 1 if is_names else first_data - 1
    width = max(map(len, rows[line:]))
    return Header(line, [""] * width, (0, 1, len(data) > 1, 0, len(data)))
