"""Gate counts and door counts, from our own columns or from a counter's export."""

import math
from collections.abc import Iterator

import numpy as np

from galleria_analytics.arrays import OUT, Progress, no_progress
from galleria_analytics.files.account import Account, accounting
from galleria_analytics.files.columns import Column, Kind
from galleria_analytics.files.kinds.count_columns import COUNTS, match_sensor
from galleria_analytics.files.kinds.count_places import Counted, placed
from galleria_analytics.files.kinds.count_sources import admitting, ways_of
from galleria_analytics.files.kinds.count_times import START, TIME, match_period, periods_of
from galleria_analytics.files.kinds.namings import SENSOR
from galleria_analytics.files.kinds.scans import turned_away
from galleria_analytics.files.kinds.series import Entry, Series
from galleria_analytics.files.matching import Matching, MissingColumnsError
from galleria_analytics.files.names import Naming
from galleria_analytics.files.periods import SENSOR_PARTS, PeriodCount
from galleria_analytics.files.reading import Paths, as_files, read_table
from galleria_analytics.files.table import Table
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.records import DoorCounts
from galleria_floorplans import GalleriaError, Plan


def _match_doors(matching: Matching) -> None:
    for name in ("from", "to"):
        matching.by_name(name)
    matching.require("from", "to")
    match_period(matching)
    matching.by_name("people")
    matching.by_content("people")
    match_sensor(matching)


DOORS = Kind(
    "doors",
    (
        START,
        TIME,
        Column("from", "room or out", naming=Naming("origin:1", "room, id, name")),
        Column("to", "room or out", naming=Naming("target:1", "room, id, name")),
        Column(
            "people",
            "count",
            naming=Naming(
                "people:5, quantity:4, value:2, total:2, number:1", "people, quantity, number, total, running"
            ),
        ),
        Column("sensor", "text", optional=True, naming=SENSOR),
    ),
    _match_doors,
    counted=True,
    of_counters=True,
)


def read_gate_counts(paths: Paths, plan: Plan, dates: DateRules = NO_RULES) -> list[GateCount]:
    """In order of time, with a row for each sensor."""
    with accounting(None, dates, COUNTS) as account:
        counts = read_counts(paths, plan, dates, no_progress, account).gate
    return [GateCount(count.time, count.place[0], count.people) for count in counts]


def read_doors(paths: Paths, plan: Plan, dates: DateRules = NO_RULES) -> DoorCounts:
    """In order of time, with a row for each sensor. Rows of zero are kept."""
    with accounting(None, dates, DOORS) as account:
        counts = read_door_counts(paths, plan, dates, no_progress, account)
    rooms = plan.index | {"out": OUT}
    return DoorCounts.from_rows(
        (each.time, rooms[each.place[0]], rooms[each.place[1]], each.people) for each in counts
    )


def read_door_counts(
    paths: Paths,
    plan: Plan,
    dates: DateRules,
    progress: Progress,
    account: Account,
    minutes: int | None = None,
) -> list[PeriodCount]:
    """From a file of doors, or from the export of counters whose doors the plan knows."""
    files = as_files(paths)
    try:
        table = read_table(files, DOORS, plan, dates, progress, account)
    except MissingColumnsError as error:
        if account.files:
            raise
        try:
            counted = read_counts(files, plan, dates, progress, account, minutes)
        except MissingColumnsError:
            raise error from None
        if not counted.doors:
            remedy = "A counter's export needs both in and out, and its door in the plan's [counters.NAME]."
            raise GalleriaError(f"{error} {remedy}") from None
        return counted.doors
    origin, target = table.integers("from"), table.integers("to")
    ways = list(zip(origin.tolist(), target.tolist(), strict=True))
    for one, other in dict.fromkeys(ways):
        if mistake := plan.why_no_door(one, other):
            table.refuse((origin == one) & (target == other), mistake)
    places = [(plan.id_of(one), plan.id_of(other)) for one, other in ways]
    entries = _entries(
        table, _periods(table, plan, minutes, account), "people", places, table.texts("sensor")
    )
    account.assumed.clear()
    return Series(table, plan, dates, account).counts(entries)


def read_counts(
    paths: Paths,
    plan: Plan,
    dates: DateRules,
    progress: Progress,
    account: Account,
    minutes: int | None = None,
) -> Counted:
    """With `minutes`, each row counts so many that start at its time."""
    table = read_table(paths, COUNTS, plan, dates, progress, account)
    periods = _periods(table, plan, minutes, account)
    empty = np.isnan(table.numbers("visitors"))
    is_ours = table.rows_of(
        lambda layout: "visitors" in layout.picks and layout.picks["visitors"].how == "ours"
    )
    table.refuse(empty & is_ours, "visitors is empty. Fill it in, or delete the row.")
    account.leave_out(int(empty.sum()), "with no count")
    ways = ways_of(table, account)
    entrances = table.texts("entrance")
    sensors = [
        SENSOR_PARTS.join(filter(None, parts))
        for parts in zip(table.texts("sensor"), table.texts("part"), strict=True)
    ]
    entries = [
        *_entries(table, periods, "visitors", list(zip(entrances, ways, strict=True)), sensors),
        *_entries(table, periods, "out", [(entrance, "out") for entrance in entrances], sensors),
    ]
    away = turned_away(table, account)
    entries = admitting(table, [entry for entry in entries if not away[entry.row]], plan, account)
    return placed(Series(table, plan, dates, account).counts(entries), plan, account)


def _periods(
    table: Table, plan: Plan, minutes: int | None, account: Account
) -> list[tuple[float | None, float]]:
    start, end = periods_of(table, plan, minutes, account)
    return list(zip((None if math.isnan(at) else at for at in start.tolist()), end.tolist(), strict=True))


def _entries(
    table: Table,
    periods: list[tuple[float | None, float]],
    column: str,
    places: list[tuple[str, str]],
    sensors: list[str],
) -> Iterator[Entry]:
    people = table.numbers(column)
    for row in np.flatnonzero(~np.isnan(people)).tolist():
        start, end = periods[row]
        yield Entry(row, PeriodCount(end, places[row], int(people[row]), sensors[row], start))
