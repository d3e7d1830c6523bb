"""The columns of a ticket shop's export, with a row an order or a row a ticket."""

import re
from collections import Counter
from dataclasses import replace

from galleria_analytics.files.columns import Column, Kind, Pick, constant
from galleria_analytics.files.content import column_form, is_plainly_time
from galleria_analytics.files.kinds.namings import ENTRANCE
from galleria_analytics.files.kinds.statuses import match_status
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import Naming, meanings_of, unknown_words
from galleria_analytics.files.time_picks import pick_time

# Those above 100 win even over a column called "time", which in a shop's export is the order's.
_TIME = Naming(
    "event:200, visit:200, slot:200, entrance:180, start:160, time:5, date:3, hour:3",
    "event, visit, slot, entrance, start:2, time, date, hour, ticket",
)
_VISITORS = Naming(
    "people:6, tickets:5, quantity:5, party:4, in:4, order:1, number:0.5, total:0.5",
    "people, person, tickets, ticket, quantity:0.5, number, party, total:1, order, in",
)
_AGE_GROUP = Naming("age group:1", "quantity, number, tickets, people")
_ORDER = Naming("order:3, ticket:2, id:1", "order, ticket, id:1, number:1")
_UNROUND = re.compile(r"(?<![\d:+-])\d\d?:(\d[1-46-9]|\d\d:(?!00))")
_OF_ONE_TICKET = {"order", "ticket", "person", "contact", "name"}


def _match(matching: Matching) -> None:
    _match_time(matching)
    match_status(matching)
    plan = matching.plan
    matching.by_name("entrance")
    is_room = matching.holds(lambda cell: not cell.isdecimal() and plan.find_room(cell) is not None, 1)
    matching.by_content("entrance", is_room)
    _match_order(matching)
    _match_visitors(matching)


def _match_time(matching: Matching) -> None:
    if (time := pick_time(matching, "time")) is None:
        if others := list(filter(matching.holds(is_plainly_time), matching.free())):
            flags = matching.flags("time", others)
            matching.hints["time"] = f"None is named as the time of the visit. If one is that, give {flags}."
        return
    if time.is_range:
        matching.picks["time"] = time.start_of_range()
    if time.pick.how == "given" or matching.given("date") or not matching.sample(time.pick.positions[-1]):
        return
    position = time.pick.positions[-1]
    title = quote(matching.layout.title(position))
    if time.form == "date" and time.pick.how != "ours":
        remedy = "Name its column with --column time=NAME, or give one for all, as in --column time=@10:00."
        raise matching.error(f"{title} has a date but no time of day. {remedy}")
    header = matching.header.cells
    is_plain_name = all(_TIME.score(header[at]) < 100 for at in time.pick.positions)
    free = (at for at in matching.free() if _TIME.score(header[at]) or not meanings_of(header[at]))
    rivals = [
        at
        for at in free
        if matching.holds(is_plainly_time)(at) and column_form(matching.sample(at)) != "clock"
    ]
    # "Date" may be the order's, where another date has a name that we do not know.
    if is_plain_name and time.pick.how != "ours" and any(unknown_words(header[at]) for at in rivals):
        is_apart = len(time.pick.positions) > 1
        raise matching.doubt("date" if is_apart else "time", [time.pick.positions[0], *rivals])
    lists_orders = any("order" in meanings_of(cell) for cell in header)
    # Visits begin at round times, and orders are placed at any.
    if is_plain_name and lists_orders and matching.holds(_UNROUND.search)(position):
        doubt = f"{title} may be the time of the order and not of the visit"
        raise matching.error(f"{doubt}. If it is the visit's, give {matching.flags('time', [position])}.")


def _match_order(matching: Matching) -> None:
    """It serves only to know an order again in a second file, so any doubt does no harm."""
    ids = matching.scores(_ORDER, matching.test_for(matching.columns["order"]))
    numbered = [at for at in ids if meanings_of(matching.header.cells[at]) & {"id", "number"}]
    if numbered and not matching.is_settled("order"):
        matching.picks["order"] = Pick((max(numbered, key=ids.__getitem__),), "name")


def _match_visitors(matching: Matching) -> None:
    header = matching.header.cells
    is_small = matching.holds(lambda cell: cell.isdecimal() and len(cell) < 4, 0.9)
    is_count = matching.test_for(matching.columns["visitors"])
    scores = matching.scores(_VISITORS, is_count)
    # "Ticket number" and "Order" are ids, and "Total" is as likely to be money.
    sure = {at: score for at, score in scores.items() if score > 2}
    ages = matching.scores(_AGE_GROUP, is_count)
    if "visitors" in matching.picks:
        return
    if (position := matching.best("visitors", sure)) is not None:
        matching.picks["visitors"] = Pick((position,), "name")
        _refuse_repeated_quantities(matching, position)
        return
    if ages:
        matching.picks["visitors"] = Pick(tuple(ages), "name", _added)
        return
    numbers = [
        at for at in scores if is_small(at) and not meanings_of(header[at]) & {"order", "ticket", "person"}
    ]
    numbers += [at for at in matching.unnamed(is_small) if header[at].strip() or matching.header.is_absent]
    lists_tickets = any(meanings_of(cell) & _OF_ONE_TICKET for cell in header)
    if lists_tickets and numbers:
        flags = f"{matching.flags('visitors', numbers)}, or --column visitors=@1 if each row is one ticket"
        raise matching.error(f"no column is named as a number of people. Give {flags}.")
    if lists_tickets:
        matching.picks["visitors"] = replace(constant("1"), remark="one for each row")
    elif (position := matching.best("visitors", dict.fromkeys(numbers, 1.0))) is not None:
        matching.picks["visitors"] = Pick((position,), "content")
    matching.hints["visitors"] = "If each row is one ticket, give --column visitors=@1."


def _added(*cells: str) -> str:
    """The first cell that is no count stands for all, so that it is refused."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    bad = next((cell for cell in filled if not cell.isdecimal() or len(cell) > 9), None)
    return bad or str(sum(map(int, filled)))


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


BOOKINGS = Kind(
    "arrivals",
    (
        Column("time", "time", naming=_TIME),
        Column("entrance", "room", optional=True, naming=ENTRANCE),
        Column("visitors", "count", naming=_VISITORS),
        Column("status", "verdict", optional=True),
        Column("order", "text", optional=True, naming=_ORDER),
    ),
    _match,
    counted=True,
    private=True,
    extras=("keep", "drop"),
)
