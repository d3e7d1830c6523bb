"""Simulated visits carry that in their ids, which stay with them through any copy, filter or spreadsheet."""

from dataclasses import replace
from pathlib import Path

from galleria_analytics.files.source import open_source
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError

PREFIX = "simulated-"


def marked_simulated(visits: Visits) -> Visits:
    width = len(str(len(visits)))
    return replace(visits, ids=tuple(f"{PREFIX}{number:0{width}}" for number in range(1, len(visits) + 1)))


def count_simulated(visits: Visits) -> int:
    return sum(visit.startswith(PREFIX) for visit in visits.ids)


def is_simulated_file(path: Path) -> bool:
    """Whether it holds nothing but visits as `simulate` writes them."""
    try:
        with open_source(path) as source, source.text("utf-8") as lines:
            return next(lines, "") == "visit,room,start,end\n" and all(
                line.startswith(PREFIX) for line in lines
            )
    except (GalleriaError, UnicodeError):
        return False
