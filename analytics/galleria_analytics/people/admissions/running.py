"""Today's admissions, kept up as the counts come in, and the people per beacon that follow from them."""

from collections.abc import Callable, Sequence
from copy import copy
from datetime import date
from math import hypot, inf, sqrt

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.admissions.checking import CheckedCounts, SetAside
from galleria_analytics.people.admissions.contradiction import Usual
from galleria_analytics.people.admissions.day import check_day
from galleria_analytics.people.admissions.ratio import (
    BOOKED_ARE_IN_SECONDS,
    COUNTING_ERROR,
    FEWEST_BEACONS,
    Ratio,
    beacons_between,
    gate_tallies,
    with_typed,
)
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals
from galleria_floorplans import Plan

_CHECK_SECONDS = 1800.0
_CHECK_DOUBTFUL_SECONDS = 180.0
_QUICKLY_CHECKED_ROWS = 60
_GLANCE_SECONDS = 600.0
_BORROWED_BEACONS = 30.0
"""Earlier days' ratio counts for so many of today's beacons."""
_DAY_FADES = 0.7
_DAY_TO_DAY = 0.10
_WHILE_SET_ASIDE = 0.20
_PLAN_WHILE_SET_ASIDE = 0.40


class Admissions:
    """The full check of a day is slow, so between checks a row that looks ordinary is taken as it comes."""

    def __init__(self, plan: Plan) -> None:
        self.kept: list[Tally] = []
        self.set_aside: list[SetAside] = []
        self.at_present: list[SetAside] = []
        self.spacing = inf
        """The shortest time between two of the gate's rows."""
        self.last_row = -inf
        self.ratio = Ratio(plan.people_per_beacon)
        self._plan = plan
        self._day: date | None = None
        self._midnight = self._checked_at = -inf
        self._rows: list[GateCount] = []
        self._totals: list[Tally] = []
        self._usual: Usual | None = None
        self._usual_today: Usual | None = None
        self._doubtful, self._booked = False, 0
        self._today = self._earlier = (0.0, 0.0)
        self._source = "plan"

    def __deepcopy__(self, memo: object) -> "Admissions":
        """Its lists are replaced and never changed."""
        return copy(self)

    def begin(self, day: date) -> None:
        if day != self._day:
            self._day, self._midnight = day, self._plan.moment(day)
            self.kept, self.set_aside, self.at_present, self._rows, self._totals = [], [], [], [], []
            self._usual, self._doubtful = self._usual_today or self._usual, False
            people, beacons = (
                _DAY_FADES * old + new for old, new in zip(self._earlier, self._today, strict=True)
            )
            self._earlier = (people, beacons) if people and beacons >= FEWEST_BEACONS else (0.0, 0.0)
            self._today = (0.0, 0.0)
            self._measure()

    def take_back(self, since: float) -> None:
        """The gate's rows after `since` have proved wrong."""
        self._rows = [row for row in self._rows if row.time <= since]
        self._doubtful, self._checked_at, self.spacing = True, -inf, inf

    def take(
        self,
        now: float,
        rows: Sequence[GateCount],
        totals: Sequence[Tally],
        bookings: Arrivals | None,
        entries: Callable[[], Floats],
    ) -> Sequence[Tally] | None:
        """Gives the tallies that were added to `kept`, or None if it was made afresh."""
        waited, booked = now - self._checked_at, 0
        if (
            bookings is not None
            and len(bookings)
            and (today := _of_day(bookings, self._midnight, now - BOOKED_ARE_IN_SECONDS))
        ):
            booked = int(today.visitors.sum())
        by_bookings = booked and not (self._rows or rows)
        again = waited >= _CHECK_DOUBTFUL_SECONDS or (bool(rows) and len(self._rows) < _QUICKLY_CHECKED_ROWS)
        due = booked != self._booked or (again and (by_bookings or self._doubtful))
        if not (rows or totals or due):
            return ()
        before, times = max(self.last_row, self._midnight), entries()
        added = gate_tallies(rows, before, -inf)
        # A row that reaches back into a typed total may count the same people.
        due |= bool(added and self.kept and self.kept[-1].end > added[0].start)
        for tally in added:
            self.spacing, self.last_row = min(self.spacing, tally.end - self.last_row), tally.end
        self._rows, self._totals = [*self._rows, *rows], [*self._totals, *totals]
        if len(times) and (totals or due or waited >= _CHECK_SECONDS or self._surprising(added, times)):
            self._booked = booked
            self._check(now, bookings, times)
            return None
        if self._doubtful:
            return ()
        self.kept = with_typed([*self.kept, *added], totals)
        self._sum_up(times)
        return None if totals else added

    def _surprising(self, added: Sequence[Tally], entries: Floats) -> bool:
        if self._doubtful or not added:
            return False
        recent = [
            tally for tally in (*self.kept[-10:], *added) if tally.end > added[-1].end - _GLANCE_SECONDS
        ]
        people = sum(tally.people for tally in recent)
        highest = max(self.ratio.people_per_beacon, self._plan.people_per_beacon)
        beacons = beacons_between(entries, recent[0].start, recent[-1].end)
        return (
            people > (3 * beacons + 10) * self.ratio.people_per_beacon or beacons > 2 * people / highest + 4
        )

    def _check(self, now: float, bookings: Arrivals | None, entries: Floats) -> None:
        rows = gate_tallies(self._rows, self._midnight, -inf)
        early = [row for row in rows if row.end <= entries[0] - _CHECK_SECONDS]
        period, planned = (self._midnight, now), self._plan.people_per_beacon
        checked: CheckedCounts = check_day(
            rows[len(early) :],
            self._totals,
            _of_day(bookings, *period),
            entries,
            period,
            planned,
            self._usual,
        )
        self.kept, self.set_aside, self.at_present = checked.kept, checked.set_aside, checked.at_present
        if early and all(tally.start >= early[-1].end for tally in self.kept):
            self.kept = [*early, *self.kept]
        self._usual_today, self._checked_at = checked.usual, now
        self._doubtful = bool(rows) and (not self.kept or self.kept[-1].end < rows[-1].end)
        self._sum_up(entries)

    def _sum_up(self, entries: Floats) -> None:
        edges = np.array([(tally.start, tally.end) for tally in self.kept]).reshape(-1, 2)
        beacons = float(np.diff(entries.searchsorted(edges, "right")).sum())
        self._today = (sum(tally.people for tally in self.kept), beacons)
        self._source = self.kept[-1].source if self.kept else self._source
        self._measure()

    def _measure(self) -> None:
        people, beacons = self._today if self._today[1] >= FEWEST_BEACONS else (0.0, 0.0)
        borrowed = min(self._earlier[1], _BORROWED_BEACONS)
        if not (people and beacons) and not borrowed:
            self.ratio = Ratio(
                self._plan.people_per_beacon, _PLAN_WHILE_SET_ASIDE if self.at_present else 0.0
            )
            return
        people += borrowed * self._earlier[0] / max(self._earlier[1], 1)
        ratio = max(people / (beacons + borrowed), 1.0)
        error = hypot(COUNTING_ERROR[self._source], sqrt((1 - 1 / ratio) / (beacons + self._earlier[1])))
        error = hypot(error, 0.0 if beacons else _DAY_TO_DAY, _WHILE_SET_ASIDE if self.at_present else 0.0)
        self.ratio = Ratio(ratio, error, self._source)


def _of_day(bookings: Arrivals | None, midnight: float, now: float) -> Arrivals | None:
    if bookings is None:
        return None
    today = (bookings.time >= midnight) & (bookings.time <= now)
    return Arrivals(bookings.time[today], bookings.entrance[today], bookings.visitors[today])
