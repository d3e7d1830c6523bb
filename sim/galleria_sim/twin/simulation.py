"""New visits at the museum's own times."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time, timedelta

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan, Slot
from galleria_floorplans.language import tr
from galleria_sim.twin.history import closing_times
from galleria_sim.twin.model import Twin
from galleria_sim.twin.walkers import Entries

ASSUMED_HOURS = (time(10), time(18))
"""Of a museum with no slots, no opening hours and no history."""
ASSUMED_VISITORS = 1000
_LAST_ENTRY_SECONDS = 3600
_MOST_DAYS = 3650


def simulate(twin: Twin, count: int, first_day: date, seed: int = 0) -> Visits:
    """`count` independent visits, not repeated by party, in order of entry.

    With tickets they fill one slot after another from `first_day`, as many to a slot as would carry a
    beacon. Under open admission as many come each day as on that weekday, at its measured times.
    """
    rng = np.random.default_rng(seed)
    days = _open_days(twin.plan, first_day)
    times: list[Floats] = [np.zeros(0)]
    limits: list[Floats] = [np.zeros(0)]
    missing = count
    while missing > 0:
        for entered, leave_by in _admissions(twin, next(days), count, rng):
            times.append(entered[:missing])
            limits.append(leave_by[:missing])
            missing -= len(times[-1])
    entered = np.concatenate(times)
    entries = Entries(entered, twin.habits.draw_entrances(count, rng), np.concatenate(limits))
    return twin.walk(entries.take(np.argsort(entered, kind="stable")), rng)


def slot_entry_times(twin: Twin, slot: Slot, count: int, rng: np.random.Generator) -> Floats:
    """When `count` holders of the slot's tickets walk in, late tickets in their due share."""
    tickets = slot.tickets
    late = rng.random(count) * (tickets.visitors + tickets.late_visitors) < tickets.late_visitors
    late_delay = tickets.late_after_minutes * 60 + twin.habits.draw_delays(count, rng, late=True)
    return slot.start + np.where(late, late_delay, twin.habits.draw_delays(count, rng))


def _admissions(
    twin: Twin, day: date, total: int, rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    plan = twin.plan
    slots = plan.slots_on(day)
    for slot in slots:
        tracked = round((slot.tickets.visitors + slot.tickets.late_visitors) / plan.people_per_beacon)
        # A very large sample is packed closer, so that it does not run on for years.
        count = max(tracked, total // (300 * len(slots)), 1)
        yield slot_entry_times(twin, slot, count, rng), np.full(count, slot.end)
    if not slots:
        rhythm, assumed = twin.habits.rhythm, max(1, round(ASSUMED_VISITORS / plan.people_per_beacon))
        count = rhythm.draw_count(day, rng) if len(rhythm.day) else assumed
        # A weekday with no measured visit is open all the same, if the plan says so.
        if not count and plan.hours_on(day):
            count = round(len(rhythm.day) / len(np.unique(rhythm.day)))
        entered = _walk_in_times(twin, day, count and max(count, total // _MOST_DAYS), rng)
        yield entered, closing_times(entered, plan)


def _walk_in_times(twin: Twin, day: date, count: int, rng: np.random.Generator) -> Floats:
    plan, periods = twin.plan, twin.plan.open_periods_on(day)
    # Counting from noon keeps clock times right on the days that summer time begins and ends.
    measured = plan.moment(day, time(12)) - 43_200 + twin.habits.rhythm.clock_times(day)
    if periods:
        measured = np.append(measured, measured + 86_400)
        measured = np.concatenate([measured[(measured >= a) & (measured < b - 120)] for a, b in periods])
    if len(measured):
        entered: Floats = rng.choice(measured, count) + rng.uniform(0, 60, count)
        return entered
    opens, closes = np.array(periods or [[plan.moment(day, clock) for clock in ASSUMED_HOURS]]).T
    lengths = closes - opens - np.minimum(_LAST_ENTRY_SECONDS, (closes - opens) / 2)
    period = rng.choice(len(opens), count, p=lengths / lengths.sum())
    return np.asarray(opens[period] + rng.random(count) * lengths[period])


def _open_days(plan: Plan, day: date) -> Iterator[date]:
    closed_for = 0
    while closed_for < 400:
        closed_for = closed_for + 1 if plan.is_closed(day) else 0
        if not closed_for:
            yield day
        day += timedelta(days=1)
    raise GalleriaError(
        tr(
            "{plan} is closed for over a year before {day}. Check the plan's closed days.",
            plan=plan.name,
            day=day,
        )
    )


def to_the_second(visits: Visits) -> Visits:
    """Times cut to whole seconds, as files show them. No stay vanishes: each lasts a second at least."""
    start = np.floor(visits.start)
    return replace(visits, start=start, end=np.maximum(np.floor(visits.end), start + 1))
