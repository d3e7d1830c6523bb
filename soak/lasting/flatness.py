"""Whether what was measured late in a run is as it was early."""

from collections.abc import Mapping, Sequence
from statistics import median

MOST_GROWTH = {"memory": 1.2, "objects": 1.2, "descriptors": 1.2, "log": 1.5, "tick": 1.5}
"""By the last word of a measure's name. The log and the tick vary more from one period to the next."""

Period = Mapping[str, float]


def early_and_late(periods: Sequence[Period]) -> dict[str, tuple[float, float]]:
    """The medians of the second fifth and of the last. In the first, caches fill and workers start."""
    fifth = max(1, len(periods) // 5)
    early, late = periods[fifth : 2 * fifth], periods[-fifth:]
    return {name: (median(p[name] for p in early), median(p[name] for p in late)) for name in periods[0]}


def growing(periods: Sequence[Period]) -> list[str]:
    return [
        f"{name} grew from {early:.1f} to {late:.1f}"
        for name, (early, late) in early_and_late(periods).items()
        if late > early * MOST_GROWTH[name.split(",")[0].split()[-1]]
    ]
