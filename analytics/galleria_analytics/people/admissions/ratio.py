"""People per beacon, from head counts and the moments at which beacons came in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import sqrt

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.records import Arrivals

COUNTING_ERROR = {"gate counts": 0.02, "typed count": 0.05, "bookings": 0.10}
"""Assumed standard errors, as shares: a gate misses few, a clicker more, and some who book stay away."""
FEWEST_BEACONS = 3
ENOUGH_BEACONS = 10
BOOKED_ARE_IN_SECONDS = 20 * 60.0
_UNTRACKED_SECONDS = 30 * 60.0
Z_90 = 1.645


@dataclass(frozen=True)
class Ratio:
    """`relative_error` is the standard error of `people_per_beacon` as a share of it."""

    people_per_beacon: float
    relative_error: float = 0.0
    source: str = "plan"

    def band(self, beacons: Ints) -> tuple[Floats, Floats, Floats]:
        """People, with the ends of a 90% band.

        If one visitor in r carries a beacon, the number who go with b beacons is negative binomial, with
        mean about b·r and variance (b + 1)·r·(r − 1). A relative error e in r adds (b·r·e)².
        """
        ratio = self.people_per_beacon
        people = beacons * ratio
        variance = (beacons + 1) * ratio * max(ratio - 1, 0) + (people * self.relative_error) ** 2
        margin = Z_90 * np.sqrt(variance)
        return people, np.maximum(people - margin, beacons * min(ratio, 1)), people + margin


def gate_tallies(counts: Iterable[GateCount], midnight: float, tracked_from: float) -> list[Tally]:
    """One day's gate counts as stretches that do not overlap, in order.

    Those from well before the day's first beacon came in say nothing of beacons, and are left out.
    """
    at: defaultdict[float, Counter[str]] = defaultdict(Counter)
    for count in counts:
        at[count.time][count.entrance] += count.visitors
    return [
        Tally(start, end, at[end].total(), "gate counts", by_gate=at[end])
        for start, end in pairwise([midnight, *sorted(at)])
        if end > tracked_from - _UNTRACKED_SECONDS
    ]


def with_typed(tallies: Sequence[Tally], typed: Sequence[Tally]) -> list[Tally]:
    """In order. A typed total takes the place of all that it overlaps, earlier totals too."""
    for total in typed:
        tallies = [other for other in tallies if other.end <= total.start or other.start >= total.end]
        tallies.append(total)
    return sorted(tallies, key=lambda tally: tally.end)


def booked_tallies(booked: Arrivals, midnight: float, now: float) -> list[Tally]:
    """One day's bookings, as far as their holders have had time to come in.

    Where bookings come thick and fast, those still on their way stand in for earlier ones who were late.
    """
    times, position = np.unique(booked.time, return_inverse=True)
    people = np.bincount(position, booked.visitors, len(times))
    ends = np.minimum(np.append(times[1:], np.inf), now)
    starts = np.append(midnight, ends[:-1])
    due = int(np.searchsorted(times, now - BOOKED_ARE_IN_SECONDS, side="right"))
    rows = zip(starts[:due].tolist(), ends[:due].tolist(), people[:due].tolist(), strict=True)
    return [Tally(*row, "bookings") for row in rows]


def beacons_in(tally: Tally, entries: Floats) -> int:
    return beacons_between(entries, tally.start, tally.end)


def beacons_between(entries: Floats, start: float, end: float) -> int:
    """Those after `start`, up to `end`. `entries` are in rising order."""
    return max(int(entries.searchsorted(end, "right") - entries.searchsorted(start, "right")), 0)


def measured_ratio(
    newest_first: Iterable[Tally], entries: Floats, back_to: float, uncounted: float = 1.0
) -> Ratio | None:
    """r = P / B, for the P people counted and the B beacons that came in over the same stretches.

    It takes the stretches since `back_to`, and older ones until B is enough. The relative error is
    sqrt(c² + u² (1 − 1/r) / B): the error c of counting, and the chance in who happened to take a beacon,
    which bears on the share u of beacons that came in `uncounted`. A beacon stands for one person at least.
    """
    people, beacons, error, source = 0.0, 0, 0.0, ""
    for tally in newest_first:
        if beacons >= ENOUGH_BEACONS and tally.end <= back_to:
            break
        people, beacons = people + tally.people, beacons + beacons_in(tally, entries)
        error, source = max(error, COUNTING_ERROR[tally.source]), source or tally.source
    if beacons < FEWEST_BEACONS or not people:
        return None
    ratio = max(people / beacons, 1.0)
    return Ratio(ratio, sqrt(error**2 + uncounted**2 * (1 - 1 / ratio) / beacons), source)
