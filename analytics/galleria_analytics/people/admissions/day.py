"""The best word on one day's admissions."""

from collections.abc import Sequence

from galleria_analytics.arrays import Floats
from galleria_analytics.people.admissions.checking import CheckedCounts, check_rows, check_typed
from galleria_analytics.people.admissions.contradiction import Usual
from galleria_analytics.people.admissions.ratio import (
    ENOUGH_BEACONS,
    beacons_in,
    booked_tallies,
    with_typed,
)
from galleria_analytics.people.admissions.tallies import Tally
from galleria_analytics.records import Arrivals


def check_day(
    rows: Sequence[Tally],
    totals: Sequence[Tally],
    bookings: Arrivals | None,
    entries: Floats,
    period: tuple[float, float],
    planned: float,
    earlier: Usual | None,
) -> CheckedCounts:
    """People counted by the gate's `rows` or typed in `totals`, or failing that people booked.

    `period` runs from midnight to now, and `entries` are the moments at which beacons came in.
    """
    gate = check_rows(rows, entries, planned, earlier)
    typed = check_typed(totals, entries, planned, gate.usual or earlier)
    counted, booked = with_typed(gate.kept, typed.kept), CheckedCounts()
    if not _says_enough(counted, entries, bool(gate.set_aside)):
        counted = []
        if bookings is not None:
            booked = check_rows(booked_tallies(bookings, *period), entries, planned)
    return CheckedCounts(
        counted or booked.kept,
        [*gate.set_aside, *typed.set_aside, *booked.set_aside],
        [*gate.at_present, *typed.at_present, *booked.at_present],
        gate.usual,
    )


def _says_enough(counted: Sequence[Tally], entries: Floats, gate_failed: bool) -> bool:
    """A few rows from a gate that then failed are not to be trusted by themselves."""
    if gate_failed and all(tally.source == "gate counts" for tally in counted):
        return sum(beacons_in(tally, entries) for tally in counted) >= ENOUGH_BEACONS
    return bool(counted)
