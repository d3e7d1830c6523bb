"""The estimator as the collector runs it: asked each second, and told of counts after their time."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from galleria_analytics.people.estimate import Estimate
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import MINUTE, Counts, Tracked
from galleria_analytics.people.record import Record
from galleria_floorplans import Plan

ON_THE_WAY_SECONDS = 20.0
"""A minute's counts may take so long to arrive."""
REWIND_SECONDS = 30 * MINUTE
"""A count that is later than this needs the day to be read again."""
_SAVED_EVERY_SECONDS = 10 * MINUTE
_LONGEST_GAP_SECONDS = 6 * 3600.0
_KEPT_SECONDS = 26 * 3600.0


class Midnight(NamedTuple):
    """The estimator as it stood then. Only copies of it are stepped."""

    time: float
    estimator: Estimator

    @classmethod
    def after(cls, record: Record, plan: Plan, start: float, midnight: float) -> "Midnight":
        """Having learned from the days since `start`. Those before the first evidence teach nothing."""
        estimator = Estimator(plan)
        if span := record.span():
            first = max(start, plan.moment(plan.local(span[0] - MINUTE).date()))
            for tracked, counts in record.minutes(first, midnight):
                estimator.step(tracked, counts)
        return cls(midnight, estimator)


class LivePeople:
    """`estimates` holds the whole minutes of the last day. If it is `behind`, only a replay can mend it."""

    def __init__(self, plan: Plan, estimator: Estimator | None = None, at: float = -inf) -> None:
        self.estimates: dict[float, Estimate] = {}
        self.behind = False
        self.latest = self._estimator = estimator or Estimator(plan)
        """The estimator as it stood at the latest tick."""
        self.at_midnight: Midnight | None = None
        self._plan, self._at = plan, at
        self._minutes: dict[float, Tracked] = {}
        self._unsettled: tuple[float, Estimator] | None = None
        self._saved: dict[float, Estimator] = {}
        self._counts, self._since = Counts(), inf

    @classmethod
    def replayed(cls, plan: Plan, midnight: Midnight, record: Record, until: float) -> "LivePeople":
        """The day so far, from what was stored."""
        people = cls(plan, midnight.estimator.copy(), midnight.time)
        people.at_midnight, people._counts, people._since = midnight, record.counts, midnight.time
        for tracked, counts in record.minutes(midnight.time, until - ON_THE_WAY_SECONDS):
            people._settle(tracked, counts, until)
        return people

    def give(self, counts: Counts, since: float) -> None:
        """All the counts dated after `since`. Minutes that they change are worked out again."""
        known_from = max(since, self._since) if self._since < inf else since
        new, old = _rows(counts), _rows(self._counts)
        changed = min((time for time, _ in (new - old) + (old - new) if time > known_from), default=inf)
        self._counts, self._since = counts, since
        if changed < inf:
            self._unsettled = None
        if changed <= self._at:
            if earlier := [at for at in self._saved if at < changed]:
                self._at = max(earlier)
                self._estimator = self._saved[self._at].copy()
            else:
                self.behind = True

    def tick(self, tracked: Tracked) -> Estimate:
        now = tracked.time
        newest = max(self._minutes, default=self._at)
        if not 0 <= now - newest < _LONGEST_GAP_SECONDS:
            newest = self._start_afresh(now)
        for minute in np.arange(newest + MINUTE, now + 1e-6, MINUTE).tolist():
            self._minutes[minute] = _as_of(tracked, minute)
        while (minute := self._at + MINUTE) <= now - ON_THE_WAY_SECONDS:
            self._settle(self._minutes[minute], self._counts.between(self._at, minute), now)
        self.latest, at = self._estimator.copy(), self._at
        if at + MINUTE < now:
            at += MINUTE
            if self._unsettled is None or self._unsettled[0] != at:
                counts = self._counts.between(self._at, at)
                self.estimates[at] = self.latest.step(self._minutes[at], counts, complete=False)
                self._unsettled = at, self.latest
            self.latest = self._unsettled[1].copy()
        estimate = self.latest.step(tracked, self._counts.between(at, now), complete=False)
        if now % MINUTE == 0:
            self.estimates[now] = estimate
        return estimate

    def _settle(self, tracked: Tracked, counts: Counts, now: float) -> None:
        minute = tracked.time
        recent = minute > now - REWIND_SECONDS - 2 * _SAVED_EVERY_SECONDS
        if recent and (self._at % _SAVED_EVERY_SECONDS == 0 or not self._saved):
            self._saved[self._at] = self._estimator.copy()
            oldest = minute - REWIND_SECONDS - _SAVED_EVERY_SECONDS
            self._saved = {at: each for at, each in self._saved.items() if at >= oldest}
            self._minutes = {at: each for at, each in self._minutes.items() if at >= oldest}
            self.estimates = {at: each for at, each in self.estimates.items() if at > now - _KEPT_SECONDS}
        estimate, self._at = self._estimator.step(tracked, counts), minute
        if recent:
            self._minutes[minute] = tracked
        if minute > now - _KEPT_SECONDS:
            self.estimates[minute] = estimate
            if minute % 900 == 0 and minute == self._plan.moment(self._plan.local(minute).date()):
                self.at_midnight = Midnight(minute, self._estimator.copy())

    def _start_afresh(self, now: float) -> float:
        """At the first tick, or when the clock has been set. The habits serve until the replay."""
        self.behind, self._unsettled = True, None
        self._estimator = Estimator(self._plan, self._estimator.copy().habits)
        self._at, self._minutes, self._saved = (now // MINUTE - 1) * MINUTE, {}, {}
        return self._at


def _rows(counts: Counts) -> Counter[tuple[float, object]]:
    parts: Iterable[tuple[float, object]] = (
        *(
            (row.time, row)
            for part in (counts.gate, counts.handouts, counts.doors, counts.guards)
            for row in part
        ),
        *((total.end, (total.start, total.people)) for total in counts.typed),
    )
    return Counter(parts)


def _as_of(tracked: Tracked, minute: float) -> Tracked:
    """The tracker is asked just after each minute, so those who came in since are left out."""
    rows = np.flatnonzero(tracked.entered <= minute)
    return replace(
        tracked,
        time=minute,
        beacon=[tracked.beacon[row] for row in rows.tolist()],
        entered=tracked.entered[rows],
        entrance=tracked.entrance[rows],
        room=tracked.room[rows],
        since=tracked.since[rows],
        doubt=tracked.doubt and tracked.doubt.take(rows),
    )
