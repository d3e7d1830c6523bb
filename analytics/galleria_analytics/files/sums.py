"""People who stand in several columns of a row."""

from galleria_analytics.files.cells import NO_VALUE_WORDS, parse_count
from galleria_analytics.files.mistakes import CellError

_CLOSED = {"closed", "chiuso", "chiusa", "geschlossen", "ruhetag", "fermé", "ferme", "fermée", "cerrado"}
_NO_COUNT = NO_VALUE_WORDS | _CLOSED | {"-1"}


def added(*cells: str) -> str:
    """The first cell that is no count stands for all, so that it is refused."""
    total = 0
    for cell in map(str.strip, cells):
        if cell.lower() not in NO_VALUE_WORDS:
            try:
                total += int(parse_count(cell.removeprefix("-"))) * (-1 if cell[0] == "-" else 1)
            except CellError:
                return cell
    return str(total)


def added_counts(*cells: str) -> str:
    """A counter that gave nothing leaves a gap, and not a count of 0."""
    counts = [cell for cell in cells if blank_if_missing(cell).strip()]
    return next((cell for cell in counts if "-" in cell), added(*counts)) if counts else ""


def blank_if_missing(cell: str) -> str:
    """Counters write -1 while they are out of reach."""
    return "" if cell.strip().lower() in _NO_COUNT else cell
