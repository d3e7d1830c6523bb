"""Two twins from two halves of the visits: one chooses the advice, and the other says what it will bring.

A search picks whatever its own visits happen to favour, so those visits would promise too much.
"""

import numpy as np

from galleria_analytics.arrays import Bools
from galleria_analytics.stats.permanence import visit_seconds
from galleria_analytics.visits import Visits
from galleria_sim.twin import Twin, fit_twin

FEWEST_VISITS = 100

_BLOCKS_A_HALF = 6


def chooser_and_judge(twin: Twin, visits: Visits | None) -> tuple[Twin, Twin]:
    """With too few visits to part, both are `twin`. All days count alike, as they do in "today"."""
    if visits is None or twin.source != "measured" or len(visits := visits.finished()) < FEWEST_VISITS:
        return twin, twin
    chosen = _alternate_blocks(visits)
    chooser, judge = (
        fit_twin(visits.select(half), twin.plan, twin.kind, follow_drift=False) for half in (chosen, ~chosen)
    )
    return chooser, judge


def _alternate_blocks(visits: Visits) -> Bools:
    """Runs of visits in order of entry, about as long as a visit, so that companions stay on one side."""
    entered = np.sort(visits.entered)
    together = np.searchsorted(entered, entered + np.median(visit_seconds(visits))) - np.arange(len(visits))
    size = int(np.clip(2 * np.median(together), 10, max(10, len(visits) // (2 * _BLOCKS_A_HALF))))
    block = np.argsort(np.argsort(visits.entered, kind="stable")) // size
    # In the order ABBA, neither half always has the earlier part of a slot or day.
    return np.isin(block % 4, (0, 3))
