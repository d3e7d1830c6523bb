"""Rows of a shop's export that bring nobody: refunds of earlier rows, and things other than admission."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.kinds.items import EXTRA, is_extra, match_items
from galleria_analytics.files.kinds.statuses import (
    BOOKED,
    CANCELLED,
    DROPPED,
    REFUNDED,
    UNKNOWN,
    refunded_quantities,
)
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.names import Naming, bare
from galleria_analytics.files.sums import added
from galleria_analytics.files.table import Table

TAKEN_BACK, NO_ADMISSION = "refunds of other rows", "for extras such as audio guides"

# The name of a transaction, unlike "refunded", which is the state of the row itself.
_REFUND = re.compile(
    r"refund|rimborso|storno|(ruck)?erstattung|remboursement|reembolso|devolucion|"
    r"cancellation|annullamento|stornierung|annulation|anulacion|cancelacion"
)
_NEGATIVE = re.compile(r"\s*[€$£]?\s*[-−]\s*[€$£]?\s*[0.,]*[1-9]")
_AMOUNT = Naming("total:1, money:1", "order, ticket, paid, payment")
_NO_AMOUNT = re.compile(r"discount|fee|tax|vat|iva|tva|mwst|net")


def match_refunds(matching: Matching) -> None:
    """Adds to the verdict of the statuses."""
    items = match_items(matching)
    if (visitors := matching.picks.get("visitors")) is None or ("status", "") in matching.choices:
        return
    header, status, stated = matching.header.cells, matching.picks.get("status"), matching.layout.stated

    def having(pattern: re.Pattern[str], positions: list[int]) -> list[int]:
        if matching.has_more_rows:
            return positions  # The first refund may come further down.
        return [at for at in positions if any(pattern.match(bare(c)) for (c,) in set(matching.cells_of(at)))]

    free = matching.free()
    amounts = [
        at for at in free if _AMOUNT.score(header[at]) >= 1 and not _NO_AMOUNT.search(bare(header[at]))
    ]
    amounts = having(_NEGATIVE, amounts)
    items = items if stated else having(EXTRA, items)
    is_signed = "order" in matching.picks and having(_NEGATIVE, list(visitors.positions))
    quantities, people = visitors.positions if is_signed else (), visitors.make or str
    states = list(status.positions) if status else []
    if not (amounts or items or quantities or having(_REFUND, states)):
        return
    positions = (*states, *quantities, *amounts, *items)

    def verdict(*cells: str) -> str:
        row = dict(zip(positions, (bare(cell.strip()) for cell in cells), strict=True))
        said = status.make(*cells[: len(states)]) if status and status.make else BOOKED
        if said not in (BOOKED, REFUNDED, CANCELLED) and not said.startswith(UNKNOWN):
            return said
        for item in (row[at] for at in items):
            if not stated.get(item, not is_extra(item)):
                return DROPPED if item in stated else NO_ADMISSION
        is_back = bool(quantities and _NEGATIVE.match(people(*(row[at] for at in quantities))))
        is_back |= said != BOOKED and any(_REFUND.fullmatch(row[at]) for at in states)
        is_back |= not said.startswith(UNKNOWN) and any(_NEGATIVE.match(row[at]) for at in amounts)
        is_back |= any(_REFUND.fullmatch(row[at]) for at in items)
        return TAKEN_BACK if is_back else said

    matching.picks["status"] = Pick(positions, status.how if status else "name", verdict)
    if quantities:
        matching.picks["visitors"] = replace(
            visitors, make=lambda *cells: people(*cells).strip().lstrip("-−")
        )


def match_refunded_quantity(matching: Matching) -> None:
    """A column such as "Quantity refunded" is taken off the quantity."""
    visitors, found = matching.picks.get("visitors"), refunded_quantities(matching)
    if not (visitors and visitors.positions and found) or ("status", "") in matching.choices:
        return
    people, cut = visitors.make or str, len(visitors.positions)

    def less(*cells: str) -> str:
        sold, back = people(*cells[:cut]), added(*(cell.strip().lstrip("-−") for cell in cells[cut:]))
        return sold if back == "0" or _NEGATIVE.match(sold) else added(sold, f"-{back}")

    positions = (*visitors.positions, *found)
    is_net = any(re.search(r"\bnet", bare(title)) for title in matching.layout.titles("visitors"))
    rows = matching.cells_of(*positions)
    is_over = any(_NEGATIVE.match(less(*row)) and not _NEGATIVE.match(row[0]) for row in rows)
    if is_net or is_over or len(found) > 1:
        doubt = f"{matching.titles(found)} may have been taken off the quantity already"
        remedy = f"If so give --column status=, or {matching.flags('status', found)} to drop those orders."
        raise matching.error(f"{doubt}. {remedy}")
    remark = "the last taken off; if it is already, give --column status="
    matching.picks["visitors"] = Pick(positions, "name", less, remark=remark)


def after_refunds(table: Table, kept: Bools, refunds: Bools, refunded: Bools, account: Account) -> Floats:
    """The people of each row, less those whom the `refunds` of its order take back."""
    people = table.numbers("visitors").copy()
    if not (refunds.any() or refunded.any()):
        return people
    orders, time = table.texts("order"), table.numbers("time")
    sales: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero(kept).tolist():
        if orders[row]:
            sales[orders[row]].append(row)
    before, unmatched = people[kept].sum(), []
    for row in np.flatnonzero(refunds).tolist():
        owed, own = people[row], sales[orders[row]]
        for sale in sorted(own, key=lambda sale: time[sale] != time[row]) if owed > 0 else ():
            taken = min(owed, people[sale])
            people[sale], owed = people[sale] - taken, owed - taken
        if owed != 0:
            unmatched.append(row)
    if fewer := before - people[kept].sum():
        account.say(f"People taken off their orders by refunds: {fewer:,.0f}.")
    for place in table.places(table.marked(unmatched)):
        remedy = "If its sale is counted, the total is too high: name the orders with --column order=NAME."
        account.say(f"{place}: a refund was left out, but no sale was found to take it off. {remedy}")
    beside = (row for row in np.flatnonzero(refunded).tolist() if sales[orders[row]])
    for place in table.places(table.marked(beside)):
        account.say(f"{place}: left out as refunded, while the other rows of that order count in full.")
    return people
