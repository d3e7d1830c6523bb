"""Visits and labels: stays in rooms, also as audio guides and check-in systems log them."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

import numpy as np

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.files.account import accounting
from galleria_analytics.files.beacons import BeaconNames
from galleria_analytics.files.cells import to_number
from galleria_analytics.files.columns import Column, Kind, constant
from galleria_analytics.files.content import column_form, is_plainly_time
from galleria_analytics.files.kinds.namings import BEACON, END, ROOM, START
from galleria_analytics.files.kinds.nights import next_day, past_midnight
from galleria_analytics.files.kinds.stays import gather_visits
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import Naming, meanings_of
from galleria_analytics.files.reading import Paths, read_table
from galleria_analytics.files.table import Table
from galleria_analytics.files.time_picks import find_time, pick_time
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.records import Labels
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

_VISIT = Naming(
    "visit:7, person:6, ticket:5, guide:4, device:4, beacon:4, mac:3, serial:3, id:1.5",
    "visit, person, guide, device, address, serial, id:1, number:1",
)
_DURATION = Naming("duration:5, seconds:3, minutes:3", "duration, seconds, minutes, time, visit, in, room")
_LONGEST_PAST_MIDNIGHT = 12 * 3600


def _match_stays(matching: Matching) -> None:
    who = matching.kind.columns[0].name
    times = [
        at
        for at in matching.unnamed(matching.holds(is_plainly_time))
        if column_form(matching.sample(at)) != "date"
    ]
    if len(times) == 2 and not {"start", "end"} & dict(matching.choices).keys():
        # Taken the wrong way round, they are refused as ending before they start.
        matching.choices += [("start", str(times[0] + 1)), ("end", str(times[1] + 1))]
    start = pick_time(matching, "start")
    if start and start.is_range and start.form == "clock":
        matching.picks |= {"start": start.start_of_range(), "end": start.end_of_range()}
        matching.layout.forms["end"] = "clock"
    elif end := find_time(matching, "end"):
        matching.picks["end"], matching.layout.forms["end"] = end.pick, end.form
    for name in ("room", who):
        matching.by_name(name)
    matching.by_content("room")
    matching.by_name("room", lambda _: True)
    matching.by_content(who)
    if not matching.layout.has("room") and len(matching.plan.rooms) == 1:
        matching.picks["room"] = constant(matching.plan.rooms[0].id)
    matching.hints["room"] = "If all the stays are in one room, give --column room=@ROOM."


def _match_visits(matching: Matching) -> None:
    _match_stays(matching)
    if not matching.layout.has("visit") and "beacon" in matching.picks:
        matching.picks["visit"] = matching.picks["beacon"]
    duration = matching.picks.pop("duration", None)
    if matching.layout.has("end"):
        return
    if duration:
        matching.picks["duration"] = duration
    matching.by_name("duration", lambda _: True)
    if (duration := matching.picks.get("duration")) and duration.positions:
        matching.picks["duration"] = replace(duration, make=_in_seconds(matching, duration.positions[0]))
    if duration or matching.is_settled("end"):
        matching.picks["end"] = replace(constant(""), remark="from the duration" if duration else "none")
    matching.hints["end"] = "If each stay ends where the next begins, give --column end=."


def _unit_of(name: str) -> int:
    """The seconds in a duration's first number, or 0 if the name does not say."""
    if written := re.search(r"\b(h+:mm|m+:ss)\b(?!:)", name.lower()):
        return 3600 if written[0][0] == "h" else 60
    units = (("seconds", 1), ("minutes", 60))
    return 3600 if name == "hours" else next((size for unit, size in units if unit in meanings_of(name)), 0)


def _in_seconds(matching: Matching, position: int) -> Callable[[str], str]:
    title = matching.layout.title(position)
    given = matching.given("unit")
    named = given.cells([[""]])[0] if given and not given.positions else title
    unit = _unit_of(named)
    unclear = [cell for cell in matching.sample(position) if cell.count(":") != 2]
    if not unit and unclear:
        if ":" in unclear[0]:
            doubt = "minutes:seconds or hours:minutes. Give --column unit=@minutes or --column unit=@hours"
        else:
            doubt = "seconds or in minutes. Give --column unit=@seconds or --column unit=@minutes"
        raise matching.error(f"{quote(title)} could be in {doubt}.")

    def seconds(cell: str) -> str:
        if parts := re.fullmatch(r"(\d{1,3}):(\d\d):(\d\d(?:\.\d+)?)", cell.strip()):
            return str(int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3]))
        if unit > 1 and (parts := re.fullmatch(r"(\d{1,3}):([0-5]\d)", cell.strip())):
            return str(int(parts[1]) * unit + int(parts[2]) * unit // 60)
        number = to_number(cell) * unit if unit else np.nan
        return cell if np.isnan(number) and unit else f"{number}" if cell.strip() else ""

    return seconds


LABELS = Kind(
    "labels",
    (
        Column("beacon", "text", naming=BEACON),
        Column("start", "time", naming=START),
        Column("end", "time", naming=END),
        Column("room", "room or out", naming=ROOM),
    ),
    _match_stays,
)
VISITS = Kind(
    "visits",
    (
        Column("visit", "text", naming=_VISIT),
        Column("room", "room or out", naming=ROOM),
        Column("start", "time", naming=START),
        Column("end", "time", may_be_empty=True, naming=END),
        Column("duration", "number", optional=True, naming=_DURATION),
        Column("beacon", "text", optional=True),
        Column("flag", "text", optional=True),
        Column("other_room", "room or out", optional=True),
        Column("other_chance", "number", optional=True),
    ),
    _match_visits,
    extras=("unit",),
)


def read_labels(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Labels:
    with accounting(None, dates, LABELS) as account:
        table = read_table(paths, LABELS, plan, dates, progress, account)
        beacons = tuple(table.texts("beacon", (dates.beacons or BeaconNames()).spell))
        return Labels(beacons, table.numbers("start"), _ends(table, plan), table.integers("room"))


def read_visits(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Visits:
    """Includes flagged and unfinished visits. Mends stays and ids that cannot be right, with a warning."""
    with accounting(None, dates, VISITS) as account:
        table = read_table(paths, VISITS, plan, dates, progress, account)
        chance, duration = table.numbers("other_chance"), table.numbers("duration")
        table.refuse((chance < 0) | (chance > 1), "other_chance is not from 0 to 1. Correct it, or empty it.")
        table.refuse((duration < 0) | (duration > 1e7), "duration is negative, or of months. Correct it.")
        end = np.where(np.isnan(duration), _ends(table, plan), table.numbers("start") + duration)
        start = table.numbers("start").copy()
        late = past_midnight(table, start, table.texts("visit"), plan, account)
        # An end with a date of its own is already right.
        moved = late & (end < start + _LONGEST_PAST_MIDNIGHT)
        start[late], end[moved] = next_day(start[late], plan), next_day(end[moved], plan)
        return gather_visits(table, start, end, plan, dates.beacons or BeaconNames(), account)


def _ends(table: Table, plan: Plan) -> Floats:
    """An end that takes its date from the start may be past midnight."""
    start, end = table.numbers("start"), table.numbers("end").copy()
    late = table.rows_of(lambda layout: layout.forms.get("end") == "clock") & (
        end < start - _LONGEST_PAST_MIDNIGHT
    )
    end[late] = [(plan.local(moment) + timedelta(days=1)).timestamp() for moment in end[late].tolist()]
    table.refuse(end < start, "end is before start. Correct one, or swap them.")
    return end
