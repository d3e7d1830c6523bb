"""Rooms compared with labels, second by second."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.records import Labels
from galleria_analytics.rooms.labelling import label_states, rows_by_beacon
from galleria_analytics.rooms.runs import Run
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

ADJOINING_SECONDS = 5.0
"""Labels no further apart than this make one stretch, over which room changes are counted."""


@dataclass(frozen=True, eq=False)
class Score:
    """`seconds[labelled, shown]` by room, with Out last. Time shown in no room is shown as Out."""

    seconds: Floats
    changes: int
    true_changes: int

    @property
    def accuracy(self) -> float:
        """The share of labelled seconds in the right room."""
        return float(np.trace(self.seconds) / max(self.seconds.sum(), 1e-9))


def score_visits(visits: Visits, labels: Labels, plan: Plan) -> Score:
    runs: dict[str, list[Run]] = {}
    stays = map(Run, visits.room.tolist(), visits.start.tolist(), visits.end.tolist())
    for visit, stay in zip(visits.visit.tolist(), stays, strict=True):
        runs.setdefault(visits.beacons[visit], []).append(stay)
    return score_runs(runs, labels, plan)


def score_runs(runs: Mapping[str, list[Run]], labels: Labels, plan: Plan) -> Score:
    """`runs` holds each beacon's, in order of time."""
    out, states = len(plan.rooms), label_states(labels, plan)
    seconds, changes, true_changes = np.zeros((out + 1, out + 1)), 0, 0
    for beacon, rows in rows_by_beacon(labels).items():
        shown, start, end = np.array(runs.get(beacon, []), dtype=float).reshape(-1, 3).T
        shown = shown.astype(int)
        labelled = np.zeros(len(shown), dtype=bool)
        for row in rows:
            overlap = (np.minimum(end, labels.end[row]) - np.maximum(start, labels.start[row])).clip(0)
            np.add.at(seconds[states[row]], shown, overlap)
            seconds[states[row], out] += max(0.0, labels.end[row] - labels.start[row] - overlap.sum())
            labelled |= (start >= labels.start[row] - ADJOINING_SECONDS) & (start < labels.end[row])
        moved = (np.diff(shown) != 0) & (np.maximum(shown[1:], shown[:-1]) != out)
        changes += int((labelled[1:] & moved & (start[1:] - end[:-1] <= ADJOINING_SECONDS)).sum())
        true_changes += sum(
            labels.start[later] - labels.end[row] <= ADJOINING_SECONDS
            and out != states[row] != states[later] != out
            for row, later in pairwise(rows)
        )
    return Score(seconds, changes, int(true_changes))
