"""Today's head counts, as GET /v1/head-counts gives them."""

from itertools import pairwise

from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.files import format_time
from galleria_analytics.people.admissions.checking import SetAside
from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.admissions.tallies import CountSource
from galleria_collector.features.head_counts.estimate import (
    DayHeadCount,
    Entries,
    admitted,
    day_counts,
    entry_times,
)
from galleria_collector.features.head_counts.records import (
    stored_bookings,
    stored_gate_counts,
    stored_typed,
    typed_id,
)
from galleria_collector.store import Store
from galleria_floorplans import Plan


class HeadCountPeriod(TypedDict):
    """A slot, or an hour. `set_aside` says that some of the gate's count for it is not used."""

    start: str
    booked: int | None
    counted: int | None
    beacons: int
    people_per_beacon: float | None
    set_aside: bool


class TypedTotal(TypedDict):
    id: str
    since: str
    at: str
    visitors: int
    who: str
    set_aside: bool


class CountSetAside(TypedDict):
    source: CountSource
    since: str
    until: str
    people: int
    beacons: int


class HeadCountSummary(TypedDict):
    """`set_aside` holds the counts that the beacons contradict at present."""

    people_per_beacon: float
    relative_error: float
    source: str
    today: DayHeadCount
    periods: list[HeadCountPeriod]
    typed: list[TypedTotal]
    set_aside: list[CountSetAside]


def summarise_today(
    store: Store, plan: Plan, estimate: Ratio, tracked: Entries, now: float
) -> HeadCountSummary:
    today = plan.local(now).date()
    entries = entry_times(store, *plan.day_bounds(today), tracked)
    counts = day_counts(store, plan, today, entries, now)
    wrong_totals = {each.until for each in counts.set_aside if each.source == "typed count"}
    wrong_rows = [each for each in counts.set_aside if each.source == "gate counts"]
    return {
        "people_per_beacon": estimate.people_per_beacon,
        "relative_error": estimate.relative_error,
        "source": estimate.source,
        "today": admitted(store, plan, today, entries, counts, now),
        "periods": _periods(store, plan, entries, wrong_rows, now),
        "typed": [
            {
                "id": typed_id(total.end),
                "since": format_time(total.start, plan),
                "at": format_time(total.end, plan),
                "visitors": round(total.people),
                "who": total.who,
                "set_aside": total.end in wrong_totals,
            }
            for total in stored_typed(store, *plan.day_bounds(today))
        ],
        "set_aside": [
            {
                "source": each.source,
                "since": format_time(each.since, plan),
                "until": format_time(each.until, plan),
                "people": each.people,
                "beacons": each.beacons,
            }
            for each in counts.at_present
        ],
    }


def _periods(
    store: Store, plan: Plan, entries: Floats, set_aside: list[SetAside], now: float
) -> list[HeadCountPeriod]:
    """Today slot by slot, or hour by hour under open admission."""
    today = plan.local(now).date()
    midnight, end = plan.day_bounds(today)
    slots = [slot.start for slot in plan.slots_starting_on(today)]
    starts = slots or [float(hour) for hour in range(int(midnight), int(end), 3600)]
    booked, gate = stored_bookings(store, plan, midnight, end), stored_gate_counts(store, midnight, end)
    periods: list[HeadCountPeriod] = []
    for start, (first, last) in zip(starts, pairwise([midnight, *starts[1:], end]), strict=True):
        counts = [count for count in gate if first < count.time <= last]
        counted = sum(count.visitors for count in counts)
        covered = int(((entries >= first) & (entries <= counts[-1].time)).sum()) if counts else 0
        bookings = booked.visitors[(booked.time >= first) & (booked.time < last)]
        beacons = int(((entries >= first) & (entries < last)).sum())
        is_wrong = any(each.since < count.time <= each.until for each in set_aside for count in counts)
        if slots or beacons or counts or len(bookings):
            periods.append(
                {
                    "start": format_time(start, plan),
                    "booked": int(bookings.sum()) if len(bookings) else None,
                    "counted": counted if counts else None,
                    "beacons": beacons,
                    "people_per_beacon": counted / covered if covered and not is_wrong else None,
                    "set_aside": is_wrong,
                }
            )
    return periods
