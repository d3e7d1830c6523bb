"""The check on advice: whole days simulated party by party, with none of the search's arithmetic."""

from dataclasses import dataclass

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.occupancy import grouped_occupancy
from galleria_sim.advice.kernels import walk_tickets
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.variation import STEADY, Variation
from galleria_sim.twin import Twin

PARTIES = 36_000
FEWEST_DAYS, FEWEST_UNLIKE_DAYS, MOST_DAYS = 6, 20, 200
PARTIES_AT_ONCE = 12_000
CELLS_AT_ONCE = 4_000_000
NINETY_PERCENT = 1.645


class SimulatedMinutes(TypedDict):
    """Minutes over capacity on so many simulated `days`: the mean, and its 90% interval.

    One day in ten is worse than `bad_day`. It is not `reliable` if the twin does not reproduce today.
    """

    minutes_over: float
    low: float
    high: float
    bad_day: float
    days: int
    reliable: bool


class SchemeGain(TypedDict):
    """Minutes over capacity saved a day, with a 90% interval."""

    minutes: float
    low: float
    high: float
    within_noise: bool


@dataclass(frozen=True, eq=False)
class Trial:
    """Minutes over capacity: as the kernels expect, and on each simulated day.

    `doubts` are how far other samples of measured visits would have moved the expectation. `ranked` days
    run from the quietest to the busiest, so two such trials can be compared day by day.
    """

    expected: float
    days: Floats
    doubts: Floats
    ranked: bool = False

    def summary(self) -> SimulatedMinutes:
        mean, margin = float(self.days.mean()), _margin(self.doubts, self.days)
        return {
            "minutes_over": round(mean, 1),
            "low": round(max(0.0, mean - margin), 1),
            "high": round(mean + margin, 1),
            "bad_day": round(float(np.quantile(self.days, 0.9)), 1),
            "days": len(self.days),
            "reliable": True,
        }

    def gain_over(self, other: "Trial") -> SchemeGain:
        """Minutes saved. The doubts are paired, since one fault in the twin misleads about both schemes."""
        gain = float(other.days.mean() - self.days.mean())
        paired = self.ranked and other.ranked and len(self.days) == len(other.days)
        samples = (other.days - self.days,) if paired else (self.days, other.days)
        margin = _margin(other.doubts - self.doubts, *samples)
        return {
            "minutes": round(gain, 1),
            "low": round(gain - margin, 1),
            "high": round(gain + margin, 1),
            # One simulation in ten strays past its margin by luck, so the kernels must agree with it.
            "within_noise": min(abs(gain), float(np.sign(gain)) * (other.expected - self.expected)) <= margin,
        }


def _margin(doubts: Floats, *samples: Floats) -> float:
    variance = np.mean(doubts**2) + sum(days.var(ddof=1) / len(days) for days in samples)
    return NINETY_PERCENT * float(np.sqrt(variance))


def simulate_days(
    twin: Twin,
    timetable: Timetable,
    capacity: Floats,
    rng: np.random.Generator,
    progress: Progress = no_progress,
    variation: Variation = STEADY,
) -> Floats:
    """Minutes over capacity as [day, room], counting heads once a minute."""
    plan = twin.plan
    sizes = np.array(plan.party_sizes) / sum(plan.party_sizes)
    parties = max(1.0, timetable.total / float(sizes @ np.arange(1, len(sizes) + 1)))
    days = int(np.clip(PARTIES / parties, FEWEST_UNLIKE_DAYS if variation.days else FEWEST_DAYS, MOST_DAYS))
    busy = variation.draw_days(days, rng)
    times = (np.arange(timetable.opens, timetable.closes) + 0.5) * 60
    at_once = max(1, int(min(PARTIES_AT_ONCE / parties, CELLS_AT_ONCE / (len(times) * len(capacity)))))
    leave_by = np.minimum(timetable.minute + timetable.limit, timetable.shuts) * 60.0
    expected = timetable.visitors if timetable.walk_in else timetable.whole_visitors().astype(float)
    minutes = np.zeros((days, len(capacity)))
    for first in range(0, days, at_once):
        progress(first / days)
        shape = (min(at_once, days - first), *expected.shape)
        coming = variation.draw_bunches(busy[first : first + at_once, None, None] * expected, rng)
        cell, size = draw_parties(coming.ravel(), sizes, timetable.walk_in, rng)
        if len(cell):
            day, row, entrance = np.unravel_index(cell, shape)
            start, room = timetable.minute[row] * 60.0, np.array(plan.entrances)[entrance]
            visits = walk_tickets(
                twin, start, room, leave_by[row], timetable.late[row], timetable.walk_in, rng
            )
            people = grouped_occupancy(visits, len(capacity), times, day, shape[0], size.astype(float))
            minutes[first : first + shape[0]] = (people > capacity + 0.5).sum(axis=1)
    return minutes


def draw_parties(
    visitors: Floats, sizes: Floats, walk_in: bool, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """For each party, its position in `visitors` and its size. Booked parties fill each number exactly."""
    choices = np.arange(1, len(sizes) + 1)
    counts = rng.poisson(visitors / (sizes @ choices)) if walk_in else visitors.astype(np.intp)
    cell = np.arange(len(counts)).repeat(counts)
    size = rng.choice(choices, len(cell), p=sizes)
    if walk_in:
        return cell, size
    before = size.cumsum() - size
    size = np.minimum(size, counts[cell] - (before - before[(counts.cumsum() - counts)[cell]]))
    return cell[size > 0], size[size > 0]
