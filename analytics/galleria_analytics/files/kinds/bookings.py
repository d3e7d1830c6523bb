"""Bookings: our own arrivals, or a ticket shop's export with a row an order or a row a ticket.

Only a time, an entrance and a number of people come out of it. Other cells are never kept.
"""

import shlex
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints, Progress, no_progress
from galleria_analytics.files.account import Account, accounting
from galleria_analytics.files.kinds.booking_columns import BOOKINGS
from galleria_analytics.files.kinds.items import tell_items
from galleria_analytics.files.kinds.refunds import NO_ADMISSION, TAKEN_BACK, after_refunds
from galleria_analytics.files.kinds.statuses import REFUNDED, UNKNOWN
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.reading import Paths, read_table
from galleria_analytics.files.table import Table
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.records import Arrivals
from galleria_floorplans import Plan


@dataclass(frozen=True, eq=False)
class Bookings:
    """`withdrawn` are the times of the orders that do not count."""

    arrivals: Arrivals
    rows: int
    withdrawn: Floats


def read_arrivals(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Arrivals:
    with accounting(None, dates, BOOKINGS) as account:
        return read_bookings(paths, plan, dates, progress, account).arrivals


def read_bookings(
    paths: Paths, plan: Plan, dates: DateRules, progress: Progress, account: Account
) -> Bookings:
    table = read_table(paths, BOOKINGS, plan, dates, progress, account)
    time, entrance, visitors = (table.numbers(name) for name in ("time", "entrance", "visitors"))
    codes, verdicts = table.coded("status")
    for code, verdict in enumerate(verdicts):
        if verdict.startswith(UNKNOWN):
            table.refuse(codes == code, _unknown_status(verdict[1:]))
    counts, refunds, refunded, extras = (
        np.array([verdict == wanted for verdict in verdicts], dtype=bool)[codes]
        for wanted in ("", TAKEN_BACK, REFUNDED, NO_ADMISSION)
    )
    repeated = _repeated(table, np.where(counts, visitors, 0), refunds)
    account.leave_out(int(repeated.sum()), "repeated in another file")
    for code, verdict in enumerate(verdicts):
        reason = REFUNDED if verdict == TAKEN_BACK else verdict
        account.leave_out(int(((codes == code) & ~repeated).sum()) if verdict else 0, reason)
    kept = counts & ~repeated
    visitors = after_refunds(table, kept, refunds & ~repeated, refunded & ~repeated, account)
    tell_items(table, np.where(kept, visitors, 0), account)
    arrivals = _with_entrances(time[kept], entrance[kept], visitors[kept].astype(np.intp), plan, account)
    return Bookings(arrivals, int(kept.sum()), time[~counts & ~extras & ~np.isnan(time)])


def _unknown_status(status: str) -> str:
    """Anything longer than a word may be a remark that names somebody."""
    is_word = status.isalpha()
    keep, drop = (shlex.quote(f"{name}={status if is_word else 'WORD'}") for name in ("keep", "drop"))
    remedy = f"Give --column {keep} if these people come, or --column {drop} if not."
    if is_word:
        return f"the status {quote(status)} is not known. {remedy}"
    return f"the status is not known. {remedy} WORD is the whole status or its first word."


def _repeated(table: Table, people: Floats, refunds: Bools) -> Bools:
    """Where exports overlap, the rows of the earlier file. Files of different shops add up."""
    repeated = np.zeros(len(table), dtype=bool)
    if len(table.sheets) < 2:
        return repeated
    entrances = np.nan_to_num(table.numbers("entrance"), nan=-1).tolist()
    keys = zip(table.texts("order"), np.nan_to_num(table.numbers("time")).tolist(), entrances, strict=True)
    files: list[dict[tuple[str, float, float], list[int]]] = [defaultdict(list) for _ in table.sheets]
    for row, (sheet, key) in enumerate(zip(table.sheet_of_rows().tolist(), keys, strict=True)):
        files[sheet][key].append(row)
    for later, other in combinations(range(len(files) - 1, -1, -1), 2):
        shared = files[other].keys() & files[later].keys()
        is_same_shop = table.sheets[other].layout.header == table.sheets[later].layout.header
        agree = all(people[files[other][key]].sum() == people[files[later][key]].sum() for key in shared)
        for key in shared:
            rows = files[other][key]
            if refunds[files[later][key]].all():
                # A refund alone does not take the place of its sale.
                rows = [row for row in rows if refunds[row]]
            repeated[rows] |= is_same_shop and (agree or bool(key[0]))
    return repeated


def _with_entrances(time: Floats, entrance: Floats, visitors: Ints, plan: Plan, account: Account) -> Arrivals:
    """Those with none are shared among the plan's entrances, slot by slot."""
    unknown = np.isnan(entrance)
    if len(plan.entrances) == 1 or not unknown.any():
        return Arrivals(time, np.where(unknown, plan.main_entrance, entrance).astype(np.intp), visitors)
    account.say(
        "Bookings with no entrance were divided by the plan's shares. For one, give --column entrance=@ROOM."
    )
    slots, slot = np.unique(time[unknown], return_inverse=True)
    totals = np.bincount(slot, visitors[unknown])
    # Rounding the running sum keeps each slot's total.
    parts = np.diff(np.rint(np.outer(totals, np.cumsum([0, *plan.entrance_shares]))), axis=1).astype(np.intp)
    row, room = np.nonzero(parts)
    return Arrivals(
        np.concatenate([time[~unknown], slots[row]]),
        np.concatenate([entrance[~unknown].astype(np.intp), room]),
        np.concatenate([visitors[~unknown], parts[row, room]]),
    )
