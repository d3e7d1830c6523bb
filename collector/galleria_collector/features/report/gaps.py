"""What the record lacks, so that a reader knows how far to trust the rest."""

from collections import Counter
from datetime import timedelta

import numpy as np
from typing_extensions import TypedDict

from galleria_collector.features.report.material import Material


class GapsSection(TypedDict):
    """`untracked` holds (start, end), and `flagged` holds (flag, visits).

    `unplaced_share` is the part of the finished visits' time that was in no room.
    """

    untracked: list[tuple[float, float]]
    flagged: list[tuple[str, int]]
    under_way: int
    unplaced_share: float


def find_gaps(material: Material) -> GapsSection:
    visits = material.visits
    usable = visits.unflagged().finished()
    length = float((usable.left - usable.entered).sum())
    return {
        "untracked": _untracked(material),
        "flagged": Counter(flag for flag in visits.flags if flag).most_common(),
        "under_way": int(np.isinf(visits.unflagged().left).sum()),
        "unplaced_share": max(0.0, 1 - float((usable.end - usable.start).sum()) / length) if length else 0.0,
    }


def _untracked(material: Material) -> list[tuple[float, float]]:
    """Stretches of slots or opening hours that are over and in which no visit began, neighbours joined.

    They are sought from the first tracked day on, so that a long period before tracking began is no gap.
    """
    plan, entered = material.plan, np.sort(material.visits.entered)
    if not len(entered):
        return []
    until = min(material.end, material.now)
    first, last = plan.opening_day(entered[0]), plan.local(until - 1).date()
    stretches: list[tuple[float, float]] = []
    follows_gap = False
    for day in (first + timedelta(days=offset) for offset in range((last - first).days + 1)):
        for start, end in [(slot.start, slot.end) for slot in plan.slots_on(day)] or plan.open_periods_on(
            day
        ):
            empty = entered.searchsorted(start) == entered.searchsorted(end)
            gap = bool(empty and material.start <= start and end <= until)
            if gap:
                stretches.append((stretches.pop()[0] if follows_gap else start, end))
            follows_gap = gap
    return stretches
