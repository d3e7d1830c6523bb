"""What the advice pages write to files, and the days that they write them for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING

from galleria_console.tui.widgets.table import Export
from galleria_console.wording import advice as words
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_console.wording.advice import Scheme

_SCHEME_HEADER = (
    "scheme",
    "visitors",
    "minutes_over",
    "low",
    "high",
    "swing_percent",
    "longest_wait_minutes",
)
_DAYS = re.compile(r"([\d-]+)(?:\s+(?:\D+\s)?([\d-]+))?")
"""A date, or two with any word between them, as each language has its own."""


def schemes_table(schemes: Iterable[tuple[str, Scheme]]) -> Export:
    rows = []
    for name, scheme in schemes:
        simulated, queue = words.simulated(scheme), scheme["queue"]
        low, high = (simulated["low"], simulated["high"]) if simulated else (None, None)
        wait = queue["longest_wait_minutes"] if queue else None
        rows.append(
            (name, scheme["visitors"], scheme["minutes_over"], low, high, scheme["swing_percent"], wait)
        )
    return _SCHEME_HEADER, rows


def read_days(text: str) -> tuple[date, int]:
    """The first day, and how many."""
    first, last = found.groups() if (found := _DAYS.fullmatch(text)) else ("", "")
    try:
        start, end = date.fromisoformat(first), date.fromisoformat(last or first)
    except ValueError:
        raise GalleriaError(tr("Type dates like 2027-06-01.")) from None
    if not 0 <= (end - start).days < 366:
        raise GalleriaError(tr("The last day must follow the first, within a year."))
    return start, (end - start).days + 1
