"""What commands print: results on standard output, everything else on standard error."""

import errno
import io
import logging
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO, TextIO

import click

_PIPE_WIDTH = 10_000
PLAN_FILES = "galleria.plan_files"
"""The key in click's `meta` under which --plan leaves its path, since commands get only the Plan."""


def print_json(result: Mapping[str, object]) -> None:
    """Takes any TypedDict, and writes it as the collector would."""
    from galleria_collector.encoding import to_json

    click.echo(to_json(result, indent=2))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None, *, plain: bool = False
) -> None:
    """Cells show as typed, None as a dash. Figures are aligned to the right. `plain` omits the rule."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [["-" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    table = Table(
        box=None if plain else box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for position, name in enumerate(header):
        figures = position > 0 and all(_is_figure(row[position]) for row in cells)
        table.add_column(Text(name), justify="right" if figures else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # A pipe has no width: keep each row on one line there, for grep.
    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH, highlight=False)
    if title:
        console.print(Text(printable(title), style="bold"))
    console.print(table)


def _is_figure(cell: str) -> bool:
    return len(cell) <= 24 and (cell in ("", "-", "–") or cell.lstrip("+-−±<>~ ")[:1].isdigit())


def printable(text: str) -> str:
    """Control characters from a user's file must not reach the terminal."""
    return "".join("?" if (c < " " and c != "\n") or "\x7f" <= c <= "\x9f" else c for c in text)


def say(text: str) -> None:
    """Prose in a result. A terminal would break it in the middle of a word."""
    click.echo(_wrapped(text, sys.stdout))


def _wrapped(text: str, stream: TextIO) -> str:
    if not stream.isatty():
        return printable(text)
    width = shutil.get_terminal_size().columns
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    lines = []
    for line in printable(text).split("\n"):
        # An indented label, and its text after a gap: the text keeps to its own column.
        label = re.match(r" +\S.{0,12}?  +", line)
        wrapper.subsequent_indent = " " * label.end() if label else ""
        lines.append(wrapper.fill(line))
    return "\n".join(lines)


def note(message: str) -> None:
    """A remark that must stay out of the result, and so out of --json and pipes."""
    click.echo(_wrapped(message, sys.stderr), err=True)


class _AsNotes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def warnings_as_notes(logger: str) -> Iterator[None]:
    handler = _AsNotes(logging.WARNING)
    logging.getLogger(logger).addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger(logger).removeHandler(handler)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Yields a Progress. The bar shows only on a terminal, and is gone when the work ends."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def open_output(path: str | Path | None) -> Iterator[TextIO]:
    """A UTF-8 file that appears whole or not at all; gzipped if named .gz; standard output for - or None."""
    if path is None or str(path) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        yield sys.stdout
        sys.stdout.flush()
        return
    if Path(path).suffix.lower() in (".xlsx", ".xls"):
        raise click.ClickException(
            f"{path}: workbooks can be read but not written. Name it .csv, which Excel opens."
        )
    with replacing(Path(path)) as draft, _open_text(draft, zipped=str(path).endswith(".gz")) as stream:
        yield stream


@contextmanager
def open_records(path: Path | None) -> Iterator[TextIO | BinaryIO]:
    """`open_output` for sightings and visits. A file named .parquet is binary, and so gets Parquet."""
    from galleria_analytics.files.parquet_format import check_name, is_named_parquet

    if path is None or not is_named_parquet(path):
        with open_output(path) as text:
            yield text
        return
    check_name(path)
    with replacing(path, parquet=True) as draft, draft.open("wb") as binary:
        yield binary


def _open_text(path: Path, zipped: bool) -> TextIO:
    import gzip

    if zipped:
        return gzip.open(path, "wt", compresslevel=5, encoding="utf-8", newline="")
    return path.open("w", encoding="utf-8", newline="")


@contextmanager
def replacing(path: Path, parquet: bool = False) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only if the block succeeds."""
    from galleria_analytics.files.parquet_format import is_named_parquet

    if is_named_parquet(path) and not parquet:
        raise click.ClickException(
            f"{path}: only sightings and visits are written as Parquet. Give this file another ending."
        )
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "This is a folder. Name a file in it.", str(path))
    if path.exists() and not path.is_file():
        yield path  # A device or a pipe must be written to, never replaced.
        return
    if path.exists() and any(map(path.samefile, _inputs())):
        raise click.ClickException(f"{path} is also read by this command. Name another file to write.")
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.touch(mode=target.stat().st_mode & 0o777 if target.exists() else 0o666)
    except OSError as error:
        reason = error.strerror if target.parent.exists() else "Its folder does not exist. Create it first."
        raise OSError(error.errno, reason, str(path)) from None
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def keep_copy(path: Path, label: str) -> Path:
    """Copies visits.csv to visits.LABEL.csv, or to visits.LABEL-2.csv if that is taken. Gives the copy."""
    stem, dot, endings = path.name.partition(".")
    for number in count(1):
        copy = path.with_name(f"{stem}.{label}{f'-{number}' if number > 1 else ''}{dot}{endings}")
        try:
            copy.touch(mode=path.stat().st_mode & 0o777 | 0o200, exist_ok=False)
        except FileExistsError:
            continue
        break
    try:
        shutil.copy2(path, copy)
    except OSError:
        copy.unlink()
        raise
    return copy


def _inputs() -> Iterator[Path]:
    """The files that the running command was given to read."""
    from galleria_analytics.files.parquet_format import is_named_parquet

    if (context := click.get_current_context(silent=True)) is None:
        return
    names = list(context.meta.get(PLAN_FILES, ()))
    for parameter in context.command.params:
        if isinstance(parameter.type, click.Path) and parameter.type.exists:
            given = context.params.get(parameter.name or "") or ()
            names += given if isinstance(given, tuple) else [given]
    for path in map(Path, names):
        yield from filter(Path.exists, filter(is_named_parquet, path.rglob("*")) if path.is_dir() else [path])
