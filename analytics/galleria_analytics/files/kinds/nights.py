"""A night that is listed under one date, although it runs past midnight."""

from collections.abc import Hashable, Sequence
from datetime import timedelta

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Layout
from galleria_analytics.files.table import Table
from galleria_floorplans import Plan

_LEAST_FALL = 12 * 3600
_MORNING_HOUR = 6


def next_day(moments: Floats, plan: Plan) -> Floats:
    distinct, position = np.unique(moments, return_inverse=True)
    return np.array([(plan.local(at) + timedelta(days=1)).timestamp() for at in distinct.tolist()])[position]


def past_midnight(
    table: Table, times: Floats, owners: Sequence[Hashable], plan: Plan, account: Account
) -> Bools:
    """The rows of the small hours that follow their owner's evening rows, under the same date."""
    late = np.zeros(len(table), dtype=bool)
    apart = table.rows_of(_has_date_apart)
    if not apart.any():
        return late
    local = {at: plan.local(at) for at in np.unique(times[apart]).tolist()}
    sheets, moments = table.sheet_of_rows().tolist(), times.tolist()
    days: dict[Hashable, list[int]] = {}
    for row in np.flatnonzero(apart).tolist():
        days.setdefault((sheets[row], owners[row], local[moments[row]].date()), []).append(row)
    for rows in days.values():
        falls = [at for at in range(1, len(rows)) if moments[rows[at]] < moments[rows[at - 1]]]
        if len(falls) == 1 and moments[rows[falls[0] - 1]] - moments[rows[falls[0]]] > _LEAST_FALL:
            first, last = moments[rows[falls[0]]], moments[rows[-1]]
            late[rows[falls[0] :]] = local[first].hour < _MORNING_HOUR and last <= moments[rows[0]] > first
    for place in table.places(late):
        account.say(f"{place}: these follow the evening of their date, so they were read as the next day's.")
    return late


def _has_date_apart(layout: Layout) -> bool:
    pick = layout.picks.get("start") or layout.picks["time"]
    return len(pick.positions) > 1
