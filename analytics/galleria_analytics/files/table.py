"""The rows of one or more files as checked columns that remember their lines."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints, joined
from galleria_analytics.files.columns import Layout
from galleria_analytics.files.mistakes import name_lines
from galleria_analytics.files.sheet import Sheet
from galleria_floorplans import GalleriaError


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of one or more files, in the order read."""

    sheets: tuple[Sheet, ...]

    def __len__(self) -> int:
        return sum(len(sheet.lines) for sheet in self.sheets)

    def numbers(self, column: str) -> Floats:
        """Times are Unix seconds, rooms are positions in the plan, and an empty cell is NaN."""
        if len(self.sheets) == 1:
            return self.sheets[0].numbers[column]
        return np.concatenate([np.empty(0), *(sheet.numbers[column] for sheet in self.sheets)])

    def integers(self, column: str) -> Ints:
        return self.numbers(column).astype(np.intp)

    def coded(self, column: str, spell: Callable[[str], str] = str) -> tuple[Ints, tuple[str, ...]]:
        """For each row a position in the distinct words, and those words, as `spell` rewrites them."""
        distinct: dict[str, int] = {}
        parts = []
        for sheet in self.sheets:
            codes, words = sheet.texts[column]
            recoded = [distinct.setdefault(spell(word), len(distinct)) for word in words]
            is_unchanged = recoded == list(range(len(words)))
            parts.append(codes if is_unchanged else np.array(recoded, np.int32)[codes])
        return joined(parts, np.int32), tuple(distinct)

    def texts(self, column: str, spell: Callable[[str], str] = str) -> list[str]:
        codes, words = self.coded(column, spell)
        return [words[code] for code in codes.tolist()]

    def sheet_of_rows(self) -> Ints:
        return np.repeat(
            np.arange(len(self.sheets)), np.array([len(sheet.lines) for sheet in self.sheets], int)
        )

    def rows_of(self, wanted: Callable[[Layout], bool]) -> Bools:
        """True for the rows of the files whose layout is `wanted`."""
        return np.array([wanted(sheet.layout) for sheet in self.sheets], dtype=bool)[self.sheet_of_rows()]

    def marked(self, rows: Iterable[int]) -> Bools:
        marks = np.zeros(len(self), dtype=bool)
        marks[list(rows)] = True
        return marks

    def places(self, rows: Bools) -> list[str]:
        """The file and lines of the rows that are true, as one phrase for each file."""
        parts = np.split(rows, np.cumsum([len(sheet.lines) for sheet in self.sheets]))
        found = zip(self.sheets, parts, strict=False)
        return [
            name_lines(sheet.name, np.unique(sheet.lines[part]).tolist(), sheet.unit)
            for sheet, part in found
            if part.any()
        ]

    def refuse(self, rows: Bools, message: str) -> None:
        """Raises a GalleriaError that names the rows that are true, if there are any."""
        if places := self.places(rows):
            raise GalleriaError("\n".join(f"{place}: {message}" for place in places))
