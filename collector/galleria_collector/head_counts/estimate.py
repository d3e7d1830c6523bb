"""What the stored head counts say of the people inside now, and of a whole day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from math import hypot, inf

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.visits import Visits
from galleria_collector.bodies import Json
from galleria_collector.head_counts.ratio import (
    COUNTING_ERROR,
    beacons_in,
    booked_tallies,
    counted_tallies,
    measured_ratio,
)
from galleria_collector.head_counts.records import Tally, stored_bookings, stored_gate_counts, stored_typed
from galleria_collector.live.people import Z_90, PeopleEstimate
from galleria_collector.store import Store
from galleria_floorplans import Plan

REMEMBERED_DAYS = 7
_VISIT_SECONDS = 2 * 3600.0
_DAY_TO_DAY = 0.10
"""Assumed drift, as a share, when the ratio is borrowed from an earlier day."""
_SHIFT_SECONDS = 120.0
"""A rebuild may move an entry by this much."""

Entries = Sequence[tuple[str, float]]
"""Beacons that the store may not hold yet, each with the moment it came in."""


def entry_times(store: Store, start: float, end: float, tracked: Entries = ()) -> Floats:
    """When beacons came in, in rising order. Flagged visits count: their bearers passed the gate too."""
    stored: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    with store.reading() as db:
        query = "SELECT beacon, entered, ended FROM visits WHERE entered >= ? AND entered < ?"
        for beacon, entered, ended in db.execute(query, (start, end)):
            stored[beacon].append((entered, ended))
    unstored = [
        entered
        for beacon, entered in tracked
        if start <= entered < end
        and not any(first - _SHIFT_SECONDS <= entered < last for first, last in stored.get(beacon, ()))
    ]
    return np.sort([*unstored, *(entered for visits in stored.values() for entered, _ in visits)])


def day_tallies(store: Store, plan: Plan, day: date, entries: Floats, now: float = inf) -> list[Tally]:
    """The best word on a day: people counted, or failing that people booked. None for a day untracked."""
    midnight, end = plan.day_bounds(day)
    first = entries[entries.searchsorted(midnight) :][:1]
    if not len(first) or first[0] >= end:
        return []
    until = min(end, now)
    gate, typed = stored_gate_counts(store, midnight, until), stored_typed(store, midnight, until)
    counted = counted_tallies(gate, typed, midnight, float(first[0]))
    return counted or booked_tallies(stored_bookings(store, plan, midnight, end), midnight, until)


def current_estimate(store: Store, plan: Plan, now: float, tracked: Entries = ()) -> PeopleEstimate:
    """From the counts that cover those now inside; else today's, the last week's, or the plan's figure."""
    today = plan.local(now).date()
    days = [today - timedelta(days=back) for back in range(REMEMBERED_DAYS + 1)]
    slot = plan.slot_at(now)
    back_to = slot.start if slot else now - _VISIT_SECONDS
    for day in _days_with_counts(store, plan, days):
        entries = entry_times(store, *plan.day_bounds(day), tracked)
        tallies = day_tallies(store, plan, day, entries, now)
        if day == today and tallies:
            recent = entries[entries >= back_to]
            uncounted = float(np.mean(recent > tallies[-1].end)) if len(recent) else 1.0
            found = measured_ratio(reversed(tallies), entries, back_to, uncounted)
        else:
            found = measured_ratio(reversed(tallies), entries, -inf)
        if found:
            drift = 0.0 if day == today else _DAY_TO_DAY
            return PeopleEstimate(found.people_per_beacon, hypot(found.relative_error, drift), found.source)
    return PeopleEstimate(plan.people_per_beacon)


def day_summary(store: Store, plan: Plan, day: date, visits: Visits | None = None, now: float = inf) -> Json:
    """`visits` adds those under way to the store's."""
    tracked = [] if visits is None else list(zip(visits.beacons, visits.entered.tolist(), strict=True))
    return admitted(store, plan, day, entry_times(store, *plan.day_bounds(day), tracked), now)


def admitted(store: Store, plan: Plan, day: date, entries: Floats, now: float = inf) -> Json:
    """People admitted on a day, with a 90% band: those counted, and so many a beacon for the rest of it."""
    midnight, end = plan.day_bounds(day)
    tallies = day_tallies(store, plan, day, entries, now)
    ratio = measured_ratio(reversed(tallies), entries, -inf) or PeopleEstimate(plan.people_per_beacon)
    gate = sum(count.visitors for count in stored_gate_counts(store, midnight, min(end, now)))
    if gate and not len(entries):
        tallies = [Tally(midnight, end, gate, "gate counts")]
    known = sum(tally.people for tally in tallies)
    known_margin = Z_90 * sum(tally.people * COUNTING_ERROR[tally.source] for tally in tallies)
    others = len(entries) - sum(beacons_in(tally, entries) for tally in tallies)
    rest, _, rest_high = (float(column[0]) if others else 0.0 for column in ratio.band(np.array([others])))
    people, margin = known + rest, hypot(known_margin, rest_high - rest)
    booked = stored_bookings(store, plan, midnight, end)
    counted = known if tallies and tallies[0].source != "bookings" else gate or None
    return {
        "day": day.isoformat(),
        "beacons": len(entries),
        "people": round(people),
        "low": round(max(people - margin, min(len(entries), people))),
        "high": round(people + margin),
        "people_per_beacon": ratio.people_per_beacon,
        "relative_error": ratio.relative_error,
        "source": ratio.source,
        "counted": None if counted is None else round(counted),
        "booked": int(booked.visitors.sum()) if len(booked) else None,
    }


def _days_with_counts(store: Store, plan: Plan, days: list[date]) -> Iterator[date]:
    """Spares a museum that keeps no counts the reading of its visits."""
    for day in days:
        bounds = plan.day_bounds(day)
        if (
            stored_typed(store, *bounds)
            or len(stored_bookings(store, plan, *bounds))
            or stored_gate_counts(store, *bounds)
        ):
            yield day
