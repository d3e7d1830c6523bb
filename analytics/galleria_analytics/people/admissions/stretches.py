"""Cuts a day's counts where the people counted for each beacon change, or the gates' shares of them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.admissions.tallies import Tally

_CUT_COST = 5.0
"""A cut must raise the log-likelihood by this much, and by 1 more for each further gate."""
_PARTY_SIZE = 4.0
"""People who come together use the same gate, so they tell less of the gates' shares than their number."""
_MOST_GATES = 8


def steady_stretches(tallies: Sequence[Tally], entries: Floats) -> list[range]:
    """Positions in `tallies`, in order: the cuts of the greatest likelihood, less a cost for each.

    Within a stretch, people and beacons come in fixed shares, and so do the people of each gate.
    """
    if not tallies:
        return []
    gates = [name for name, _ in people_by_gate(tallies).most_common(_MOST_GATES)]
    ends = np.array([tally.end for tally in tallies])
    beacons = np.diff(entries.searchsorted([tallies[0].start, *ends], "right"))
    people = np.array([tally.people for tally in tallies])
    by_gate = [np.array([tally.by_gate.get(name, 0) for tally in tallies]) for name in gates]
    columns = [people, beacons, *by_gate]
    totals = np.vstack([np.zeros(len(columns)), np.cumsum(np.column_stack(columns), axis=0)])

    # The work grows with the square of the places to cut: at most one a minute, and only before somebody.
    busy = np.flatnonzero(people + beacons)
    first_of_minute = busy[np.unique(ends[busy] // 60, return_index=True)[1]]
    places = [0, *first_of_minute[1:].tolist(), len(tallies)]
    cuts = _best_cuts(totals[places], _CUT_COST + max(len(gates) - 1, 0))
    return [range(places[first], places[last]) for first, last in pairwise(cuts)]


def people_by_gate(tallies: Sequence[Tally]) -> Counter[str]:
    people: Counter[str] = Counter()
    for tally in tallies:
        people.update(tally.by_gate)
    return people


def _best_cuts(totals: Floats, cost: float) -> list[int]:
    """Optimal partitioning. `totals` are running sums of people, beacons and each gate's people."""
    best, cut_before = np.zeros(len(totals)), [0] * len(totals)
    for last in range(1, len(totals)):
        sums = totals[last] - totals[:last]
        scores = best[:last] + _log_likelihood(sums[:, :2]) + _log_likelihood(sums[:, 2:]) / _PARTY_SIZE
        cut_before[last] = int(scores.argmax())
        best[last] = scores[cut_before[last]] - cost
    cuts = [len(totals) - 1]
    while cuts[-1]:
        cuts.append(cut_before[cuts[-1]])
    return cuts[::-1]


def _log_likelihood(counts: Floats) -> Floats:
    """Of each row, as a multinomial sample with the row's own shares."""
    shares = np.maximum(counts, 1e-9) / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)
    result: Floats = (counts * np.log(shares)).sum(axis=1)
    return result
