"""How strongly the beacons contradict a stretch of head counts, as a log-likelihood ratio."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.admissions.ratio import BOOKED_ARE_IN_SECONDS, beacons_between, beacons_in
from galleria_analytics.people.admissions.stretches import people_by_gate
from galleria_analytics.people.admissions.tallies import Tally

_LAG_SECONDS = 150.0
"""A beacon may be first heard this long after its bearer passed the gate."""
_LEAD_SECONDS = 20.0
"""Or this long before."""
_MOST_PEOPLE_IN_LAG = 500

_HONEST_FALL, _HONEST_RISE = 2.0, 5.0
"""The factors by which people per beacon may truly change, as when a morning of school parties ends."""
_HIGHEST_WITHOUT_A_FIGURE = 50.0
_UNCOUNTED_BEARERS, _UNCOUNTED_WHERE_ALL_CARRY = 0.06, 0.2
"""The share of beacons that an honest count may lack: bearers whom it missed, and visits split in two."""
_SILENT_GATE_WEIGHT = 2.0
"""A gate that falls silent is already a sign of a fault, so less is asked of the beacons."""


@dataclass(frozen=True)
class Usual:
    """What sound counts have shown. `ratio` is people per beacon, taken low by its standard error."""

    ratio: float
    largest_row: float
    busiest_hour: float
    by_gate: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class Contradiction:
    """`strength` allows for the lag between the gate and the first sighting; `before_lag` does not."""

    strength: float
    before_lag: float


def busiest_hour(rows: Sequence[Tally]) -> float:
    """The most people in the rows that end within one hour."""
    ends, totals = np.array([row.end for row in rows]), np.cumsum([0, *(row.people for row in rows)])
    return float((totals[1:] - totals[ends.searchsorted(ends - 3600, "right")]).max())


def lag_seconds(tally: Tally) -> float:
    return BOOKED_ARE_IN_SECONDS if tally.source == "bookings" else _LAG_SECONDS


def too_few(
    tallies: Sequence[Tally], stretch: range, entries: Floats, planned: float, usual: Usual | None
) -> Contradiction:
    """Fewer people than beacons, or far fewer for each beacon than is usual. Zero if it is neither."""
    rows = tallies[stretch.start : stretch.stop]
    people, beacons = sum(row.people for row in rows), beacons_between(entries, rows[0].start, rows[-1].end)
    all_carry = (usual.ratio if usual else planned) < 2
    uncounted = _UNCOUNTED_WHERE_ALL_CARRY if all_carry else _UNCOUNTED_BEARERS
    silent_share = _share_of_silent_gates(rows, usual) if usual else 0.0

    def strength(beacons: int) -> float:
        # A plan may say that people carry more than one device each.
        bearers = beacons * min(planned, 1.0)
        found = [_excess(bearers - people, bearers, uncounted)]
        if usual:
            # A return to the plan's own figure is no fault, whatever came before it.
            lowest = min(usual.ratio / _HONEST_FALL, 0.8 * planned if planned > 1 else usual.ratio)
            found.append(_excess(beacons, people + beacons, 1 / (1 + lowest)))
        if usual and silent_share:
            # If the gate is only closed, its people use the others and the ratio holds.
            lowest = usual.ratio * (1 - silent_share / 4)
            found.append(_SILENT_GATE_WEIGHT * _excess(beacons, people + beacons, 1 / (1 + lowest)))
        return max(found)

    return Contradiction(strength(beacons - _counted_elsewhere(tallies, stretch, entries)), strength(beacons))


def too_many(rows: Sequence[Tally], entries: Floats, planned: float, usual: Usual | None) -> Contradiction:
    """Far more people for each beacon than both the plan and sound counts give."""
    if usual and _at_usual_pace(rows, usual):
        # The count is ordinary, so it is the beacons that have run out or go unheard.
        return Contradiction(0.0, 0.0)
    highest = _HONEST_RISE * max(planned, usual.ratio if usual else 1.0)
    if planned <= 1 and not usual:
        highest = _HIGHEST_WITHOUT_A_FIGURE
    end, lag = rows[-1].end, lag_seconds(rows[-1])
    people, beacons = sum(row.people for row in rows), beacons_between(entries, rows[0].start, end)
    on_their_way = sum(
        row.people * min((row.end - (end - lag)) / max(row.end - row.start, 1.0), 1.0)
        for row in rows
        if row.end > end - lag
    )
    due = people - min(on_their_way, _MOST_PEOPLE_IN_LAG)
    share = highest / (1 + highest)
    return Contradiction(_excess(due, due + beacons, share), _excess(people, people + beacons, share))


def _at_usual_pace(rows: Sequence[Tally], usual: Usual) -> bool:
    largest = max(row.people for row in rows)
    return largest <= 2 * usual.largest_row and busiest_hour(rows) <= 2 * usual.busiest_hour


def _excess(found: float, trials: float, share: float) -> float:
    """n·KL(k/n ‖ p) if k of n is more than the share p, else 0. Its chance is at most exp(−result)."""
    if found <= max(share * trials, 0):
        return 0.0
    rest = trials - found
    of_the_rest = rest * log(rest / (trials * (1 - share))) if rest > 0 else 0.0
    return found * log(found / (trials * share)) + of_the_rest


def _counted_elsewhere(tallies: Sequence[Tally], stretch: range, entries: Floats) -> int:
    """The beacons at the ends of a stretch whose bearers may be in the rows before it or after it."""
    first, last = tallies[stretch.start], tallies[stretch.stop - 1]
    lag = lag_seconds(first)
    before = [row for row in tallies[: stretch.start] if row.end > first.start - lag]
    without_beacon = max(int(sum(row.people - beacons_in(row, entries) for row in before)), 0)
    late = min(beacons_between(entries, first.start, min(first.start + lag, last.end)), without_beacon)
    lead = lag if last.source == "bookings" and stretch.stop < len(tallies) else _LEAD_SECONDS
    early = beacons_between(entries, max(last.end - lead, first.start), last.end)
    return min(late + early, beacons_between(entries, first.start, last.end))


def _share_of_silent_gates(rows: Sequence[Tally], usual: Usual) -> float:
    """The usual share of the gates that now count under a fifth of it, while others count on."""
    now = people_by_gate(rows)
    shares = {gate: people / max(usual.by_gate.total(), 1) for gate, people in usual.by_gate.items()}
    silent = sum(share for gate, share in shares.items() if now[gate] < share * now.total() / 5)
    # Where all seem silent, they have only been renamed.
    return silent if 0.15 <= silent < 0.99 else 0.0
