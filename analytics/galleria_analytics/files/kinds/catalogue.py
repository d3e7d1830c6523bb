"""Every kind of file, and so every name that --column may use."""

from collections.abc import Iterable

from galleria_analytics.files.choices import parse_choice
from galleria_analytics.files.kinds.booking_columns import BOOKINGS
from galleria_analytics.files.kinds.count_columns import COUNTS
from galleria_analytics.files.kinds.counts import DOORS
from galleria_analytics.files.kinds.handouts import HANDOUTS
from galleria_analytics.files.kinds.sightings import SIGHTINGS
from galleria_analytics.files.kinds.visits import LABELS, VISITS
from galleria_analytics.files.mistakes import quote
from galleria_floorplans import GalleriaError

KINDS = (SIGHTINGS, LABELS, VISITS, BOOKINGS, COUNTS, DOORS, HANDOUTS)


def check_choices(given: Iterable[str]) -> None:
    known = {name for kind in KINDS for name in kind.choices}
    for ours, theirs in map(parse_choice, given):
        if ours not in known:
            usual = dict.fromkeys(column.name for kind in KINDS for column in kind.columns)
            remedy = f"Ours comes first: --column {theirs.lower()}=NAME." if theirs.lower() in known else ""
            remedy = remedy or f"Ours are date, {', '.join(usual)}."
            raise GalleriaError(f"--column: {quote(ours)} is not one of our columns. {remedy}")
