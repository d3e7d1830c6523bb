"""Forecasts against the true people, in the three crowds in which everybody is known.

    python benchmarks/forecast_people.py [--earlier] [SET...]

Settings were chosen with --earlier, which scores the part of each set that is otherwise only learnt from.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from galleria_analytics.people.estimate import capacities
from galleria_sim.forecast import Forecaster
from galleria_sim.forecast.scoring import SCORED_MINUTES, claim_of, score_claim
from tests.support.crowds import Known, borghese_crowd, grand_central, science_gallery

DATA = Path(os.environ.get("GALLERIA_DATA", Path(__file__).parents[2] / "shared" / "data"))
CELLS = ("beacons", "and the gate", "beacons and doors")
FORECASTS = 80
ASSUMED_CAPACITY = 30
"""The Science Gallery's plan gives none."""


def moments_of(known: Known, earlier: bool) -> np.ndarray:
    """Evenly spread over the whole minutes in which the venue held anybody."""
    entered = known.visits.entered
    first, last = known.scored_from, min(entered.max(), known.scored_until - 15 * 60)
    if earlier:
        first, last = np.quantile(entered[entered < first], 0.4), first - 15 * 60
    minutes = np.arange(np.ceil(first / 60), last / 60) * 60
    minutes = minutes[known.truth(minutes).sum(axis=1) > 0]
    return np.unique(minutes[np.linspace(0, len(minutes) - 1, FORECASTS).astype(int)])


def gap(stated: list[float], happened: list[bool]) -> float:
    """The mean distance between a stated chance and how often such chances came true, in five classes."""
    chances, outcomes = np.array(stated), np.array(happened)
    kind = np.minimum(chances * 5, 4).astype(int)
    return float(np.abs(np.bincount(kind, chances - outcomes)).sum() / len(chances))


def measure(known: Known, cell: str, moments: np.ndarray) -> str:
    plan, record = known.plan, known.record(cell)
    forecaster, capacity = Forecaster(record.visits, plan, counts=record.counts), capacities(plan)
    rows: dict[int, list[tuple[float, ...]]] = {minutes: [] for minutes in SCORED_MINUTES}
    stated, happened, warned, came_true = [], [], [], []
    for at in moments.tolist():
        made, times = forecaster.at(at), at + np.arange(61) * 60
        claim, truth = claim_of(made, forecaster.experience(at)), known.truth(times)
        for minutes in (each for each in SCORED_MINUTES if times[each] <= known.scored_until):
            mean, low, high = (each[minutes, :-1] for each in (made.mean, made.low, made.high))
            true, own = (
                truth[minutes],
                score_claim(claim, minutes, forecaster.estimates.at(times[minutes]), plan),
            )
            if own:
                held = (low <= true) & (true <= high)
                figures = (np.abs(mean - true).mean(), held.mean(), (high - low).mean())
                rows[minutes].append((*figures, own["error"], own["held"]))
            stated += made.over[minutes].tolist()
            happened += (true > capacity).tolist()
        for each in (each for each in made.warnings if each.end <= known.scored_until):
            during = (times > at) & (times >= each.start) & (times <= each.end)
            warned.append(each.chance)
            came_true.append((truth[during, each.room] > capacity[each.room]).any())
    lines = [f"  {cell}: {len(moments)} forecasts; chances off by {gap(stated, happened):.3f}"]
    if warned:
        lines[0] += (
            f"; {len(warned)} warnings said {np.mean(warned):.2f}, {np.mean(came_true):.2f} came true, "
            f"off by {gap(warned, came_true):.3f}"
        )
    for minutes, scores in rows.items():
        if scores:
            error, held, width, own_error, own_held = np.mean(scores, axis=0)
            lines.append(
                f"    +{minutes}: off by {error:.1f}, band {width:.1f} wide held {held:.0%}; "
                f"the track record says {own_error:.1f} and {own_held:.0%}"
            )
    return "\n".join(lines)


def with_capacity(known: Known) -> Known:
    rooms = tuple(replace(room, capacity=ASSUMED_CAPACITY) for room in known.plan.rooms)
    return replace(known, plan=replace(known.plan, rooms=rooms))


SETS = {
    "borghese-crowd": lambda: borghese_crowd(DATA),
    "science-gallery": lambda: with_capacity(science_gallery(DATA, seed=0)),
    "grand-central": lambda: grand_central(DATA, seed=0),
}


def main() -> None:
    print("Target: bands hold 85% or more, and chances are off by 0.05 or less")
    for name in [name for name in SETS if name in sys.argv] or SETS:
        known = SETS[name]()
        moments = moments_of(known, "--earlier" in sys.argv)
        print(name)
        for cell in CELLS:
            print(measure(known, cell, moments), flush=True)


if __name__ == "__main__":
    main()
