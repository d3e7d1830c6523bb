"""Sightings in Parquet, as exports and the collector's archive hold them. Import it only where needed."""

from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from galleria_analytics.records import Sightings

SCHEMA = pa.schema(
    [
        ("time", pa.timestamp("ms", "UTC")),
        ("beacon", pa.string()),
        ("receiver", pa.string()),
        ("rssi", pa.float64()),
    ]
)


def open_writer(sink: str | Path | BinaryIO, metadata: Mapping[str, str]) -> pq.ParquetWriter:
    """The file is whole only once the writer is closed."""
    return pq.ParquetWriter(
        sink,
        SCHEMA.with_metadata(dict(metadata)),
        compression="zstd",
        use_dictionary=["beacon", "receiver", "rssi"],
        column_encoding={"time": "DELTA_BINARY_PACKED"},
        # Statistics of the other columns would put beacons' names in the footer.
        write_statistics=["time"],
        write_page_checksum=True,
    )


def as_table(sightings: Sightings) -> pa.Table:
    """Times are rounded to milliseconds, and signal strengths to hundredths."""
    columns = [
        np.rint(sightings.time * 1000).astype(np.int64),
        # Plain text, since a dictionary would be written whole, with names that no row uses.
        pa.array(sightings.beacons, pa.string()).take(sightings.beacon),
        pa.array(sightings.receivers, pa.string()).take(sightings.receiver),
        sightings.rssi.astype(np.float64).round(2),
    ]
    return pa.table(columns, schema=SCHEMA)
