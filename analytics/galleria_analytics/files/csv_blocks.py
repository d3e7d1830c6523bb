"""A clean CSV in blocks, parsed by Arrow on several threads. Import it only where needed.

Arrow is more lenient than the csv module, so each piece is first searched for whatever they read differently.
"""

import codecs
import zlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import pyarrow as pa
from pyarrow import csv

from galleria_analytics.files.arrow_columns import levels_of_text, numbers_of, times_of_text
from galleria_analytics.files.blocks import Block, Times, UntidyError, Wanted, Words
from galleria_analytics.files.header import Header
from galleria_analytics.files.source import MOST_LINE_BYTES, Source

PIECE_BYTES = 1 << 22
_MOST_THREADS = 8
_QUOTE, _CR, _LF = b'"\r\n'
_CODED = pa.dictionary(pa.int32(), pa.string())


def csv_blocks(source: Source, header: Header, separator: str, wanted: Wanted) -> Iterator[Block]:
    threads = min(pa.cpu_count(), _MOST_THREADS)
    waiting: deque[Future[Block]] = deque()
    try:
        with ThreadPoolExecutor(threads) as pool:
            for piece in _pieces(source, header.line):
                waiting.append(pool.submit(_parse, piece, len(header.cells), separator, wanted))
                if len(waiting) > threads:
                    yield waiting.popleft().result()
            yield from (block.result() for block in waiting)
    except (pa.ArrowInvalid, UnicodeDecodeError, EOFError, OSError, zlib.error):
        raise UntidyError from None
    finally:
        pa.default_memory_pool().release_unused()


def _pieces(source: Source, lines_above: int) -> Iterator[bytes]:
    """Whole lines, from under the header to the last that is not empty."""
    stream = source.unmetered()
    if stream.read(3) != codecs.BOM_UTF8:
        stream.seek(0)
    for _ in range(lines_above):
        line = stream.readline(MOST_LINE_BYTES)
        if not line.endswith(b"\n") or b"\r" in line[:-2]:
            raise UntidyError
    piece = b""
    while following := stream.read(PIECE_BYTES) + stream.readline(MOST_LINE_BYTES):
        if stream.tell() > source.most_bytes:
            raise UntidyError
        if piece:
            yield piece
        piece = following
    if piece := piece.rstrip(b"\r\n"):
        yield piece


def _parse(piece: bytes, width: int, separator: str, wanted: Wanted) -> Block:
    _check_text(piece)
    has_quotes = b'"' in piece
    types = {
        str(at): pa.string() if each.kind in ("time", "level") else _CODED for at, each in wanted.items()
    }
    table = csv.read_csv(
        pa.BufferReader(piece),
        csv.ReadOptions(
            use_threads=False, block_size=len(piece) + 1, column_names=list(map(str, range(width)))
        ),
        # An empty line becomes a row with no time, so that no row's line is miscounted.
        csv.ParseOptions(delimiter=separator, quote_char=has_quotes and '"', ignore_empty_lines=False),
        csv.ConvertOptions(check_utf8=False, column_types=types, include_columns=list(types)),
    )
    if has_quotes:
        _check_quotes(piece, separator, len(table))
    columns: dict[str, Words | Times] = {}
    levels = None
    for column, chunks in zip(wanted.values(), table.columns, strict=True):
        cells = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
        if column.kind == "time":
            columns[column.name] = times_of_text(cells)
        elif column.kind == "level":
            levels = levels_of_text(cells)
        else:
            words = cells.dictionary.to_pylist()
            # The csv module drops spaces before a cell, unless they are within quotes.
            if "\n " in "\n" + "\n".join(words):
                raise UntidyError
            columns[column.name] = Words(numbers_of(cells.indices, np.int32), words)
    return Block(len(table), columns, levels)


def _check_text(piece: bytes) -> None:
    """It is UTF-8 with no byte-order mark, and no line comes near the limit."""
    if not piece.isascii() and "\ufeff" in piece.decode():
        raise UntidyError
    step = MOST_LINE_BYTES // 4
    if any(piece.find(b"\n", at, at + step) < 0 for at in range(0, len(piece) - step, step)):
        raise UntidyError


def _check_quotes(piece: bytes, separator: str, rows: int) -> None:
    """Quotation marks stand around whole cells, or doubled within them, and no cell runs over two lines."""
    signs = np.frombuffer(b"".join((b"\n", piece, b"" if piece.endswith(b"\n") else b"\n")), np.uint8)
    is_end = signs == _LF
    has_lone_return = b"\r" in piece and ((signs[:-1] == _CR) & ~is_end[1:]).any()
    marks = np.flatnonzero(signs == _QUOTE)
    if len(marks) % 2 or has_lone_return or np.count_nonzero(is_end) != rows + 1:
        raise UntidyError
    # Opening and closing marks take turns. A doubled one closes, and opens again.
    marks[::2] -= 1
    marks[1::2] += 1
    outside = signs.take(marks)
    if not ((outside == ord(separator)) | (outside == _QUOTE) | (outside == _LF) | (outside == _CR)).all():
        raise UntidyError
