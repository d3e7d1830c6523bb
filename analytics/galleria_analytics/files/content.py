"""What a column holds, judged from a sample of its cells."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import UTC
from functools import lru_cache
from typing import Literal

from galleria_analytics.files.cells import to_number
from galleria_analytics.files.mistakes import CellError
from galleria_analytics.files.names import bare
from galleria_analytics.files.spellings import is_clock_alone, read_time, split_range

TimeForm = Literal["stamp", "date", "clock"]

_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub|sous|gran|daily|day|zwischen|tages|end)[- ]?)?"
    r"(?:tot(?:al[eis]?|ales|aux)?|sum|summe|somma|somme|suma|gesamt(?:summe|ergebnis)?|insgesamt)\b"
)
_STATISTIC = re.compile(
    r"(?:daily )?(?:average|avg|mean|median|media|promedio|moyenne|durchschnitt|mittelwert|peak|massimo|"
    r"(?:max|min)(?:imum|imo)?)(?: (?:per|par|pro|por|giornaliera|diari[ao])\b.*)?"
)
_TOTAL_WORDS = {
    "total",
    "totals",
    "totale",
    "totali",
    "gesamt",
    "summe",
    "subtotal",
    "subtotale",
    "sous-total",
}


def is_total(cell: str) -> bool:
    return bool(_TOTAL.match(cell[:30].lower() if cell.isascii() else bare(cell[:30])))


def is_statistic(cell: str) -> bool:
    """The label of a closing row, such as "Average"."""
    return bool(_STATISTIC.fullmatch(bare(cell[:30]).strip(" :.")))


def is_only_total(cell: str) -> bool:
    """Unlike `is_total`, it takes no person's or firm's name for one."""
    return cell.strip(" :").lower() in _TOTAL_WORDS


def is_number(cell: str) -> bool:
    return not math.isnan(to_number(cell))


def share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    """Of no cells, none pass."""
    return sum(uses for cell, uses in Counter(cells).items() if test(cell)) / max(len(cells), 1)


@lru_cache(maxsize=4096)
def time_form(cell: str) -> TimeForm | None:
    """A range has the form of its start."""
    if len(cell) > 100 or not any(map(str.isdigit, cell)):
        return None
    start = (split_range(cell) or (cell,))[0]
    if is_clock_alone(start):
        return "clock"
    try:
        return "stamp" if read_time(start, UTC, any_zone=True).has_clock else "date"
    except CellError:
        return None


def is_plainly_time(cell: str) -> bool:
    """Not a price such as 10.30, nor a number that a spreadsheet might mean for a date."""
    form = time_form(cell)
    return form is not None and (not is_number(cell) or (form == "stamp" and to_number(cell) > 1e9))


def column_form(cells: Sequence[str]) -> TimeForm | None:
    """That of most cells. Midnight throughout is how programs write dates."""
    forms = Counter(map(time_form, cells))
    if not cells or forms[None] > len(cells) / 2:
        return None
    if forms["clock"] > forms["stamp"] + forms["date"]:
        return "clock"
    return "date" if all(time_form(cell) != "stamp" or is_midnight(cell) for cell in cells) else "stamp"


def is_midnight(cell: str) -> bool:
    return bool(re.search(r"[ T](00?:00(:00(\.0+)?)?|12:00(:00)? ?[aA][mM])\s*$", cell))
