"""Each kind of file, from paths to records."""

from collections import Counter

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.files.cells import beacon_name
from galleria_analytics.files.header import Column
from galleria_analytics.files.stays import gather_visits
from galleria_analytics.files.table import Paths, Table, read_table
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.records import Arrivals, DoorCounts, Handout, Labels, Sightings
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
    Column("other_room", "room or out", optional=True),
    Column("other_chance", "number", optional=True),
)
_GATE = (Column("time", "time"), Column("visitors", "count"), Column("entrance", "text", optional=True))
_DOORS = (
    Column("time", "time"),
    Column("from", "room or out"),
    Column("to", "room or out"),
    Column("people", "count"),
)
_HANDOUTS = (Column("time", "time"), Column("beacon", "text"), Column("people", "count"))

MOST_PEOPLE = 1_000_000
LARGEST_PARTY = 500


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
    chance = table.numbers("other_chance")
    table.refuse((chance < 0) | (chance > 1), "other_chance is not from 0 to 1. Correct it, or empty it.")
    return gather_visits(table)


def read_arrivals(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Arrivals:
    table = read_table(paths, _ARRIVALS, plan, dates, progress)
    return Arrivals(table.numbers("time"), table.integers("entrance"), table.integers("visitors"))


def read_gate_counts(paths: Paths, plan: Plan, dates: DateRules = NO_RULES) -> list[GateCount]:
    table = read_table(paths, _GATE, plan, dates)
    visitors = table.integers("visitors")
    table.refuse(visitors > MOST_PEOPLE, f"visitors is over {MOST_PEOPLE:,}. Correct the row.")
    return list(map(GateCount, table.numbers("time").tolist(), table.texts("entrance"), visitors.tolist()))


def read_doors(paths: Paths, plan: Plan, dates: DateRules = NO_RULES) -> DoorCounts:
    table = read_table(paths, _DOORS, plan, dates)
    origin, target, people = (table.integers(name) for name in ("from", "to", "people"))
    table.refuse(people > MOST_PEOPLE, f"people is over {MOST_PEOPLE:,}. Correct the row.")
    for one, other in dict.fromkeys(zip(origin.tolist(), target.tolist(), strict=True)):
        if mistake := plan.why_no_door(one, other):
            table.refuse((origin == one) & (target == other), mistake)
    return DoorCounts(table.numbers("time"), origin, target, people)


def read_handouts(paths: Paths, plan: Plan, dates: DateRules = NO_RULES) -> list[Handout]:
    """In order of time. A row that repeats another counts once."""
    table = read_table(paths, _HANDOUTS, plan, dates)
    people = table.integers("people")
    table.refuse(
        (people < 1) | (people > LARGEST_PARTY),
        f"people must be from 1 to {LARGEST_PARTY}, counting whoever carries the beacon. Correct the row.",
    )
    times, beacons = table.numbers("time").tolist(), table.texts("beacon", beacon_name)
    rows = list(map(Handout, times, beacons, people.tolist()))
    parties = Counter(row[:2] for row in set(rows))
    table.refuse(
        np.array([parties[row[:2]] > 1 for row in rows], dtype=bool),
        "the same beacon is handed out twice at once. Correct the beacon or the time, or delete a row.",
    )
    return sorted(set(rows))


def _refuse_backwards(table: Table) -> None:
    table.refuse(
        table.numbers("end") < table.numbers("start"), "end is before start. Correct one, or swap them."
    )
