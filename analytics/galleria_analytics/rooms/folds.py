"""Which labelled frames are held out together. Neighbouring bins are alike, so never random ones."""

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.rooms.fitting import UNKNOWN
from galleria_analytics.rooms.frames import Frames, changes

FOLDS = 3
NEW_WALK_SECONDS = 1800.0
COVERED_SHARE = 0.9


def assign_folds(frames: Frames, states: Ints, bin_seconds: float) -> tuple[Ints, str]:
    """A fold for each frame, and what is held out: "walks", or "stretches" when walks are too few or unlike.

    A stretch is the first, middle or last third of a room's labelled time. A frame with no label goes with
    the labelled one before it.
    """
    known = np.flatnonzero(states != UNKNOWN)
    paused = np.diff(frames.bin[known], prepend=0) * bin_seconds > NEW_WALK_SECONDS
    fold, unit = (np.cumsum(changes(frames.beacon[known]) | paused) - 1) % FOLDS, "walks"
    covered = sum(
        np.isin(states[known][fold == each], states[known][fold != each]).sum() for each in range(FOLDS)
    )
    if covered < COVERED_SHARE * len(known):
        unit = "stretches"
        for state in np.unique(states[known]):
            rows = np.flatnonzero(states[known] == state)
            fold[rows] = np.arange(len(rows)) * FOLDS // len(rows)
    return fold[(np.searchsorted(known, np.arange(len(frames)), side="right") - 1).clip(0)], unit
