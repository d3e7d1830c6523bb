"""Which columns of a shop's export hold the number of people."""

import re
from collections import Counter
from dataclasses import replace

from galleria_analytics.files.columns import Pick, constant
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.names import Naming, bare, meanings_of, unknown_words, words_of
from galleria_analytics.files.sums import added

VISITORS = Naming(
    "people:6, tickets:5, quantity:5, party:4, in:4, order:1, number:0.5, total:0.5",
    "people, person, tickets, ticket, quantity:0.5, number, party, total:1, order, in",
)
_TICKET_TYPE = Naming("age group:1", "quantity, number, tickets, ticket, people")
_SOLD = Naming("sold:1", "quantity, number, total, tickets")
_OF_ONE_TICKET = {"order", "ticket", "person", "contact", "name"}
# A column of small numbers with any other meaning may be a type of ticket.
_NO_TYPE = {
    "other",
    "id",
    "money",
    "paid",
    "payment",
    "order",
    "total",
    "time",
    "date",
    "duration",
    "minutes",
}
_NO_TYPE |= {"minutes", "capacity", "cancelled", "refunded", "status", "check", "room", "contact", "slot"}
_AGE_BAND = re.compile(
    r"\b(under|over|unter|uber|ab|bis|sotto|oltre|moins|plus|menores|mayores|u)\D{0,5}\d\d?(?!\d)|"
    r"(?<!\d)\d\d? ?(\+|[-–] ?\d\d?(?!\d))"
)


def match_visitors(matching: Matching) -> None:
    if "visitors" in matching.picks:
        return
    header = matching.header.cells
    is_small = matching.holds(lambda cell: cell.isdecimal() and len(cell) < 4, 0.9)
    is_count = matching.test_for(matching.columns["visitors"])
    scores = matching.scores(VISITORS, is_count)
    types = sorted({*matching.scores(_TICKET_TYPE, is_count), *_tariffs(matching)})
    # "Ticket number" and "Order" are ids, and "Total" is as likely to be money.
    sure = {at: score for at, score in scores.items() if score > 2}
    if types:
        sure = {at: score for at, score in sure.items() if not unknown_words(header[at])}
    elif not sure:
        sure = matching.scores(_SOLD, matching.holds(lambda cell: cell.isdecimal() and len(cell) < 5, 0.9))
    if (position := matching.best("visitors", sure)) is not None:
        matching.picks["visitors"] = Pick((position,), "name")
        _refuse_repeated_quantities(matching, position)
        return
    if types:
        _add_types(matching, types, [at for at in matching.free() if at not in types and is_small(at)])
        return
    numbers = [
        at for at in scores if is_small(at) and not meanings_of(header[at]) & {"order", "ticket", "person"}
    ]
    numbers += [at for at in matching.unnamed(is_small) if header[at].strip() or matching.header.is_absent]
    # A table of slots has a capacity, and its rows are no tickets.
    lists_tickets = any(meanings_of(cell) & _OF_ONE_TICKET for cell in header) and not any(
        "capacity" in meanings_of(cell) for cell in header
    )
    if lists_tickets and numbers:
        flags = f"{matching.flags('visitors', numbers)}, or --column visitors=@1 if each row is one ticket"
        raise matching.error(
            f"no column is named as a number of people. Give {flags}.{matching.or_sum(numbers)}"
        )
    if lists_tickets:
        matching.picks["visitors"] = replace(constant("1"), remark="one for each row")
    elif (position := matching.best("visitors", dict.fromkeys(numbers, 1.0))) is not None:
        matching.picks["visitors"] = Pick((position,), "content")
    matching.hints["visitors"] = "If each row is one ticket, give --column visitors=@1."


def _is_tariff(title: str) -> bool:
    return any(word.text in ("tarif", "tarifa", "tariffa") for word in words_of(title))


def _tariffs(matching: Matching) -> list[int]:
    """Under "Plein tarif" may stand a price or people. A price is seldom 1 or 2."""
    header, is_whole = matching.header.cells, matching.holds(str.isdecimal, 1)
    named = (
        at for at in matching.free() if _is_tariff(header[at]) and "age group" in meanings_of(header[at])
    )
    return [at for at in named if is_whole(at) and {"1", "2"} & set(matching.sample(at))]


def _is_age_band(title: str) -> bool:
    return bool(_AGE_BAND.search(bare(title))) and not meanings_of(title) & (_NO_TYPE - {"other"})


def _has_total(matching: Matching, parts: list[int]) -> bool:
    """A column of totals that is their sum in every row."""
    totals = matching.scores(Naming("total:1", "quantity, people, tickets"), lambda at: at not in parts)
    return any(
        all(added(*row[1:]) == added(row[0]) for row in matching.cells_of(at, *parts)) for at in totals
    )


def _add_types(matching: Matching, types: list[int], numbers: list[int]) -> None:
    """Refuses where one of the other `numbers` may be a type of ticket that we do not know."""
    header = matching.header.cells
    bands = [at for at in numbers if _is_age_band(header[at])]
    types = sorted(types + bands)
    others = [
        at
        for at in numbers
        if at not in bands
        and set(matching.sample(at)) != {"0"}
        and (
            _is_tariff(header[at])
            or "age group" in meanings_of(header[at])
            or (unknown_words(header[at]) and not meanings_of(header[at]) & _NO_TYPE)
        )
        and not meanings_of(header[at]) & {"other", "id"}
    ]
    if others and _has_total(matching, types + others):
        types = sorted(types + others)
    elif others:
        every, known = matching.sum_flag(sorted(types + others)), matching.sum_flag(types)
        raise matching.error(
            f"{matching.titles(others)} may be people too. If so give {every}, else {known}."
        )
    matching.picks["visitors"] = Pick(tuple(types), "name", added)


def _refuse_repeated_quantities(matching: Matching, quantity: int) -> None:
    """Some shops list each ticket, and repeat the order's quantity on every one."""
    order = matching.picks.get("order")
    of_one_ticket = Naming("ticket:1, person:1", "id, number, name")
    if not (order and order.positions and matching.scores(of_one_ticket, lambda _: True)):
        return
    rows = Counter(matching.cells_of(order.positions[0], quantity))
    parties = {key: times for key, times in rows.items() if key[1] not in ("", "0", "1")}
    if parties and all(str(times) == people for (_, people), times in parties.items()):
        doubt = "each order has as many rows as its quantity, which may be repeated for each ticket"
        flags = (
            f"--column visitors=@1 to count rows, or {matching.flags('visitors', [quantity])} to add them up"
        )
        raise matching.error(f"{doubt}. Give {flags}.")
