"""How far real visitors act together, where the twin walks each alone."""

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.visits import Visits

_BLOCK_SECONDS = 1800
_FEWEST_BLOCKS = 10
MOST_TOGETHER = 9.0


def togetherness(finished: Visits) -> float:
    """The variance of a count over what independent visitors would give; 1 unless it is clearly more.

    With r = ±1 for a visit longer or shorter than the median, it is Σ_blocks (Σ r)² / Σ r² over those who
    entered in each half-hour, less two standard errors. Tours, school classes and slow days all raise it.
    """
    blocks, block = np.unique(finished.entered // _BLOCK_SECONDS, return_inverse=True)
    if len(blocks) < _FEWEST_BLOCKS:
        return 1.0
    length = finished.left - finished.entered
    longer = np.sign(length - np.median(length))
    ratio = (np.bincount(block, longer) ** 2).sum() / len(longer)
    return float(np.clip(ratio * (1 - 2 * np.sqrt(2 / len(blocks))), 1.0, MOST_TOGETHER))


def widened(counts: Floats, factor: float) -> Floats:
    """counts[run, ...] with about `factor` times the variance between runs, and the same mean."""
    if factor == 1:
        return counts
    mean = counts.mean(axis=0)
    wider = np.maximum(mean + np.sqrt(factor) * (counts - mean), 0)
    rescaled: Floats = wider * (mean / np.maximum(wider.mean(axis=0), 1e-12))
    return rescaled
