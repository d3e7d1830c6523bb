"""The columns of a ticket shop's export, with a row an order or a row a ticket."""

import re

from galleria_analytics.files.columns import Column, Kind, Pick
from galleria_analytics.files.content import column_form, is_plainly_time
from galleria_analytics.files.kinds.booked_people import VISITORS, match_visitors
from galleria_analytics.files.kinds.namings import ENTRANCE
from galleria_analytics.files.kinds.refunds import match_refunded_quantity, match_refunds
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
_ORDER = Naming("order:3, ticket:2, id:1", "order, ticket, id:1, number:1")
_UNROUND = re.compile(r"(?<![\d:+-])\d\d?:(\d[1-46-9]|\d\d:(?!00))")


def _match(matching: Matching) -> None:
    _match_time(matching)
    match_status(matching)
    plan = matching.plan
    matching.by_name("entrance")
    is_room = matching.holds(lambda cell: not cell.isdecimal() and plan.find_room(cell) is not None, 1)
    matching.by_content("entrance", is_room)
    _match_order(matching)
    match_visitors(matching)
    match_refunded_quantity(matching)
    match_refunds(matching)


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
    """It serves to know an order again, in a refund or in a second file."""
    ids = matching.scores(_ORDER, matching.test_for(matching.columns["order"]))
    numbered = [at for at in ids if meanings_of(matching.header.cells[at]) & {"id", "number"}]
    is_code = matching.holds(lambda cell: re.fullmatch(r"[\w#/-]*\d[\w/-]*", cell), 1)
    header = matching.header.cells
    numbered = numbered or [
        at for at in ids if meanings_of(header[at]) in ({"order"}, {"ticket"}) and is_code(at)
    ]
    if numbered and not matching.is_settled("order"):
        matching.picks["order"] = Pick((max(numbered, key=ids.__getitem__),), "name")


BOOKINGS = Kind(
    "arrivals",
    (
        Column("time", "time", naming=_TIME),
        Column("entrance", "room", optional=True, naming=ENTRANCE),
        Column("visitors", "count", naming=VISITORS),
        Column("status", "verdict", optional=True),
        Column("order", "text", optional=True, naming=_ORDER),
        Column("item", "text", optional=True),
    ),
    _match,
    counted=True,
    private=True,
    extras=("keep", "drop"),
)
