"""Stores what door counters send, where the estimate of people finds it."""

import asyncio
from dataclasses import dataclass, field

from galleria_analytics.files.periods import SENSOR_PARTS, PeriodCount
from galleria_collector.collector import Collector
from galleria_collector.features.devices.counter_clock import CounterClock
from galleria_collector.features.devices.makes.report import CounterReport, Interval
from galleria_collector.features.devices.makes.values import MOST_PEOPLE
from galleria_collector.features.devices.overlaps import fitted
from galleria_collector.features.people.records import DOOR_COUNTS
from galleria_collector.store import Store
from galleria_collector.store.changes import all_at_once
from galleria_floorplans.plan import DoorCounter, fold

_TOTALS = "counter totals"  # untranslated


@dataclass
class CounterStatus:
    """Since the collector started. `last_message` is on the monotonic clock."""

    counter: DoorCounter
    make: str | None = None
    last_message: float | None = None
    lines: int = 0
    newest_end: float = 0.0
    late_seconds: float = 0.0
    """How long after its end the newest interval came, beyond its own length."""
    set_aside: int = 0
    clock: CounterClock = field(default_factory=CounterClock)
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)


class Counters:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self.statuses = {counter.name: CounterStatus(counter) for counter in collector.plan.counters}

    async def take(self, name: str, report: CounterReport, received: float, fresh: bool = True) -> int:
        """Returns once the counts are on disk, with the number of intervals that were believed."""
        status = self.statuses[name]
        async with status.turn:
            named = [each for each in report.intervals if fold(each.line_name) == fold(name)]
            intervals = named or report.intervals
            believed = status.clock.believed(intervals, received, fresh)
            status.make = report.make
            status.set_aside += len(intervals) - len(believed)
            if fresh:
                status.last_message = received - self._collector.clock.offset()
            if believed:
                start, end, *_ = believed[-1]
                status.lines = len({each.line for each in believed})
                if end > status.newest_end:
                    status.newest_end = end
                    status.late_seconds = received - end - (0.0 if start is None else end - start)
                await asyncio.to_thread(_save, self._collector.store, status.counter, believed)
        return len(believed)


def _save(store: Store, counter: DoorCounter, intervals: list[Interval]) -> None:
    """Rows of zero show that it works."""
    with all_at_once(store, counter.name) as changes:
        counted = [each for each in intervals if not each.totals]
        if readings := [each for each in intervals if each.totals]:
            stored = changes.documents.get(_TOTALS, counter.name)
            differences, last = between_totals(Interval(None, *stored.body) if stored else None, readings)
            changes.put(_TOTALS, counter.name, [last.end, last.went_in, last.went_out], last.end)
            counted += differences
        rows = []
        for each in counted:
            sensor = SENSOR_PARTS.join(filter(None, (counter.name, each.line and f"line {each.line}")))
            rows.append(PeriodCount(each.end, counter.door, each.went_in, sensor, each.start))
            rows.append(PeriodCount(each.end, counter.door[::-1], each.went_out, sensor, each.start))
        DOOR_COUNTS.merge(changes, rows, fitted)


def between_totals(before: Interval | None, readings: list[Interval]) -> tuple[list[Interval], Interval]:
    """The people between readings of running totals, and the last reading. The first only sets a base."""
    last, intervals = before or readings[0], []
    for reading in readings:
        if reading.end <= last.end:
            continue
        restarted = reading.went_in < last.went_in or reading.went_out < last.went_out
        went_in = reading.went_in - (0 if restarted else last.went_in)
        went_out = reading.went_out - (0 if restarted else last.went_out)
        # A total that falls a little was corrected, and one that leaps is another counter's.
        corrected = restarted and 2 * (went_in + went_out) > last.went_in + last.went_out
        if not corrected and max(went_in, went_out) <= MOST_PEOPLE:
            intervals.append(Interval(last.end, reading.end, went_in, went_out))
        last = reading
    return intervals, last
