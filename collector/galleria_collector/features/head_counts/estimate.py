"""What the stored head counts say of the people inside now, and of a whole day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from math import hypot, inf

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.people.admissions.checking import CheckedCounts, SetAside, check_rows
from galleria_analytics.people.admissions.contradiction import Usual
from galleria_analytics.people.admissions.day import check_day
from galleria_analytics.people.admissions.ratio import (
    COUNTING_ERROR,
    Z_90,
    Ratio,
    beacons_in,
    gate_tallies,
    measured_ratio,
)
from galleria_analytics.people.admissions.tallies import Tally
from galleria_analytics.visits import Visits
from galleria_collector.features.head_counts.records import stored_bookings, stored_gate_counts, stored_typed
from galleria_collector.features.people.records import stored_doors
from galleria_collector.store import Store
from galleria_floorplans import Plan

REMEMBERED_DAYS = 7
_VISIT_SECONDS = 2 * 3600.0
_DAY_TO_DAY = 0.10
"""Assumed drift, as a share, when the ratio is borrowed from an earlier day."""
_WHILE_SET_ASIDE = 0.20
"""Assumed error, as a share, of a ratio that stands in for counts that were set aside."""
_PLAN_WHILE_SET_ASIDE = 0.40
"""The same for the plan's figure, which nothing has confirmed."""
_SHIFT_SECONDS = 120.0
"""A rebuild may move an entry by this much."""

Entries = Sequence[tuple[str, float]]
"""Beacons that the store may not hold yet, each with the moment it came in."""


class DayHeadCount(TypedDict):
    """People admitted on a day, with a 90% band. `counted` leaves out the counts that were set aside."""

    day: str
    beacons: int
    people: int
    low: int
    high: int
    people_per_beacon: float
    relative_error: float
    source: str
    counted: int | None
    booked: int | None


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


def day_counts(store: Store, plan: Plan, day: date, entries: Floats, now: float = inf) -> CheckedCounts:
    """The best word on a day: people counted, or failing that people booked. Nothing for a day untracked."""
    if not len(entries):
        return CheckedCounts()
    midnight, end = plan.day_bounds(day)
    until, planned = min(end, now), plan.people_per_beacon
    rows = gate_tallies(stored_gate_counts(store, midnight, until), midnight, float(entries[0]))
    totals = stored_typed(store, midnight, until)
    earlier = _usual_before(store, plan, day) if rows or totals else None
    bookings = stored_bookings(store, plan, midnight, end)
    return check_day(rows, totals, bookings, entries, (midnight, until), planned, earlier)


def current_estimate(store: Store, plan: Plan, now: float, tracked: Entries = ()) -> Ratio:
    return checked_estimate(store, plan, now, tracked)[0]


def checked_estimate(
    store: Store, plan: Plan, now: float, tracked: Entries = ()
) -> tuple[Ratio, list[SetAside]]:
    """From the counts that cover those now inside; else today's, the last week's, or the plan's figure.

    With it come the counts that the beacons contradict at present.
    """
    today = plan.local(now).date()
    days = [today - timedelta(days=back) for back in range(REMEMBERED_DAYS + 1)]
    set_aside: list[SetAside] = []
    for day in _days_with_counts(store, plan, days):
        entries = entry_times(store, *plan.day_bounds(day), tracked)
        counts = day_counts(store, plan, day, entries, now)
        if day == today:
            set_aside = counts.at_present
            if found := _ratio_today(counts, entries, plan, now):
                return found, set_aside
        elif found := measured_ratio(reversed(counts.kept), entries, -inf):
            found = _less_sure(found, _DAY_TO_DAY)
            return _less_sure(found, _WHILE_SET_ASIDE if set_aside else 0.0), set_aside
    return Ratio(plan.people_per_beacon, _PLAN_WHILE_SET_ASIDE if set_aside else 0.0), set_aside


def day_summary(
    store: Store, plan: Plan, day: date, visits: Visits | None = None, now: float = inf
) -> DayHeadCount:
    """`visits` adds those under way to the store's."""
    tracked = [] if visits is None else list(zip(visits.beacons, visits.entered.tolist(), strict=True))
    entries = entry_times(store, *plan.day_bounds(day), tracked)
    return admitted(store, plan, day, entries, day_counts(store, plan, day, entries, now), now)


def admitted(
    store: Store, plan: Plan, day: date, entries: Floats, counts: CheckedCounts, now: float
) -> DayHeadCount:
    """Those counted, and so many a beacon for the rest of the day."""
    midnight, end = plan.day_bounds(day)
    tallies = counts.kept
    ratio = measured_ratio(reversed(tallies), entries, -inf) or Ratio(plan.people_per_beacon)
    gate = sum(count.visitors for count in stored_gate_counts(store, midnight, min(end, now)))
    source = ratio.source
    if not len(entries):
        doors = stored_doors(store, plan, midnight, min(end, now))
        street = int(doors.people[doors.origin == OUT].sum())
        if gate or street:
            source, gate = ("gate counts", gate) if gate else ("door counters", street)
            tallies = [Tally(midnight, end, gate, "gate counts")]
    if counts.set_aside:
        gate = 0
        ratio = _less_sure(ratio, _PLAN_WHILE_SET_ASIDE if ratio.source == "plan" else _WHILE_SET_ASIDE)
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
        "source": source,
        "counted": None if counted is None else round(counted),
        "booked": int(booked.visitors.sum()) if len(booked) else None,
    }


def _ratio_today(counts: CheckedCounts, entries: Floats, plan: Plan, now: float) -> Ratio | None:
    if not counts.kept:
        return None
    newest = counts.kept[-1]
    slot = plan.slot_at(now)
    back_to = slot.start if slot else now - _VISIT_SECONDS
    # A wrong typed total leaves no gap: the gate's rows for that time still serve.
    if any(each.until > newest.end and each.source != "typed count" for each in counts.at_present):
        since = back_to if newest.source == "typed count" else -inf
        found = measured_ratio(reversed(counts.kept), entries, since)
        return found and _less_sure(found, _WHILE_SET_ASIDE)
    recent = entries[entries >= back_to]
    uncounted = recent > newest.end
    for each in counts.set_aside:
        if each.source == newest.source:
            uncounted |= (each.since < recent) & (recent <= each.until)
    share = float(uncounted.mean()) if len(recent) else 1.0
    return measured_ratio(reversed(counts.kept), entries, back_to, share)


def _less_sure(estimate: Ratio, error: float) -> Ratio:
    return Ratio(estimate.people_per_beacon, hypot(estimate.relative_error, error), estimate.source)


def _usual_before(store: Store, plan: Plan, day: date) -> Usual | None:
    """From the latest day of the past week with sound gate counts.

    That day is judged by itself, so a true and lasting change is doubted for one day only.
    """
    for back in range(1, REMEMBERED_DAYS + 1):
        midnight, end = plan.day_bounds(day - timedelta(days=back))
        counts = stored_gate_counts(store, midnight, end)
        if counts and len(entries := entry_times(store, midnight, end)):
            rows = gate_tallies(counts, midnight, float(entries[0]))
            if usual := check_rows(rows, entries, plan.people_per_beacon).usual:
                return usual
    return None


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
