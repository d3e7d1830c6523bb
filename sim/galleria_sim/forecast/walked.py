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
    """Party i is `size[i]` people of run `run[i]`, whose time is up at `leave_by[i]`."""

    run: Ints
    size: Floats
    leave_by: Floats
    stays: Stays

    @cached_property
    def by_party(self) -> Stays:
        """The stays, with each party's together and in order of time."""
        return self.stays.take(np.argsort(self.stays.visit, kind="stable"))

    def with_others(self, others: "Walked") -> "Walked":
        stays = Stays.joined([self.stays, replace(others.stays, visit=others.stays.visit + len(self.run))])
        run, size = np.append(self.run, others.run), np.append(self.size, others.size)
        return Walked(run, size, np.append(self.leave_by, others.leave_by), stays)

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
    parts, leave_by = [], np.zeros(len(run))
    for batch in batches(len(run), len(present.plan.rooms)):
        progress(batch.start / len(run))
        walkers = start(np.arange(batch.start, batch.stop))
        stays = twin.walk_on(walkers, rng, present.at + HORIZON_SECONDS)
        parts.append(replace(stays, visit=stays.visit + batch.start))
        leave_by[batch] = walkers.leave_by
    return Walked(run, size, leave_by, Stays.joined(parts))
