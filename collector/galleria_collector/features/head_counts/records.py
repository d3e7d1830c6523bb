"""Bookings, gate counts and typed totals in the store. Saving the same again changes nothing."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np

from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals
from galleria_collector.store import Store
from galleria_floorplans import Plan

MOST_PEOPLE = 1_000_000

_BOOKINGS, _GATE, _TYPED = "bookings", "gate counts", "typed count"
_HOUR = 3600
# Gate counts are merged into their hour's document, and two turnstiles may post at once.
_MERGING = threading.Lock()


def save_bookings(store: Store, plan: Plan, arrivals: Arrivals, who: str) -> list[date]:
    """Replaces the bookings of each day that these cover, so cancellations go too. Gives those days."""
    days: defaultdict[date, Counter[tuple[float, str]]] = defaultdict(Counter)
    columns = (arrivals.time.tolist(), arrivals.entrance.tolist(), arrivals.visitors.tolist())
    for moment, entrance, visitors in zip(*columns, strict=True):
        days[plan.local(moment).date()][moment, plan.rooms[entrance].id] += visitors
    for day, booked in days.items():
        rows = [[*key, visitors] for key, visitors in sorted(booked.items())]
        store.documents.put(_BOOKINGS, day.isoformat(), rows, who, plan.moment(day))
    return sorted(days)


def forget_bookings(store: Store, day: date) -> bool:
    return store.documents.delete(_BOOKINGS, day.isoformat())


def stored_bookings(store: Store, plan: Plan, start: float, end: float) -> Arrivals:
    """Those of every whole day that the period touches. A removed entrance gives way to the main one."""
    midnight = plan.moment(plan.local(start).date())
    rows = [row for document in store.documents.list(_BOOKINGS, midnight, end) for row in document.body]
    main = plan.main_entrance
    found = {name: plan.find_room(name) for name in {row[1] for row in rows}}
    return Arrivals(
        time=np.array([row[0] for row in rows], dtype=np.float64),
        entrance=np.array([main if found[row[1]] is None else found[row[1]] for row in rows], dtype=np.intp),
        visitors=np.array([row[2] for row in rows], dtype=np.intp),
    )


def save_gate_counts(store: Store, counts: Iterable[GateCount], who: str) -> None:
    """These replace any stored for the same time and gate. Among themselves, such counts add up."""
    hours: defaultdict[int, Counter[tuple[float, str]]] = defaultdict(Counter)
    for count in counts:
        hours[int(count.time // _HOUR) * _HOUR][count.time, count.entrance] += count.visitors
    for hour, counted in hours.items():
        with _MERGING:
            stored = store.documents.get(_GATE, str(hour))
            merged = {(moment, gate): people for moment, gate, people in (stored.body if stored else ())}
            rows = [[*key, people] for key, people in sorted({**merged, **counted}.items())]
            store.documents.put(_GATE, str(hour), rows, who, hour)


def stored_gate_counts(store: Store, start: float, end: float) -> list[GateCount]:
    """In order of time: those after `start`, up to `end`."""
    hours = store.documents.list(_GATE, start - _HOUR, end + 1)
    return [GateCount(*row) for hour in hours for row in hour.body if start < row[0] <= end]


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
