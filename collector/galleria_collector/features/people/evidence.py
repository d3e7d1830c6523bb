"""The stored evidence of people, gathered for the estimator."""

from datetime import timedelta
from math import inf

from galleria_analytics.people.evidence import Counts, DoorRow, Unheard
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import Timeline, estimate_people
from galleria_analytics.visits import Visits
from galleria_collector.features.head_counts.records import stored_bookings, stored_gate_counts, stored_typed
from galleria_collector.features.people.records import (
    DOORS,
    HANDOUT,
    ROOM_COUNT,
    stored_doors,
    stored_handouts,
    stored_room_counts,
)
from galleria_collector.features.receivers.records import read_outages
from galleria_collector.live.picture import unheard_rooms
from galleria_collector.store import Store
from galleria_collector.store.periods import visits_of
from galleria_floorplans import Plan

LEARNING_DAYS = 14
LEARNING_DAYS_WITHOUT_BEACONS = 28
_LEARNING_DAYS_FOR_A_PAST_DAY = 3
_MOST_VISITS_TO_LEARN_FROM = 3000
_KINDS = ("gate counts", "typed count", DOORS, ROOM_COUNT)


def stored_counts(store: Store, plan: Plan, start: float, end: float) -> Counts:
    """Those dated after `start`, up to `end`."""
    return Counts(
        stored_gate_counts(store, start, end),
        [total for total in stored_typed(store, start, end) if total.end > start],
        stored_bookings(store, plan, start, end),
        stored_handouts(store, start, end),
        [DoorRow(*row) for row in stored_doors(store, plan, start, end).rows()],
        stored_room_counts(store, plan, start, end),
    )


def counts_of_visits(store: Store, plan: Plan, visits: Visits, days: int = 14) -> Counts:
    """Those of the latest days that the visits cover."""
    if not len(visits):
        return Counts()
    end = plan.day_bounds(plan.local(float(visits.entered.max())).date())[1]
    return stored_counts(store, plan, end - days * 86_400.0, end)


def stored_record(
    store: Store, plan: Plan, start: float, end: float, under_way: Visits | None = None
) -> Record:
    under_way = Visits.from_stays(()) if under_way is None else under_way
    visits = visits_of(store, plan, under_way, start, end + 1, overlapping=True)
    return Record(visits, stored_counts(store, plan, start, end), stored_unheard(store, plan, start, end))


def stored_timeline(store: Store, plan: Plan, start: float, end: float, under_way: Visits) -> Timeline:
    """Each minute with evidence in a period that is not in the future, as the desk would have had it."""
    first = learning_start(store, plan, start, _LEARNING_DAYS_FOR_A_PAST_DAY)
    whole = estimate_people(stored_record(store, plan, first, end, under_way), plan, all_hours=True)
    return whole.between(start, end)


def learning_start(store: Store, plan: Plan, moment: float, days: int) -> float:
    """A midnight so many days before, or fewer where they hold visits enough to learn from."""
    today = plan.local(moment).date()
    for back in range(1, days + 1):
        start = plan.moment(today - timedelta(days=back))
        if store.visits.count(start, plan.moment(today)) >= _MOST_VISITS_TO_LEARN_FROM:
            return start
    return plan.moment(today - timedelta(days=days))


def door_span(store: Store, start: float, end: float) -> list[float]:
    """The first and the last hour of a period that hold door counts, if any does."""
    query = "SELECT min(at), max(at) FROM documents WHERE kind = ? AND at >= ? AND at < ?"
    with store.reading() as db:
        return [hour for hour in db.execute(query, (DOORS, start, end)).fetchone() if hour is not None]


def fingerprint(store: Store, start: float, end: float) -> object:
    """Changes with the evidence of a period that ends on a whole hour, and is quick to take."""
    query = "SELECT count(*), total(ended - entered) FROM visits WHERE ended >= ? AND ended < ?"
    with store.reading() as db:
        visits = db.execute(query, (start, end)).fetchone()
    return visits, counts_fingerprint(store, start, end)


def counts_fingerprint(store: Store, start: float, end: float) -> object:
    """The same, of everything but the visits."""
    kinds = ", ".join("?" * len(_KINDS))
    counts = f"SELECT body FROM documents WHERE kind IN ({kinds}) AND at >= ? AND at < ? ORDER BY kind, at"
    handouts = "SELECT count(*) FROM documents WHERE kind = ? AND at >= ? AND at < ?"
    with store.reading() as db:
        bodies = hash(tuple(db.execute(counts, (*_KINDS, start, end))))
        return bodies, db.execute(handouts, (HANDOUT, start, end)).fetchone()


def stored_unheard(store: Store, plan: Plan, start: float, end: float) -> list[Unheard]:
    outages = [each for each in read_outages(store, start, end) if not each.filled]
    edges = sorted({edge for each in outages for edge in (each.start, each.end) if edge < inf})
    return [
        Unheard(room, first, last)
        for first, last in zip(edges, [*edges[1:], inf], strict=False)
        for room in unheard_rooms(plan, {each.receiver for each in outages if each.start <= first < each.end})
    ]
