"""Simulated visits carry that in their ids, which stay with them through any copy, filter or spreadsheet."""

from dataclasses import replace
from pathlib import Path

from galleria_analytics.files.source import open_source
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError

PREFIX = "simulated-"
_COLUMNS = ["visit", "room", "start", "end"]


def marked_simulated(visits: Visits) -> Visits:
    width = len(str(len(visits)))
    return replace(visits, ids=tuple(f"{PREFIX}{number:0{width}}" for number in range(1, len(visits) + 1)))


def count_simulated(visits: Visits) -> int:
    return sum(visit.startswith(PREFIX) for visit in visits.ids)


def is_simulated_file(path: Path) -> bool:
    """Whether it holds nothing but visits as `simulate` writes them."""
    try:
        with open_source(path) as source:
            if source.is_parquet:
                from galleria_analytics.files.parquet_grid import parquet_grid

                grid = parquet_grid(source)
                ids = (row[0] for batch in grid.batches for row in batch.rows)
                return list(grid.header.cells) == _COLUMNS and all(id_.startswith(PREFIX) for id_ in ids)
            with source.text("utf-8") as lines:
                header = next(lines, "")
                return header == ",".join(_COLUMNS) + "\n" and all(line.startswith(PREFIX) for line in lines)
    except (GalleriaError, UnicodeError):
        return False
