"""The one reader: any table, however it was saved and whatever its columns are called."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.files.account import Account, accounting
from galleria_analytics.files.blocks import UntidyError, wanted_columns
from galleria_analytics.files.choices import LISTS, conflict
from galleria_analytics.files.code_pages import find_code_page
from galleria_analytics.files.columns import Column, Kind, Layout
from galleria_analytics.files.folders import parquet_files
from galleria_analytics.files.header import MOST_COLUMNS, find_header
from galleria_analytics.files.json_lines import is_json, json_grid
from galleria_analytics.files.matching import Matching, MissingColumnsError
from galleria_analytics.files.names import bare
from galleria_analytics.files.rows import Batch, Grid, csv_grid
from galleria_analytics.files.sheet import Sheet, SheetReader
from galleria_analytics.files.source import Source, Upload, open_source
from galleria_analytics.files.table import Table
from galleria_analytics.files.time_picks import pick_time
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.files.workbook import workbook_grids
from galleria_floorplans import GalleriaError, Plan

Paths = str | Path | Upload | Iterable[str | Path | Upload]

MOST_ROWS = 20_000_000
# A smaller CSV is read row by row in less time than pyarrow takes to load.
LEAST_BYTES_FOR_BLOCKS = 200_000


def as_files(paths: Paths) -> list[str | Path | Upload]:
    return [paths] if isinstance(paths, str | Path | Upload) else list(paths)


def read_table(
    paths: Paths,
    kind: Kind | Sequence[Column],
    plan: Plan,
    dates: DateRules = NO_RULES,
    progress: Progress = no_progress,
    account: Account | None = None,
) -> Table:
    """Reads CSV and JSON lines, also gzipped, .xlsx, and Parquet, also as a folder.

    A bad row refuses the whole, and is named.
    """
    kind = kind if isinstance(kind, Kind) else Kind("table", kind)
    with accounting(account, dates, kind) as account:
        files: list[str | Path | Upload] = []
        for file in as_files(paths):
            is_folder = not isinstance(file, Upload) and Path(file).is_dir()
            files += parquet_files(Path(str(file)), account) if is_folder else [file]
        reader = _Reader(kind, plan, dates, account, lambda share: progress(share / len(files)))
        for file in files:
            with open_source(file) as source:
                reader.read(source)
    progress(1.0)
    return Table(tuple(reader.sheets))


def match_each(matching: Matching) -> None:
    """Finds each column by itself, which is enough for a plain kind of file."""
    columns = matching.kind.columns
    for column in columns:
        if column.kind == "time":
            pick_time(matching, column.name, by_content=not column.optional)
        else:
            matching.by_name(column.name)
    for column in sorted(columns, key=lambda column: column.kind == "text"):
        if column.kind != "time" and not column.optional:
            matching.by_content(column.name)


def _counted_titles(layout: Layout) -> tuple[str, ...]:
    """Without the status, whose columns depend on what a sheet's rows hold."""
    status = layout.picks["status"].positions if "status" in layout.picks else ()
    return tuple(layout.title(at) for at in sorted(layout.used) if at not in status)


class _Reader:
    def __init__(
        self, kind: Kind, plan: Plan, dates: DateRules, account: Account, progress: Progress
    ) -> None:
        self.sheets: list[Sheet] = []
        self._kind, self._plan, self._dates, self._account = kind, plan, dates, account
        self._find_header = partial(find_header, kind=kind, choices=account.choices)
        self._progress, self._files_read, self._done = progress, 0, 0.0
        self._rows = 0

    def read(self, source: Source) -> None:
        if source.is_parquet:
            self._read_parquet(source)
        elif source.magic.startswith(b"PK\x03\x04"):
            self._read_workbook(source)
        elif declared := source.declared_encoding(self._dates.encoding):
            self._read_text(source, declared)
        else:
            left_out = self._account.left_out.copy()
            try:
                self._read_grid(source, *self._match(self._text_grid(source, "utf-8")))
            except UnicodeDecodeError:
                self._account.left_out = left_out
                self._read_legacy_text(source)
        self._files_read += 1

    def _read_parquet(self, source: Source) -> None:
        from galleria_analytics.files.parquet_grid import parquet_grid

        grid = parquet_grid(source)
        self._check_rows(grid, grid.height)
        self._read_grid(source, *self._match(grid))

    def _read_legacy_text(self, source: Source) -> None:
        page = find_code_page(source, self._plan, self._kind.private)
        try:
            self._read_text(source, page.name)
        except GalleriaError as error:
            raise page.doubt or error from None
        sheet = self.sheets[-1]
        # Buyers' names in an unknown alphabet do no harm, as they are not used.
        used = chain(sheet.layout.header, *(words for _, words in sheet.texts.values()))
        if page.doubt and not all(map(str.isascii, used)):
            raise page.doubt
        if page.remark:
            self._account.say(f"{source.name}: {page.remark}")

    def _read_text(self, source: Source, encoding: str) -> None:
        try:
            self._read_grid(source, *self._match(self._text_grid(source, encoding)))
        except UnicodeError as error:
            line = source.undecodable_line(encoding) if isinstance(error, UnicodeDecodeError) else 1
            remedy = "Save the file as CSV UTF-8, or name its encoding with --encoding."
            raise GalleriaError(
                f"{source.name}, line {line}: this is not {encoding} text. {remedy}"
            ) from None

    def _text_grid(self, source: Source, encoding: str) -> Grid:
        text = source.text(encoding)
        top = [line.removeprefix("\ufeff") for line in islice(text, 3)]
        if is_json("".join(top)[:200]):
            return json_grid(source.name, chain(top, text), self._plan)
        if (grid := csv_grid(source.name, chain(top, text), self._find_header)) is None:
            raise self._empty(source)
        if encoding.startswith("utf-8") and grid.separator != " " and source.size >= LEAST_BYTES_FOR_BLOCKS:
            from galleria_analytics.files.csv_blocks import csv_blocks

            return replace(grid, blocks=partial(csv_blocks, source, grid.header, grid.separator))
        return grid

    def _empty(self, source: Source) -> GalleriaError:
        wanted = ", ".join(
            column.name for column in self._kind.columns if not column.optional or column.name == "time"
        )
        return GalleriaError(f"{source.name} is empty. It needs a row of column names: {wanted}.")

    def _read_workbook(self, source: Source) -> None:
        found, refusals = [], []
        for grid in workbook_grids(source, self._find_header, self._dates.sheet):
            try:
                found.append(self._match(grid))
            except MissingColumnsError as error:
                refusals.append((grid, error))
        if not found:
            raise max(refusals, key=lambda each: each[0].header.merit)[1] if refusals else self._empty(source)
        # A cover sheet may hold a date and a number by chance.
        named = [each for each in found if each[0].header.merit[1] and not each[0].header.is_absent] or found
        headers = {_counted_titles(layout) for _, layout, _ in named}
        if self._kind.counted and len(headers) > 1:
            flags = " or ".join(f"--sheet {shlex.quote(grid.sheet)}" for grid, _, _ in named[:8])
            doubt = "its sheets have different columns, and may count the same people twice"
            raise GalleriaError(f"{source.name}: {doubt}. Give {flags}.")
        grids = [*(grid for grid, _ in refusals), *(each[0] for each in found if each not in named)]
        self._account.passed_over += [grid.name for grid in grids]
        for each in named:
            self._read_grid(source, *each)

    def _match(self, grid: Grid) -> tuple[Grid, Layout, list[Batch]]:
        """Also gives the rows that it took from the grid to judge by."""
        kind, header = self._kind, grid.header
        if len(header.cells) > MOST_COLUMNS:
            raise GalleriaError(f"{grid.name} has more than the limit of {MOST_COLUMNS:,} columns.")
        first = list(islice(grid.batches, 1))
        matching = Matching(grid.name, kind, header, first[0].rows if first else [], self._plan, grid.sheet)
        given, remembered = self._account.choices.for_header(kind.name, kind.choices, header.cells)
        if twice := conflict(given):
            raise matching.error(twice)
        matching.choices = remembered + given
        matching.layout.stated = {
            bare(word): name == "keep" for name, word in matching.choices if name in LISTS
        }
        if remembered:
            flags = " ".join(f"--column {shlex.quote(f'{ours}={theirs}')}" for ours, theirs in remembered)
            self._account.say(f"{grid.name}: as for an earlier file with this header, {flags}.")
        matching.take_stated()
        (kind.match or match_each)(matching)
        matching.require(*(column.name for column in kind.columns if not column.optional))
        return grid, matching.layout, first

    def _read_grid(self, source: Source, grid: Grid, layout: Layout, first: list[Batch]) -> None:
        if (reader := self._read_blocks(source, grid, layout)) is None:
            reader = SheetReader(grid, self._kind, layout, self._plan, self._account)
            for batch in chain(first, grid.batches):
                reader.add(batch)
                self._advance(source, grid, reader)
        self.sheets.append(reader.finish(self._dates))
        self._rows += reader.rows
        self._account.add_file(grid.name, self._kind, layout)

    def _read_blocks(self, source: Source, grid: Grid, layout: Layout) -> SheetReader | None:
        """The fast way. If it gives up, the file and the account are as it found them."""
        if grid.blocks is None:
            return None
        position, left_out = source.raw.tell(), self._account.left_out.copy()
        reader = SheetReader(grid, self._kind, layout, self._plan, self._account)
        try:
            for block in grid.blocks(wanted_columns(self._kind, layout)):
                reader.add_block(block)
                self._advance(source, grid, reader)
        except UntidyError:
            source.raw.seek(position)
            self._account.left_out = left_out
            return None
        return reader

    def _advance(self, source: Source, grid: Grid, reader: SheetReader) -> None:
        self._check_rows(grid, max(reader.rows, reader.line - grid.header.line))
        self._done = max(self._done, self._files_read + (grid.share_at(reader.line) or source.share_read))
        self._progress(self._done)

    def _check_rows(self, grid: Grid, rows: int) -> None:
        if self._rows + rows > MOST_ROWS:
            limit = f"more than the limit of {MOST_ROWS:,} rows at a time"
            raise GalleriaError(f"{grid.name}: {limit}. Give fewer files, or split this one by day.")
