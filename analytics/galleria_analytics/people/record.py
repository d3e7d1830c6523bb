"""A record of visits and counts, given to the estimator a minute at a time."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import ceil, inf
from typing import TypeVar

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.people.evidence import MINUTE, RECENT_MINUTES, Counts, Tracked, Unheard
from galleria_analytics.rooms.cutting import STILL_SECONDS
from galleria_analytics.visits import Visits

_Row = TypeVar("_Row")


@dataclass(frozen=True, eq=False)
class Record:
    visits: Visits
    counts: Counts = field(default_factory=Counts)
    unheard: Sequence[Unheard] = ()

    def span(self) -> tuple[float, float] | None:
        """From the first evidence to the last."""
        counts, visits = self.counts, self.visits
        times = [
            rows[at].time for rows in (counts.gate, counts.doors, counts.guards) if rows for at in (0, -1)
        ]
        if len(visits):
            times += [
                visits.start.min(),
                visits.start.max(),
                visits.end[np.isfinite(visits.end)].max(initial=-inf),
            ]
        times = [time for time in times if time > -inf]
        return (float(min(times)), float(max(times))) if times else None

    def minutes(self, after: float, until: float) -> Iterator[tuple[Tracked, Counts]]:
        """Each whole minute after `after`, up to `until`, with nothing in it that came later."""
        counts = CountsByMinute(self.counts)
        beacons = _BeaconsByMinute(self.visits)
        for minute in range(int(after // MINUTE) + 1, int(until // MINUTE) + 1):
            now = minute * MINUTE
            unheard = sorted({gap.room for gap in self.unheard if gap.start <= now < gap.end})
            yield beacons.at(now, unheard), counts.between(now - MINUTE, now)


class CountsByMinute:
    def __init__(self, counts: Counts) -> None:
        self._counts, self._nothing = counts, Counts(bookings=counts.bookings)
        self._times = [
            [row.time for row in counts.gate],
            [row.end for row in counts.typed],
            [row.time for row in counts.handouts],
            [row.time for row in counts.doors],
            [row.time for row in counts.guards],
        ]
        self._busy = {ceil(time / MINUTE) for times in self._times for time in times}

    def between(self, start: float, end: float) -> Counts:
        """After `start`, up to `end`, which are within one minute."""
        if ceil(end / MINUTE) not in self._busy:
            return self._nothing
        counts = self._counts
        gate, typed, handouts, doors, guards = (
            slice(bisect_right(times, start), bisect_right(times, end)) for times in self._times
        )
        return Counts(
            counts.gate[gate],
            counts.typed[typed],
            counts.bookings,
            counts.handouts[handouts],
            counts.doors[doors],
            counts.guards[guards],
        )


class _BeaconsByMinute:
    """As the live view has it: staff are left out, and so is a beacon that has lain still for hours."""

    def __init__(self, visits: Visits) -> None:
        visits = visits.select(np.array([flag != "staff" for flag in visits.flags], dtype=bool))
        self._visits, self._entered = visits, visits.entered
        self._names = [beacon or name for beacon, name in zip(visits.beacons, visits.ids, strict=True)]
        self._entrance = visits.room[visits.offsets[:-1]]
        self._end: Floats = np.minimum(visits.end, visits.start + STILL_SECONDS)
        self._by_start, self._by_entry = np.argsort(visits.start, kind="stable"), np.argsort(self._entered)
        self._starts, self._entries = visits.start[self._by_start], self._entered[self._by_entry]
        self._begun = 0
        self._open: Ints = np.empty(0, np.intp)
        self._nobody = Tracked(0.0)

    def at(self, now: float, unheard: Sequence[int]) -> Tracked:
        """`now` only ever rises."""
        visits, nobody = self._visits, self._nobody
        begun = int(self._starts.searchsorted(now, "right"))
        first, last = self._entries.searchsorted((now - RECENT_MINUTES * MINUTE, now), "right")
        if begun == self._begun and first == last and not len(self._open):
            return Tracked(now, (), nobody.entered, nobody.entrance, nobody.room, nobody.since, None, unheard)
        stays = np.append(self._open, self._by_start[self._begun : begun])
        self._open = stays = stays[self._end[stays] > now]
        self._begun = begun
        gone = np.setdiff1d(self._by_entry[first:last], visits.visit[stays], assume_unique=True)
        visit = np.append(visits.visit[stays], gone)
        return Tracked(
            now,
            [self._names[each] for each in visit.tolist()],
            self._entered[visit],
            self._entrance[visit],
            np.append(visits.room[stays], np.full(len(gone), OUT)),
            np.append(visits.start[stays], self._entered[gone]),
            visits.doubt and visits.doubt.take(np.append(stays, np.zeros(len(gone), np.intp))),
            unheard,
        )
