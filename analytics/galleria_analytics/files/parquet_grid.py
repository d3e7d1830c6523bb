"""A Parquet file as a table: in blocks where that is safe, else as text. Import it only where needed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from galleria_analytics.files import parquet_columns
from galleria_analytics.files.blocks import Block, Times, UntidyError, Wanted, Words
from galleria_analytics.files.header import Header
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.parquet_format import is_ours
from galleria_analytics.files.rows import BATCH, Batch, Grid
from galleria_analytics.files.source import Source, too_large
from galleria_floorplans import GalleriaError

_BLOCK_ROWS = 1 << 17


def parquet_grid(source: Source) -> Grid:
    """Its rows are counted from 1, in place of lines."""
    with _naming_damage(source.name):
        file = _File(source)
    header = Header(0, file.names, (0, len(file.names)), unit="row")
    return Grid(
        source.name, header, file.batches(), height=file.rows, blocks=file.blocks, is_exact=file.is_ours
    )


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except pa.ArrowNotImplementedError as error:
        reason = str(error).splitlines()[0][:100]
        raise GalleriaError(f"{name} cannot be read ({reason}). Write it again with plain types.") from None
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        remedy = "Copy or export it again, or restore it from a backup."
        raise GalleriaError(f"{name} is a Parquet file that is cut short or damaged. {remedy}") from None


class _File:
    def __init__(self, source: Source) -> None:
        self._name = source.name
        footer = pq.read_metadata(source.raw)
        self.rows, self.is_ours = footer.num_rows, is_ours(source.name, footer.metadata or {})
        if (
            sum(footer.row_group(at).total_byte_size for at in range(footer.num_row_groups))
            > source.most_bytes
        ):
            raise too_large(source.name, source.most_bytes)
        leaves = [footer.schema.column(at) for at in range(footer.num_columns)]
        self._file = pq.ParquetFile(
            source.raw,
            metadata=footer,
            # A long text that is repeated then takes its memory only once.
            read_dictionary=[leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"],
            coerce_int96_timestamp_unit="us",
            page_checksum_verification=True,
            pre_buffer=False,
        )
        # Spark's old type of timestamp is in UTC, and does not say so.
        by_spark = b"org.apache.spark.version" in (footer.metadata or {})
        self._in_utc = {leaf.path for leaf in leaves if by_spark and leaf.physical_type == "INT96"}
        schema = self._file.schema_arrow
        self.names = [name for name, _ in self._flat(pa.Table.from_batches([], schema))]

    def batches(self) -> Iterator[Batch]:
        first = 1
        with _naming_damage(self._name):
            for count, arrays in self._read(BATCH):
                cells = [parquet_columns.as_text(array, self.is_ours) for array in arrays]
                rows = list(map(list, zip(*cells, strict=True)))
                yield Batch(np.arange(first, first + count, dtype=np.int32), rows)
                first += count

    def blocks(self, wanted: Wanted) -> Iterator[Block]:
        with _naming_damage(self._name):
            for rows, arrays in self._read(_BLOCK_ROWS):
                try:
                    yield self._block(rows, arrays, wanted)
                except pa.ArrowInvalid:
                    raise UntidyError from None

    def _block(self, rows: int, arrays: Sequence[pa.Array], wanted: Wanted) -> Block:
        columns: dict[str, Words | Times] = {}
        levels = None
        for position, column in wanted.items():
            if column.kind == "time" and pa.types.is_float32(arrays[position].type):
                lost = f"{quote(self.names[position])} is float32, and so has lost its last digits"
                raise GalleriaError(f"{self._name}: {lost}. Write the times again, as timestamps or float64.")
            if column.kind == "time":
                columns[column.name] = parquet_columns.as_times(arrays[position], column)
            elif column.kind == "level":
                levels = parquet_columns.as_levels(arrays[position])
            else:
                columns[column.name] = parquet_columns.as_words(arrays[position], self.is_ours)
        return Block(rows, columns, levels)

    def _read(self, size: int) -> Iterator[tuple[int, list[pa.Array]]]:
        """How many rows, and their columns."""
        total = 0
        for group in range(self._file.num_row_groups):
            for batch in filter(len, self._file.iter_batches(size, [group], use_threads=False)):
                batch.validate(full=True)
                total += len(batch)
                yield (
                    len(batch),
                    [column.chunk(0) for _, column in self._flat(pa.Table.from_batches([batch]))],
                )
        if total != self.rows:
            raise ValueError("rows are missing")

    def _flat(self, table: pa.Table) -> Iterator[tuple[str, pa.ChunkedArray]]:
        """A struct gives a column for each field, as in `gateway.id`. Lists and maps give none."""
        while any(map(pa.types.is_struct, table.schema.types)):
            table = table.flatten()
        for name, column in zip(table.column_names, table.columns, strict=True):
            if not pa.types.is_nested(column.type):
                yield name, column.cast(pa.timestamp("us", "UTC")) if name in self._in_utc else column
