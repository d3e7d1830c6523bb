"""The period of each row of a counter's export, however the file states it."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Column, Pick
from galleria_analytics.files.content import column_form, is_plainly_time, time_form
from galleria_analytics.files.kinds.nights import next_day, past_midnight
from galleria_analytics.files.kinds.series import usual_step
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.names import Naming, meanings_of
from galleria_analytics.files.sheet import Sheet
from galleria_analytics.files.table import Table
from galleria_analytics.files.time_picks import find_time, pick_time
from galleria_floorplans import GalleriaError, Plan

# An end wins even over a column called "time", which is then the start.
_WHEN = "time, date, hour, slot, event, value, quantity, order"
TIME = Column(
    "time", "time", optional=True, naming=Naming("end:150, time:5, slot:5, date:3, hour:3", f"{_WHEN}, end")
)
START = Column("start", "time", optional=True, naming=Naming("start:5", _WHEN))
_OWNERS = ("sensor", "entrance", "part", "direction")
_HOUR, _DAY = 3600, 86_400


def match_period(matching: Matching) -> None:
    """Leaves `time`, `start` or both, and in `forms` how the last was written."""
    picks, forms = matching.picks, matching.layout.forms
    unnamed = matching.unnamed(matching.holds(is_plainly_time))
    times = [at for at in unnamed if column_form(matching.sample(at)) != "date"]
    if len(times) == 2 and not {"start", "time"} & dict(matching.choices).keys():
        matching.choices += [("start", str(times[0] + 1)), ("time", str(times[1] + 1))]
    start = pick_time(matching, "start", by_content=False)
    time = find_time(matching, "time", by_content=start is None)
    if start and time and time.form == "date" != start.form:
        time = None
    if (whole := time or start) is None:
        matching.require("time")
        return
    forms["time"] = whole.form
    if whole.is_range:
        picks |= {"start": whole.start_of_range(), "time": whole.end_of_range()}
        forms["time"] = "clock"
    elif time and time.form == "hour" and not start and not _is_last_hour(matching, time.pick):
        picks["start"] = time.pick
    elif time:
        picks["time"] = time.pick
    cells = matching.sample(whole.pick.positions[-1]) if whole.pick.positions else []
    if whole.form == "date" and any(time_form(cell) == "stamp" for cell in cells):
        forms["time"] = "stamp"
    elif whole.form == "date":
        picks |= {name: replace(picks[name], zone=None) for name in ("start", "time") if name in picks}


def _is_last_hour(matching: Matching, pick: Pick) -> bool:
    """Hour 10 is that from 10:00, unless it is named as an end, or the hours run to 24."""
    position = pick.positions[-1]
    runs_to_24 = any(cell.startswith("24") for (cell,) in matching.cells_of(position))
    return "end" in meanings_of(matching.header.cells[position]) or runs_to_24


def periods_of(table: Table, plan: Plan, minutes: int | None, account: Account) -> tuple[Floats, Floats]:
    """Each row's start, NaN where it is not stated, and its end. With `minutes`, a lone time is a start."""
    lacking = table.rows_of(lambda layout: layout.has("start")) & np.isnan(table.numbers("start"))
    lacking |= table.rows_of(lambda layout: layout.has("time")) & np.isnan(table.numbers("time"))
    table.refuse(lacking, "time is empty. Fill it in, or delete the row.")
    parts = [_periods(sheet, plan, minutes, account) for sheet in table.sheets]
    start, end = (np.concatenate([np.empty(0), *(part[which] for part in parts)]) for which in (0, 1))
    names = [name for name in _OWNERS if all(name in sheet.texts for sheet in table.sheets)]
    owners = list(zip(*(table.texts(name) for name in names), *_rooms(table), strict=True))
    late = past_midnight(table, np.where(np.isnan(start), end, start), owners, plan, account)
    for times in (start, end):
        times[late & ~np.isnan(times)] = next_day(times[late & ~np.isnan(times)], plan)
    table.refuse(end < start - _HOUR, "the period ends before it starts. Correct one, or swap them.")
    # Where the clocks change, the two ends of a period may fall together.
    start[start >= end] = np.nan
    # A whole day ends within itself, so that it is not shown under the next day's date.
    end[(end - start >= _DAY - _HOUR) & _is_midnight(end, plan)] -= 1
    return start, end


def _rooms(table: Table) -> list[list[float]]:
    """The two sides, in a file of doors."""
    return [
        table.numbers(side).tolist()
        for side in ("from", "to")
        if table.rows_of(lambda layout: layout.has("from")).any()
    ]


def _periods(sheet: Sheet, plan: Plan, minutes: int | None, account: Account) -> tuple[Floats, Floats]:
    layout, form = sheet.layout, sheet.layout.forms["time"]
    start, end = sheet.numbers["start"], sheet.numbers["time"]
    if layout.has("start") and layout.has("time"):
        if form == "date":
            return start, end if np.all((end > start) & (end < start + 2 * _DAY - _HOUR)) else next_day(
                end, plan
            )
        # An end that takes its date from the start may be past midnight.
        is_late = (end < start - _HOUR) | ((end == start) & _is_midnight(end, plan))
        return start, np.where(is_late & (form in ("clock", "hour")), next_day(end, plan), end)
    stamp = start if layout.has("start") else end
    if minutes:
        return stamp, next_day(stamp, plan) if minutes * 60 == _DAY else stamp + 60 * minutes
    is_end = layout.has("time") and (minutes == 0 or "end" in meanings_of(" ".join(layout.titles("time"))))
    is_daily = form == "date" or (not is_end and len(np.unique(stamp)) > 1)
    if not len(stamp):
        return start, end
    if is_daily and _is_midnight(stamp, plan).all():
        account.say(f"{sheet.name}: each row was read as the count of a whole day.")
        return stamp, next_day(stamp, plan)
    if layout.has("time"):
        account.assumed.append(
            "Each row counts the people up to its time. If its period starts then, give --period MINUTES."
        )
        return start, end
    step = _HOUR if form == "hour" else usual_step(stamp.tolist())
    if step is None:
        raise GalleriaError(
            f"{sheet.name} gives only the start of each period, and too few rows to tell its length. "
            "Import it with --period MINUTES."
        )
    account.say(f"{sheet.name}: each row was read as the {step / 60:g} minutes that start at its time.")
    return stamp, stamp + step


def _is_midnight(moments: Floats, plan: Plan) -> Bools:
    distinct, position = np.unique(moments, return_inverse=True)
    return np.array([at == plan.moment(plan.local(at).date()) for at in distinct.tolist()], dtype=bool)[
        position
    ]
