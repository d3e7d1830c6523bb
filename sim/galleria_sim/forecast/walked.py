"""Walking the parties of all runs through the next hour, and keeping their stays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.occupancy import grouped_occupancy
from galleria_sim.forecast.coming import Coming
from galleria_sim.forecast.inside import Inside
from galleria_sim.forecast.present import HORIZON_SECONDS, Present
from galleria_sim.twin import Twin
from galleria_sim.twin.walkers import Walkers, batches
from galleria_sim.twin.walking import Stays


@dataclass(frozen=True, eq=False)
class Walked:
    """Party i is `size[i]` people of run `run[i]`. `start` gives parties as they were when they set off."""

    run: Ints
    size: Floats
    stays: Stays
    start: Callable[[Ints], Walkers]

    @cached_property
    def by_party(self) -> Stays:
        """The stays, with each party's together and in order of time."""
        return self.stays.take(np.argsort(self.stays.visit, kind="stable"))

    def with_others(self, others: "Walked") -> "Walked":
        count = len(self.run)

        def start(rows: Ints) -> Walkers:
            """`rows` are in rising order."""
            return Walkers.joined(self.start(rows[rows < count]), others.start(rows[rows >= count] - count))

        stays = Stays.joined([self.stays, replace(others.stays, visit=others.stays.visit + count)])
        return Walked(np.append(self.run, others.run), np.append(self.size, others.size), stays, start)

    def people(self, present: Present, runs: int, stays: Stays | None = None) -> Floats:
        """[run, minute, room], of all the stays or of those given."""
        stays, rooms = self.stays if stays is None else stays, len(present.plan.rooms)
        people = grouped_occupancy(stays, rooms, present.minutes_ahead, self.run, runs, self.size)
        # Else rounding errors would leave a trace of people in an empty room.
        return people * (people > 1e-9)


def let_in(twin: Twin, present: Present, coming: Coming, rng: np.random.Generator) -> Walked:
    def start(rows: Ints) -> Walkers:
        return Walkers.entering(coming.entries.take(rows), len(present.plan.rooms))

    return _walked(twin, present, coming.run, coming.size, start, rng, no_progress)


def carry_on(
    twin: Twin,
    present: Present,
    inside: Inside,
    closing: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> Walked:
    """`closing` holds each run's closing time."""

    def start(rows: Ints) -> Walkers:
        walkers = inside.walkers.take(inside.walker[rows])
        walkers.leave_by = np.where(np.isinf(walkers.leave_by), closing[inside.run[rows]], walkers.leave_by)
        return walkers

    return _walked(twin, present, inside.run, inside.drawn, start, rng, progress)


def _walked(
    twin: Twin,
    present: Present,
    run: Ints,
    size: Floats,
    start: Callable[[Ints], Walkers],
    rng: np.random.Generator,
    progress: Progress,
) -> Walked:
    parts, pace = [], np.zeros(len(run))
    for batch in batches(len(run), len(present.plan.rooms)):
        progress(batch.start / len(run))
        walkers = start(np.arange(batch.start, batch.stop))
        stays = twin.walk_on(walkers, rng, present.at + HORIZON_SECONDS)
        parts.append(replace(stays, visit=stays.visit + batch.start))
        pace[batch] = walkers.pace

    def start_again(rows: Ints) -> Walkers:
        return replace(start(rows), pace=pace[rows], pace_doubt=np.zeros(len(rows)))

    return Walked(run, size, Stays.joined(parts), start_again)
