"""Bad rows, gathered so that one message can name them all."""

import re
from collections.abc import Iterable

from galleria_floorplans import GalleriaError

_KINDS_SHOWN, _LINES_SHOWN = 10, 8
# A file that is wrong throughout is refused without reading on.
_MOST_KINDS = 200


class CellError(ValueError):
    """What is wrong with a cell, as the rest of a sentence that begins with its text, and the remedy."""


def quote(text: str, most: int = 60) -> str:
    shown = "".join(sign if sign.isprintable() else "?" for sign in text[:most])
    return f'"{shown}…"' if len(text) > most else f'"{shown}"'


def name_lines(name: str, lines: list[int], unit: str) -> str:
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    return f"{name}, {unit}{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:_LINES_SHOWN]))}{more}"


class Mistakes:
    """Those of one file. In a `private` one, a cell out of its place could be a name, so none is quoted."""

    def __init__(self, name: str, private: bool, unit: str) -> None:
        self.name, self.private, self.unit = name, private, unit
        self.excused: set[int] = set()
        """Lines that do not count, such as cancelled orders, may hold anything."""
        self._lines: dict[str, list[int]] = {}

    def subject(self, column: str, cell: str) -> str:
        """How a message about a cell begins."""
        is_hidden = self.private and (len(re.findall(r"[^\W\d]", cell)) > 1 or re.search(r"\d{7}", cell))
        return column if is_hidden or not cell else f"{column} {quote(cell)}"

    def add(self, lines: Iterable[int], message: str) -> None:
        if found := [line for line in map(int, lines) if line not in self.excused]:
            self._lines.setdefault(message, []).extend(found)
        if len(self._lines) >= _MOST_KINDS:
            self.raise_any()

    def raise_any(self) -> None:
        kinds = sorted((sorted(set(lines)), message) for message, lines in self._lines.items())
        report = [
            f"{name_lines(self.name, lines, self.unit)}: {message}" for lines, message in kinds[:_KINDS_SHOWN]
        ]
        if others := sorted({line for lines, _ in kinds[_KINDS_SHOWN:] for line in lines}):
            stopped = " Reading stopped there." if len(kinds) >= _MOST_KINDS else ""
            report.append(f"{name_lines(self.name, others, self.unit)}: further mistakes.{stopped}")
        if report:
            raise GalleriaError("\n".join(report))
