"""Bookings, gate counts and typed totals in the store. Saving the same again changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from math import inf, isfinite

import numpy as np

from galleria_analytics.files.periods import PeriodCount
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals
from galleria_collector.store import Store
from galleria_collector.store.changes import Changes, all_at_once
from galleria_collector.store.counts import HourlyCounts
from galleria_floorplans import Plan

_BOOKINGS, _TYPED = "bookings", "typed count"
# A row is time, entrance and people. Format 2 adds the sensor and the period's start.
GATE_COUNTS = HourlyCounts(
    "gate counts",
    2,
    lambda count: [count.time, *count.place, count.people, count.sensor, count.start],
    lambda row: PeriodCount(row[0], (row[1],), *row[2:]),
)
_NIGHT_ENDS_HOUR = 5


def booking_day(plan: Plan, moment: float) -> date:
    """The day of its opening. The small hours belong to the night before, unless the museum opens then."""
    day, local = plan.opening_day(moment), plan.local(moment)
    if day == local.date() and local.hour < _NIGHT_ENDS_HOUR:
        hours = plan.hours_on(day)
        return day if hours and hours[0] <= moment else day - timedelta(days=1)
    return day


def save_bookings(store: Store, plan: Plan, arrivals: Arrivals, who: str) -> list[date]:
    """Replaces the bookings of each opening that these cover, so cancellations go too. Gives their days."""
    with all_at_once(store, who) as changes:
        replace_bookings(changes, plan, arrivals)
    return booking_days(plan, arrivals)


def booking_days(plan: Plan, arrivals: Arrivals) -> list[date]:
    return sorted({booking_day(plan, moment) for moment in set(arrivals.time.tolist())})


def replace_bookings(
    changes: Changes, plan: Plan, arrivals: Arrivals, withdrawn: Iterable[float] = ()
) -> int:
    """Also clears the times that are `withdrawn`. Gives the people whose stored bookings went.

    A document holds a day of the calendar, and so may hold parts of two openings.
    """
    covered, cleared = set(booking_days(plan, arrivals)), set(withdrawn)
    days: defaultdict[date, Counter[tuple[float, str]]] = defaultdict(Counter)
    columns = (arrivals.time.tolist(), arrivals.entrance.tolist(), arrivals.visitors.tolist())
    for moment, entrance, visitors in zip(*columns, strict=True):
        days[plan.local(moment).date()][moment, plan.rooms[entrance].id] += visitors
    following = (day + timedelta(days=1) for day in covered)
    gone = 0
    for day in {*covered, *following, *(plan.local(moment).date() for moment in cleared)}:
        stored, booked = changes.documents.get(_BOOKINGS, day.isoformat()), days[day]
        for moment, entrance, visitors in stored.body if stored else ():
            if moment in cleared or booking_day(plan, moment) in covered:
                gone += visitors
            else:
                booked[moment, entrance] += visitors
        rows = [[*key, visitors] for key, visitors in sorted(booked.items())]
        if not rows:
            changes.delete(_BOOKINGS, day.isoformat())
        elif not stored or rows != stored.body:
            changes.put(_BOOKINGS, day.isoformat(), rows, plan.moment(day))
    return gone


def forget_bookings(store: Store, day: date) -> bool:
    return store.documents.delete(_BOOKINGS, day.isoformat())


def stored_bookings(store: Store, plan: Plan, start: float, end: float) -> Arrivals:
    """Those of every whole day that the period touches. A removed entrance gives way to the main one."""
    midnight = plan.moment(plan.local(start).date()) if isfinite(start) else -inf
    rows = [row for document in store.documents.list(_BOOKINGS, midnight, end) for row in document.body]
    main = plan.main_entrance
    found = {name: plan.find_room(name) for name in {row[1] for row in rows}}
    return Arrivals(
        time=np.array([row[0] for row in rows], dtype=np.float64),
        entrance=np.array([main if found[row[1]] is None else found[row[1]] for row in rows], dtype=np.intp),
        visitors=np.array([row[2] for row in rows], dtype=np.intp),
    )


def save_gate_counts(store: Store, counts: Iterable[GateCount], who: str, sensor: str = "") -> None:
    """These replace any stored for the same time, gate and sensor. Among themselves, such counts add up."""
    periods = [PeriodCount(count.time, (count.entrance,), count.visitors, sensor) for count in counts]
    with all_at_once(store, who) as changes:
        GATE_COUNTS.replace(changes, periods)


def gate_name(plan: Plan, entrance: str) -> str:
    """A room's id for any spelling of it, and for no name where there is only one way in."""
    room = plan.main_entrance if not entrance and len(plan.entrances) == 1 else plan.find_room(entrance)
    return entrance if room is None else plan.id_of(room)


def stored_gate_counts(store: Store, start: float, end: float) -> list[GateCount]:
    """In order of time, with a row for each sensor: those after `start`, up to `end`."""
    counts = GATE_COUNTS.read(store.documents, start, end)
    return [GateCount(count.time, count.place[0], count.people) for count in counts]


def typed_id(typed_at: float) -> str:
    return repr(typed_at)


def save_typed(store: Store, start: float, end: float, people: int, who: str) -> None:
    store.documents.put_soon(_TYPED, typed_id(end), {"since": start, "people": people}, who, end)


def stored_typed(store: Store, start: float, end: float) -> list[Tally]:
    """In the order they were typed."""
    return [
        Tally(document.body["since"], document.when, document.body["people"], "typed count", document.who)
        for document in store.documents.list(_TYPED, start, end + 1)
    ]


def typed_ids(store: Store, start: float, end: float) -> list[str]:
    return [document.name for document in store.documents.list(_TYPED, start, end + 1)]


def forget_typed(store: Store, total_id: str) -> None:
    store.documents.delete_soon(_TYPED, total_id)
