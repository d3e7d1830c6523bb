"""Every kind of file: its reader, its limits, and the names that --column may use."""

from collections.abc import Iterable

from galleria_analytics.files.choices import parse_choice
from galleria_analytics.files.kinds.booking_columns import BOOKINGS
from galleria_analytics.files.kinds.bookings import read_arrivals
from galleria_analytics.files.kinds.count_columns import COUNTS
from galleria_analytics.files.kinds.counts import DOORS, read_doors, read_gate_counts
from galleria_analytics.files.kinds.handouts import HANDOUTS, LARGEST_PARTY, read_handouts
from galleria_analytics.files.kinds.series import MOST_PEOPLE
from galleria_analytics.files.kinds.sightings import SIGHTINGS, read_sightings
from galleria_analytics.files.kinds.visits import LABELS, VISITS, read_labels, read_visits
from galleria_analytics.files.mistakes import quote
from galleria_floorplans import GalleriaError

__all__ = [
    "LARGEST_PARTY",
    "MOST_PEOPLE",
    "check_choices",
    "read_arrivals",
    "read_doors",
    "read_gate_counts",
    "read_handouts",
    "read_labels",
    "read_sightings",
    "read_visits",
]

KINDS = (SIGHTINGS, LABELS, VISITS, BOOKINGS, COUNTS, DOORS, HANDOUTS)


def check_choices(given: Iterable[str]) -> None:
    known = {name for kind in KINDS for name in kind.choices}
    for ours, theirs in map(parse_choice, given):
        if ours not in known:
            usual = dict.fromkeys(column.name for kind in KINDS for column in kind.columns)
            remedy = f"Ours comes first: --column {theirs.lower()}=NAME." if theirs.lower() in known else ""
            remedy = remedy or f"Ours are date, {', '.join(usual)}."
            raise GalleriaError(f"--column: {quote(ours)} is not one of our columns. {remedy}")
