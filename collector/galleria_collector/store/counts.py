"""Counts of people, kept in one document an hour. New ones replace those whose periods they cover."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from galleria_analytics.files.periods import PeriodCount, covering, is_same_sensor
from galleria_collector.store.changes import Changes
from galleria_collector.store.documents import StoredDocuments

_HOUR = 3600
# A stored count may end so long after the new ones, and still reach back over them.
_LONGEST_PERIOD = 8 * 86_400

Place = tuple[str, ...]


@dataclass(frozen=True)
class HourlyCounts:
    """How one kind is kept. `version` is the newest of its formats."""

    kind: str
    version: int
    to_row: Callable[[PeriodCount], Sequence[Any]]
    from_row: Callable[[Sequence[Any]], PeriodCount]

    def read(self, documents: StoredDocuments, start: float, end: float) -> list[PeriodCount]:
        """In order of time: those after `start`, up to `end`."""
        hours = documents.list(self.kind, start - _HOUR, end + 1, version=self.version)
        return [self.from_row(row) for hour in hours for row in hour.body if start < row[0] <= end]

    def replace(
        self, changes: Changes, counts: Iterable[PeriodCount], usual_name: Callable[[Place], Place] = tuple
    ) -> list[PeriodCount]:
        """Gives the stored ones that went. Among themselves, counts of one time, place and sensor add up.

        A count with no sensor is of the whole place: it replaces those of any sensor there, and they it.
        """
        new = _added_up(counts)
        if not new:
            return []
        is_covered = _covered_by(new, cache(usual_name))
        stored = self._near(changes, new)
        gone = list(filter(is_covered, stored))
        self._write(changes, set(stored) - set(gone), new, gone)
        return gone

    def merge(
        self,
        changes: Changes,
        new: list[PeriodCount],
        fit: Callable[[list[PeriodCount], list[PeriodCount]], list[PeriodCount]],
    ) -> None:
        """For another rule than that of `replace`. From the stored and the new, `fit` gives all that stay."""
        if new:
            stored = self._near(changes, new)
            before, after = set(stored), set(fit(stored, new))
            self._write(changes, before & after, after - before, before - after)

    def _near(self, changes: Changes, new: list[PeriodCount]) -> list[PeriodCount]:
        first = _hour(min(count.since for count in new))
        last = _hour(max(count.time for count in new)) + _LONGEST_PERIOD
        hours_read = changes.documents.list(self.kind, first, last, version=self.version)
        return [self.from_row(row) for hour in hours_read for row in hour.body]

    def _write(
        self,
        changes: Changes,
        kept: Collection[PeriodCount],
        new: Collection[PeriodCount],
        gone: Collection[PeriodCount],
    ) -> None:
        hours: dict[int, list[PeriodCount]] = {_hour(count.time): [] for count in (*new, *gone)}
        for count in (*kept, *new):
            hours.get(_hour(count.time), []).append(count)
        for hour, own in hours.items():
            if own:
                rows = [self.to_row(count) for count in sorted(own, key=lambda count: count[:4])]
                changes.put(self.kind, str(hour), rows, hour, self.version)
            else:
                changes.delete(self.kind, str(hour))


def _hour(moment: float) -> int:
    return int(moment // _HOUR) * _HOUR


def _added_up(counts: Iterable[PeriodCount]) -> list[PeriodCount]:
    people: Counter[PeriodCount] = Counter()
    for count in counts:
        people[count._replace(people=0)] += count.people
    return [count._replace(people=total) for count, total in people.items()]


def _covered_by(
    new: list[PeriodCount], usual_name: Callable[[Place], Place]
) -> Callable[[PeriodCount], bool]:
    groups: dict[tuple[Place, str], list[PeriodCount]] = defaultdict(list)
    for count in new:
        groups[usual_name(count.place), count.sensor].append(count)
    tests = {key: covering(group) for key, group in groups.items()}

    @cache
    def tests_for(place: Place, sensor: str) -> list[Callable[[PeriodCount], bool]]:
        return [test for key, test in tests.items() if key[0] == place and is_same_sensor(key[1], sensor)]

    return lambda old: any(covers(old) for covers in tests_for(usual_name(old.place), old.sensor))
