"""Fits a counter's new intervals among the stored ones, so that nobody is lost or counted twice."""

from bisect import bisect_right, insort
from collections import defaultdict
from operator import attrgetter

from galleria_analytics.files.periods import PeriodCount, is_same_sensor

SLACK_SECONDS = 2.0
"""Counters round their times, so neighbours may overlap by this much."""
_end = attrgetter("time")


def fitted(stored: list[PeriodCount], new: list[PeriodCount]) -> list[PeriodCount]:
    """All that stay. A new count replaces those within it, and gives way to those that reach beyond it."""
    places: defaultdict[tuple[str, ...], dict[str, list[PeriodCount]]] = defaultdict(dict)
    for count in sorted(stored, key=_end):
        places[count.place].setdefault(count.sensor, []).append(count)
    for count in new:
        sensors = places[count.place]
        met = [
            old
            for sensor, own in sensors.items()
            if is_same_sensor(sensor, count.sensor)
            for old in _overlapping(own, count)
        ]
        if rest := _outside(count, [old for old in met if not _is_within(old, count)]):
            for old in met:
                if _is_within(old, count):
                    own = sensors[old.sensor]
                    del own[own.index(old, bisect_right(own, old.since, key=_end))]
            insort(sensors.setdefault(count.sensor, []), rest, key=_end)
    return [count for sensors in places.values() for own in sensors.values() for count in own]


def _slack(one: PeriodCount, other: PeriodCount) -> float:
    return min(SLACK_SECONDS, (one.time - one.since) / 2, (other.time - other.since) / 2)


def _is_within(inner: PeriodCount, outer: PeriodCount) -> bool:
    slack = _slack(inner, outer)
    return inner.since >= outer.since - slack and inner.time <= outer.time + slack


def _overlapping(in_order: list[PeriodCount], count: PeriodCount) -> list[PeriodCount]:
    first = last = bisect_right(in_order, count.since, key=_end)
    while last < len(in_order) and in_order[last].since < count.time:
        last += 1
    return [
        old
        for old in in_order[first:last]
        if min(old.time, count.time) - max(old.since, count.since) > _slack(old, count)
    ]


def _outside(count: PeriodCount, others: list[PeriodCount]) -> PeriodCount | None:
    """The part of its period that the others leave, with that share of its people."""
    if not others:
        return count
    start = max([count.since, *(old.time for old in others if old.since < count.since)])
    end = min([count.time, *(old.since for old in others if old.time > count.time)])
    if end <= start or any(_is_within(count, old) for old in others):
        return None
    share = (end - start) / (count.time - count.since)
    return count._replace(start=start, time=end, people=round(share * count.people))
