"""Sorts one source's head counts into those that are kept and those that the beacons contradict."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import exp, sqrt
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.admissions.contradiction import (
    Usual,
    busiest_hour,
    lag_seconds,
    too_few,
    too_many,
)
from galleria_analytics.people.admissions.ratio import (
    ENOUGH_BEACONS,
    FEWEST_BEACONS,
    beacons_between,
    beacons_in,
)
from galleria_analytics.people.admissions.stretches import people_by_gate, steady_stretches
from galleria_analytics.people.admissions.tallies import CountSource, Tally

_CONTRADICTED = 7.0
"""The log-likelihood ratio at which counts are set aside: about 1,000 to 1."""
_DOUBTFUL = 3.5
"""From here the newest counts are not used yet, but nobody is told."""

_Verdict = Literal["kept", "doubtful", "too few", "too many"]


@dataclass(frozen=True)
class SetAside:
    """`source` gave `people` for a time in which `beacons` came in, and both cannot be true."""

    source: CountSource
    since: float
    until: float
    people: int
    beacons: int


@dataclass(frozen=True)
class CheckedCounts:
    """`at_present` are those of `set_aside` after which their source has not been right yet."""

    kept: list[Tally] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    at_present: list[SetAside] = field(default_factory=list)
    usual: Usual | None = None


def check_rows(
    tallies: Sequence[Tally], entries: Floats, planned: float, earlier: Usual | None = None
) -> CheckedCounts:
    """A day's gate counts or bookings. Each stretch is judged by those kept before it, or an `earlier` day.

    `planned` is the plan's people per beacon.
    """
    verdicts: list[_Verdict] = []
    sound: list[Sequence[Tally]] = []
    for stretch in steady_stretches(tallies, entries):
        usual = _usual(sound, entries) or earlier
        verdict = _judge(tallies, stretch, entries, planned, usual, verdicts[-1] if verdicts else "kept")
        verdicts += [verdict] * len(stretch)
        if verdict == "kept":
            sound.append(tallies[stretch.start : stretch.stop])

    # A counter sticks, and comes back, part of the way through a row. It may then add what it had missed.
    for edge in _rows_beside_too_few(verdicts):
        others = [[row for row in rows if row is not tallies[edge]] for rows in sound]
        usual = _usual(others, entries) or earlier
        expected = beacons_in(tallies[edge], entries) * (usual.ratio if usual else planned)
        if not 0.65 * expected <= tallies[edge].people <= 2 * expected:
            verdicts[edge], sound = "too few", list(others)

    kept = [tally for tally, verdict in zip(tallies, verdicts, strict=True) if verdict == "kept"]
    wrong = [verdict in ("too few", "too many") for verdict in verdicts]
    runs = groupby(zip(tallies, wrong, strict=True), key=lambda pair: pair[1])
    set_aside = [_set_aside([row for row, _ in run], entries) for is_wrong, run in runs if is_wrong]
    at_present = [
        each
        for each in set_aside[-1:]
        if sum(beacons_in(row, entries) for row in kept if row.end > each.until) < FEWEST_BEACONS
    ]
    return CheckedCounts(kept, set_aside, at_present, _usual(sound, entries))


def check_typed(
    totals: Sequence[Tally], entries: Floats, planned: float, usual: Usual | None
) -> CheckedCounts:
    """Each total by itself. It may be there to correct the gate, so `usual` can only speak in its favour."""
    kept, set_aside = [], []
    expected = max(planned, usual.ratio) if usual else planned
    for total in totals:
        few = too_few([total], range(1), entries, planned, None)
        many = too_many([total], entries, expected, None)
        if max(few.strength, many.strength) >= _CONTRADICTED:
            set_aside.append(_set_aside([total], entries))
        else:
            kept.append(total)
    return CheckedCounts(kept, set_aside, [each for each in set_aside if each.until == totals[-1].end])


def _judge(
    tallies: Sequence[Tally],
    stretch: range,
    entries: Floats,
    planned: float,
    usual: Usual | None,
    before: _Verdict,
) -> _Verdict:
    rows = tallies[stretch.start : stretch.stop]
    few, many = too_few(tallies, stretch, entries, planned, usual), too_many(rows, entries, planned, usual)
    # A faulty counter is not trusted again until its figures are plausible.
    if few.strength >= _CONTRADICTED or (before == "too few" and few.strength > 0):
        return "too few"
    if many.strength >= _CONTRADICTED or (before == "too many" and many.before_lag > 0):
        return "too many"
    if stretch.stop < len(tallies):
        return "kept"
    doubt = max(few.strength, many.strength)
    if not beacons_between(entries, rows[0].start, rows[-1].end - 2 * lag_seconds(rows[-1])):
        doubt = max(few.before_lag, many.before_lag)
    return "doubtful" if doubt >= _DOUBTFUL else "kept"


def _usual(stretches: Sequence[Sequence[Tally]], entries: Floats) -> Usual | None:
    """The ratio is the median over the beacons, so that one odd stretch does not move it."""
    stretches = [rows for rows in stretches if rows]
    beacons = np.array([beacons_between(entries, rows[0].start, rows[-1].end) for rows in stretches])
    if beacons.sum() < ENOUGH_BEACONS:
        return None
    ratios = np.array([sum(row.people for row in rows) for rows in stretches]) / np.maximum(beacons, 1)
    median = max(float(np.median(np.repeat(ratios, beacons))), 1.0)
    error = sqrt((1 - 1 / median) / beacons.sum())
    rows = [row for rows, ratio in zip(stretches, ratios, strict=True) if ratio <= 2 * median for row in rows]
    return Usual(
        median * exp(-error), max(row.people for row in rows), busiest_hour(rows), people_by_gate(rows)
    )


def _rows_beside_too_few(verdicts: Sequence[_Verdict]) -> list[int]:
    return [
        row
        for row, verdict in enumerate(verdicts)
        if verdict == "kept" and "too few" in verdicts[max(row - 1, 0) : row + 2]
    ]


def _set_aside(rows: Sequence[Tally], entries: Floats) -> SetAside:
    start, end = rows[0].start, rows[-1].end
    people = round(sum(row.people for row in rows))
    return SetAside(rows[0].source, start, end, people, beacons_between(entries, start, end))
