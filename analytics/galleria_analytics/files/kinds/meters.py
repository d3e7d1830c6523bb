"""Running totals: telling a meter's readings from counts, and turning them into counts."""

from collections.abc import Sequence
from itertools import pairwise

from galleria_analytics.files.periods import PeriodCount

# Counts may well rise for a few periods in the morning, but seldom for more.
_RISES = 4
# Nor do large counts rise by only a small part of their size. For one, two and three rises or more: the
# least first value, and the largest mean rise as a share of it.
_SLOW_RISES = ((2000, 0.03), (200, 0.1), (100, 0.35))


class MeterFellError(ValueError):
    """Its argument is the reading that is lower than the one before, yet too high for a new start."""


def looks_like_meter(values: Sequence[int]) -> bool | None:
    """None where the values are too few or too even to tell."""
    if len(set(values)) < 2:
        return None
    runs = [[values[0]]]
    for before, value in pairwise(values):
        if before / 2 < value < before:
            return False
        runs += [[]] if value < before else []
        runs[-1].append(value)
    rises = [sum(before < value for before, value in pairwise(run)) for run in runs]
    for run, rose in zip(runs, rises, strict=True):
        least, share = _SLOW_RISES[min(rose, len(_SLOW_RISES)) - 1]
        if rose and run[0] >= least and (run[-1] - run[0]) / rose <= share * run[0]:
            return len(runs) <= 2 + len(values) / _RISES
    return sum(rises) >= _RISES * len(runs) - 1 and max(rises) >= _RISES


def differences(readings: Sequence[PeriodCount]) -> tuple[list[PeriodCount], int]:
    """The counts between readings in order of time, and how often the meter started again from zero."""
    steps = [after.people - before.people for before, after in pairwise(readings)]
    # A meter that is out of reach may be logged as 0, and then goes on where it was.
    usual = sorted(steps)[len(steps) * 3 // 4] if steps else 0
    kept = list(readings[:1])
    following = _next_not_zero(readings)
    for reading, later in zip(readings[1:], following[1:], strict=True):
        if reading.people or not later >= kept[-1].people > 20 * max(min(usual, later - kept[-1].people), 1):
            kept.append(reading)
    counts, restarts = [], 0
    for before, after in pairwise(kept):
        people = after.people - before.people
        if people < 0:
            if after.people > max(before.people / 2, 3 * max(steps)):
                raise MeterFellError(after)
            people, restarts = after.people, restarts + 1
        counts.append(after._replace(people=people, start=before.time))
    return counts, restarts


def _next_not_zero(readings: Sequence[PeriodCount]) -> list[int]:
    found, latest = [], 0
    for reading in reversed(readings):
        found.append(latest := reading.people or latest)
    return found[::-1]
