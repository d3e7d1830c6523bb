"""A record of visits and counts, given to the estimator a minute at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil

import numpy as np

from galleria_analytics.arrays import OUT, Ints
from galleria_analytics.people.evidence import MINUTE, RECENT_MINUTES, Counts, Tracked, Unheard
from galleria_analytics.rooms.cutting import STILL_FLAGS, STILL_SECONDS
from galleria_analytics.visits import Visits


@dataclass(frozen=True, eq=False)
class Record:
    visits: Visits
    counts: Counts = field(default_factory=Counts)
    unheard: Sequence[Unheard] = ()

    @cached_property
    def counted_visits(self) -> Visits:
        """As the live view has them: without staff, and without a beacon once it has lain still for hours."""
        visits = self.visits.select(np.array([flag != "staff" for flag in self.visits.flags], dtype=bool))
        lay_still = np.array([flag in STILL_FLAGS for flag in visits.flags], dtype=bool)[visits.visit]
        cut_short = np.minimum(visits.end, visits.start + STILL_SECONDS)
        return replace(visits, end=np.where(lay_still | np.isinf(visits.end), cut_short, visits.end))

    @property
    def is_beacons_alone(self) -> bool:
        return not (self.counts.size or self.unheard or self.visits.doubt)

    def span(self) -> tuple[float, float] | None:
        """From the first evidence to the last."""
        counts, visits = self.counts, self.counted_visits
        times = [
            rows[at].time for rows in (counts.gate, counts.doors, counts.guards) if rows for at in (0, -1)
        ]
        times += [float(visits.start.min()), float(visits.end.max())] if len(visits) else []
        return (min(times), max(times)) if times else None

    def minutes(self, after: float, until: float) -> Iterator[tuple[Tracked, Counts]]:
        """Each whole minute after `after`, up to `until`, with nothing in it that came later."""
        counts, nothing = self.counts, Counts(bookings=self.counts.bookings)
        times = [
            row.time for part in (counts.gate, counts.handouts, counts.doors, counts.guards) for row in part
        ]
        busy = {ceil(time / MINUTE) for time in (*times, *(total.end for total in counts.typed))}
        beacons = _BeaconsByMinute(self.counted_visits)
        for minute in range(int(after // MINUTE) + 1, int(until // MINUTE) + 1):
            now = minute * MINUTE
            unheard = sorted({gap.room for gap in self.unheard if gap.start <= now < gap.end})
            yield beacons.at(now, unheard), counts.between(now - MINUTE, now) if minute in busy else nothing


class _BeaconsByMinute:
    def __init__(self, visits: Visits) -> None:
        self._visits, self._entered = visits, visits.entered
        self._names = [beacon or name for beacon, name in zip(visits.beacons, visits.ids, strict=True)]
        self._entrance = visits.room[visits.offsets[:-1]]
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
        self._open = stays = stays[visits.end[stays] > now]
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
