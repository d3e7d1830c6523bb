"""Rows of a shop's export that bring nobody: refunds of earlier rows, and things other than admission."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.kinds.statuses import BOOKED, CANCELLED, DROPPED, REFUNDED, UNKNOWN
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.names import Naming, bare, meanings_of
from galleria_analytics.files.table import Table

TAKEN_BACK, NO_ADMISSION = "refunds of other rows", "for extras such as audio guides"

# The name of a transaction, unlike "refunded", which is the state of the row itself.
_REFUND = re.compile(r"refund|rimborso|storno|(ruck)?erstattung|remboursement|reembolso|devolucion")
_NEGATIVE = re.compile(r"\s*[€$£]?\s*[-−]\s*[€$£]?\s*[0.,]*[1-9]")
_AMOUNT = Naming("total:1, money:1", "order, ticket, paid, payment")
_NO_AMOUNT = re.compile(r"discount|fee|tax|vat|iva|tva|mwst|net")
_ITEM = re.compile(r"item|produ|prodott|arti[ck]|descri|beschreib|typ|tipo|[ck]ategor|libelle|ticket")
_EXTRA = re.compile(
    r"(audio ?(gu[ií]|fuhr)|donation|donazion|spende|dons?\b|donativ|donacion|[ck]atalog|guide ?book|parking|"
    r"parcheggio|parkplatz|aparcamiento|shipping|postage|spedizione|versand|(booking|service) fee|prevendita|"
    r"frais\b|discount$|sconto$|rabatt$|remise$|descuento$|cloakroom|guardaroba|garderobe|vestiaire)"
)
_ADMITS = {"ticket", "tickets", "entrance", "visit", "event"}


def match_refunds(matching: Matching) -> None:
    """Adds to the verdict of the statuses."""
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
    items = having(_EXTRA, [at for at in free if _ITEM.search(bare(header[at]))])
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
            if not stated.get(item, not _EXTRA.match(item) or bool(meanings_of(item) & _ADMITS)):
                return DROPPED if item in stated else NO_ADMISSION
        is_back = bool(quantities and _NEGATIVE.match(people(*(row[at] for at in quantities))))
        is_back |= said != BOOKED and any(_REFUND.fullmatch(row[at]) for at in states)
        is_back |= said == BOOKED and any(_NEGATIVE.match(row[at]) for at in amounts)
        is_back |= any(_REFUND.fullmatch(row[at]) for at in items)
        return TAKEN_BACK if is_back else said

    matching.picks["status"] = Pick(positions, status.how if status else "name", verdict)
    if quantities:
        matching.picks["visitors"] = replace(
            visitors, make=lambda *cells: people(*cells).strip().lstrip("-−")
        )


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
