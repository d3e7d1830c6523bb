"""Calibrating the paper's model, from measured visits or from assumptions."""

from collections import Counter

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.stats.permanence import time_of_permanence, visit_seconds
from galleria_analytics.stats.weibull import Weibull, fit_weibull
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.twin.assumptions import Assumptions, weibull_with_mean
from galleria_sim.twin.history import History
from galleria_sim.twin.tvmm import Tvmm
from galleria_sim.twin.ways import Ways, padded

_MAX_TARGETS = 24
_DAY_SECONDS = 86_400.0


def fit_tvmm(finished: Visits, history: History, plan: Plan, ways: Ways, assumed: Assumptions) -> Tvmm:
    """M and the rooms' Weibulls come from `finished`; the visit without a time limit from `history`."""
    count = len(plan.rooms)
    permanence = time_of_permanence(finished, count)
    weibulls = tuple(_weibull(permanence[:, room], assumed.permanence[room]) for room in range(count))
    longest = permanence.max(axis=0, initial=0.0)
    unmeasured = longest == 0
    longest[unmeasured] = [3 * assumed.permanence[room].lambda_seconds for room in np.flatnonzero(unmeasured)]
    rows = _move_counts(finished, count)
    for room, weights in enumerate(assumed.door_weights(ways)):
        if unmeasured[room] or not rows[room]:
            passages = assumed.passages[room] if unmeasured[room] else 1.0
            rows[room] = {
                door: share * passages for door, share in zip(ways.doors[room], weights, strict=True) if share
            }
    bins = (
        np.where(unmeasured, [weibull.mean for weibull in weibulls], permanence.sum(axis=0))
        / plan.bin_seconds
    )
    targets, real = padded([list(row) for row in rows])
    moves = np.zeros(targets.shape)
    moves[real] = [moved for row in rows for moved in row.values()]
    # A visit's last bin leads nowhere, so it is no transition.
    bins -= np.bincount(finished.room[finished.offsets[1:] - 1], minlength=count)
    moves /= np.maximum(bins, moves.sum(axis=1) + 1)[:, None]
    visit = _weibull(visit_seconds(finished), assumed.visit)
    uncut = _uncut_visit(history) or (visit if len(finished) else assumed.uncut_visit)
    return Tvmm(
        bin_seconds=plan.bin_seconds,
        stay=1 - moves.sum(axis=1),
        targets=targets,
        moves=moves,
        permanence=weibulls,
        longest=np.minimum(longest, _DAY_SECONDS),
        is_exit=ways.is_exit,
        visit=visit,
        uncut_visit=uncut,
        slot_seconds=plan.tickets.minutes * 60 if plan.tickets else 0,
        patience=Weibull(8.0, 4 * max(visit.lambda_seconds, uncut.lambda_seconds)),
    )


def _weibull(seconds: Floats, assumed: Weibull) -> Weibull:
    seconds = seconds[seconds > 0]
    if not len(seconds):
        return assumed
    return fit_weibull(seconds) or weibull_with_mean(assumed.k, float(seconds.mean()))


def _uncut_visit(history: History) -> Weibull | None:
    if not len(history.room):
        return None
    seconds = np.add.reduceat(history.seconds, history.offsets[:-1])
    return fit_weibull(seconds, ~history.chosen[history.offsets[1:] - 1])


def _move_counts(visits: Visits, room_count: int) -> list[dict[int, float]]:
    target = np.where(np.diff(visits.visit, append=-1) == 0, np.roll(visits.room, -1), OUT)
    moved = (target != OUT) & (target != visits.room)
    rows: list[dict[int, float]] = [{} for _ in range(room_count)]
    pairs = Counter(zip(visits.room[moved].tolist(), target[moved].tolist(), strict=True))
    for (origin, reached), times in pairs.most_common():
        if len(rows[origin]) < _MAX_TARGETS:
            rows[origin][reached] = times
    return rows
