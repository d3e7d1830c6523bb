"""The four kinds of file, from paths to records."""

from collections import Counter

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.files.cells import beacon_name
from galleria_analytics.files.header import Column
from galleria_analytics.files.stays import gather_visits
from galleria_analytics.files.table import Paths, Table, read_table
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.records import Arrivals, Labels, Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_SIGHTINGS = (
    Column("time", "time"),
    Column("beacon", "text"),
    Column("receiver", "text"),
    Column("rssi", "number"),
)
_LABELS = (
    Column("beacon", "text"),
    Column("start", "time"),
    Column("end", "time"),
    Column("room", "room or out"),
)
_ARRIVALS = (Column("time", "time"), Column("entrance", "room"), Column("visitors", "count"))
_VISITS = (
    Column("visit", "text"),
    Column("room", "room or out"),
    Column("start", "time"),
    Column("end", "time", may_be_empty=True),
    Column("beacon", "text", optional=True),
    Column("flag", "text", optional=True),
)


def read_sightings(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Sightings:
    """Receivers take the plan's spelling, whatever their case. Those that it does not name are kept."""
    table = read_table(paths, _SIGHTINGS, plan, dates, progress)
    rssi = table.numbers("rssi")
    # Bluetooth reports a signed byte.
    table.refuse((rssi < -128) | (rssi > 127), "rssi is not a signal strength. Write it in dBm, such as -72.")
    uses = Counter(name.casefold() for name in plan.receivers)
    spellings = {name.casefold(): name for name in plan.receivers if uses[name.casefold()] == 1}
    beacon, beacons = table.coded("beacon", beacon_name)
    receiver, receivers = table.coded("receiver", lambda name: spellings.get(name.casefold(), name))
    return Sightings(table.numbers("time"), beacon, receiver, rssi.astype(np.float32), beacons, receivers)


def read_labels(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Labels:
    table = read_table(paths, _LABELS, plan, dates, progress)
    _refuse_backwards(table)
    beacons = tuple(table.texts("beacon", beacon_name))
    return Labels(beacons, table.numbers("start"), table.numbers("end"), table.integers("room"))


def read_visits(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Visits:
    """Includes flagged and unfinished visits. Mends repeated or overlapping stays, with a warning."""
    table = read_table(paths, _VISITS, plan, dates, progress)
    _refuse_backwards(table)
    return gather_visits(table)


def read_arrivals(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Arrivals:
    table = read_table(paths, _ARRIVALS, plan, dates, progress)
    return Arrivals(table.numbers("time"), table.integers("entrance"), table.integers("visitors"))


def _refuse_backwards(table: Table) -> None:
    table.refuse(
        table.numbers("end") < table.numbers("start"), "end is before start. Correct one, or swap them."
    )
