"""The one reader: any table, however it was saved, as checked columns that remember their lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints, Progress, no_progress
from galleria_analytics.files.header import Column, Header
from galleria_analytics.files.mistakes import name_lines
from galleria_analytics.files.rows import Batch, text_rows, workbook_rows
from galleria_analytics.files.sheet import Sheet, SheetReader
from galleria_analytics.files.source import Source, Upload, open_source
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_floorplans import GalleriaError, Plan

Paths = str | Path | Upload | Iterable[str | Path | Upload]

MOST_ROWS = 20_000_000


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
        parts = [np.empty(0, np.int32)]
        for sheet in self.sheets:
            codes, words = sheet.texts[column]
            recoded = [distinct.setdefault(spell(word), len(distinct)) for word in words]
            parts.append(np.array(recoded, np.int32)[codes])
        return np.concatenate(parts), tuple(distinct)

    def texts(self, column: str, spell: Callable[[str], str] = str) -> list[str]:
        codes, words = self.coded(column, spell)
        return [words[code] for code in codes.tolist()]

    def places(self, rows: Bools) -> list[str]:
        """The file and lines of the rows that are true, as one phrase for each file."""
        parts = np.split(rows, np.cumsum([len(sheet.lines) for sheet in self.sheets]))
        found = zip(self.sheets, parts, strict=False)
        return [name_lines(sheet.name, sheet.lines[part].tolist()) for sheet, part in found if part.any()]

    def refuse(self, rows: Bools, message: str) -> None:
        """Raises a GalleriaError that names the rows that are true, if there are any."""
        if places := self.places(rows):
            raise GalleriaError("\n".join(f"{place}: {message}" for place in places))


def read_table(
    paths: Paths,
    columns: Sequence[Column],
    plan: Plan,
    dates: DateRules = NO_RULES,
    progress: Progress = no_progress,
) -> Table:
    """Reads CSV, gzipped CSV and .xlsx. A bad row refuses the whole, with a message that names its line."""
    files = [paths] if isinstance(paths, str | Path | Upload) else list(paths)
    reader = _Reader(columns, plan, dates, progress, len(files))
    for file in files:
        with open_source(file) as source:
            reader.read(source)
    progress(1.0)
    return Table(tuple(reader.sheets))


class _Reader:
    def __init__(
        self, columns: Sequence[Column], plan: Plan, dates: DateRules, progress: Progress, files: int
    ) -> None:
        self.sheets: list[Sheet] = []
        self._columns, self._plan, self._dates, self._progress = columns, plan, dates, progress
        self._files, self._files_read, self._share = files, 0, 0.0

    def read(self, source: Source) -> None:
        if source.magic.startswith(b"PK\x03\x04"):
            for name, header, batches in workbook_rows(source, self._columns):
                self._read_sheet(source, name, header, batches)
        elif declared := source.declared_encoding(self._dates.encoding):
            self._read_text(source, declared)
        else:
            try:
                self._read_sheet(source, source.name, *text_rows(source, "utf-8", self._columns))
            except UnicodeDecodeError:
                self._read_text(source, source.code_page(self._plan))
        self._files_read += 1

    def _read_text(self, source: Source, encoding: str) -> None:
        try:
            self._read_sheet(source, source.name, *text_rows(source, encoding, self._columns))
        except UnicodeError as error:
            line = source.undecodable_line(encoding) if isinstance(error, UnicodeDecodeError) else 1
            remedy = "Save the file as CSV UTF-8, or name its encoding with --encoding."
            raise GalleriaError(
                f"{source.name}, line {line}: this is not {encoding} text. {remedy}"
            ) from None

    def _read_sheet(self, source: Source, name: str, header: Header, batches: Iterator[Batch]) -> None:
        reader = SheetReader(name, header, self._columns, self._plan)
        earlier = sum(len(sheet.lines) for sheet in self.sheets)
        for batch in batches:
            if earlier + int(batch.lines[-1]) - header.line > MOST_ROWS:
                limit = f"more than the limit of {MOST_ROWS:,} rows at a time"
                raise GalleriaError(f"{name}: {limit}. Give fewer files, or split this one by day.")
            reader.add(batch)
            self._share = max(self._share, (self._files_read + source.share_read) / self._files)
            self._progress(self._share)
        self.sheets.append(reader.finish(self._dates))
