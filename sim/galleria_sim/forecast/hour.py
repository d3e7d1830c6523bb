"""The next hour, played out many times: who is inside, who comes, and where they walk."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.people.estimate import Crowd
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr, tr
from galleria_sim.forecast.coming import ArrivalsSource, Coming
from galleria_sim.forecast.experience import Experience
from galleria_sim.forecast.inside import draw_inside, untracked_parties
from galleria_sim.forecast.parties import Parties
from galleria_sim.forecast.present import HORIZON_MINUTES, HORIZON_SECONDS, Present
from galleria_sim.forecast.ticket_holders import ticket_holders
from galleria_sim.forecast.tickets import booked_on
from galleria_sim.forecast.togetherness import MOST_TOGETHER, widened
from galleria_sim.forecast.walk_ins import closing_by_run, walk_ins
from galleria_sim.forecast.walked import Walked, carry_on, let_in
from galleria_sim.forecast.what_if import WhatIf
from galleria_sim.twin import Twin

NEEDS_BEACONS = to_tr(
    "There is no forecast without beacons. Door counters tell how many people are in each room, but not "
    "how they walk or how long they stay, and no visit with a beacon is on record here."
)
_FEWEST_RUNS, _TRIAL_RUNS = 8, 4
_BUDGET_WALKERS = 120_000
_BUDGET_CELLS = 3_000_000
_UNSEEN_GROUP = 4.5
_UNTRACKED_ERROR, _DOUBTFUL_ERROR, _GROWING_MINUTES = 0.12, 0.3, 10


@dataclass(frozen=True, eq=False)
class Hour:
    """`people` is [run, minute, room]. `coming` are the entries of `newcomers`; `passengers`, a coach's."""

    present: Present
    twin: Twin
    people: Floats
    inside: Walked
    newcomers: Walked
    coming: Coming
    passengers: Coming
    arrivals_source: ArrivalsSource

    @property
    def runs(self) -> int:
        return len(self.people)

    @cached_property
    def everybody(self) -> Walked:
        return self.inside.with_others(self.newcomers)

    @cached_property
    def expected_arrivals(self) -> float:
        return float(self.coming.size.sum() + self.passengers.size.sum()) / self.runs


def has_only_counters(experience: Experience, present: Present) -> bool:
    plan, by_doors = present.plan, present.estimate.by_doors
    counted = (by_doors is not None and by_doors.any()) or (plan.counters and not plan.receivers)
    return bool(counted) and not len(present.visits) and not len(experience.visits)


def play_hour(
    experience: Experience,
    present: Present,
    twin: Twin,
    what_if: WhatIf,
    seed: int,
    most_runs: int,
    progress: Progress = no_progress,
) -> Hour:
    if has_only_counters(experience, present):
        raise GalleriaError(tr(NEEDS_BEACONS))
    # With a stream each, a what-if differs from the base case by its change and not by chance.
    streams = np.random.default_rng([seed, abs(int(present.at))]).spawn(6)
    arriving, walking, entering, changes, habits, doubts = streams
    crowd = present.estimate.crowd
    trial = _to_come(present, experience, twin, Parties.of(crowd), np.full(_TRIAL_RUNS, np.inf), arriving)[0]
    parties = Parties.of(crowd, present.estimate.inside + trial.size.sum() / _TRIAL_RUNS)
    walkers = len(present.inside) + untracked_parties(present, parties).sum()
    walkers += len(trial.run) / _TRIAL_RUNS * crowd.party / parties.size
    runs = _affordable_runs(walkers, len(present.plan.rooms), most_runs)
    closing = closing_by_run(present, experience.arrivals, runs, arriving)
    coming, source = _to_come(present, experience, twin, parties, closing, arriving)
    coming = what_if.admit(coming, present, changes)
    together = _togetherness(experience, parties, crowd)

    start = draw_inside(twin, present, parties, runs, doubts)
    inside = carry_on(twin, present, start, closing, walking, progress)
    people = _widened(inside, start.expected, together, present, runs)

    if source not in ("bookings", "tickets"):
        # Walk-ins are drawn in bunches that stay together already, and are known only by their beacons.
        together, ratio = 1.0, np.exp(crowd.ratio_error * doubts.standard_normal(runs))
        coming = replace(coming, size=coming.size * (ratio / ratio.mean())[coming.run])
    newcomers = let_in(twin, present, coming, entering)
    each_run = np.bincount(coming.run, coming.size, runs)
    people += _widened(
        newcomers, coming.size * each_run.mean() / each_run[coming.run], together, present, runs
    )
    people *= _unseen_habits(present, runs, habits)
    passengers = what_if.admit(what_if.coach_party(present, parties, runs, changes), present, changes)
    if len(passengers.run):
        people += let_in(twin, present, passengers, changes).people(present, runs)
    return Hour(present, twin, people, inside, newcomers, coming, passengers, source)


def _widened(walked: Walked, expected: Floats, together: float, present: Present, runs: int) -> Floats:
    """Only their walking is widened, not their number. With `expected` people, all runs hold as many."""
    people = walked.people(present, runs)
    if together == 1:
        return people
    steady = replace(walked, size=expected).people(present, runs)
    return np.maximum(people + widened(steady, together) - steady, 0)


def _togetherness(experience: Experience, parties: Parties, crowd: Crowd) -> float:
    """A few beacons cannot show who walks with whom, so the unseen are taken to come in small groups."""
    assumed = (1 + (_UNSEEN_GROUP - 1) * (1 - crowd.party / crowd.per_beacon)) / crowd.company
    return min(max(parties.clumping(experience.togetherness), assumed), MOST_TOGETHER)


def _unseen_habits(present: Present, runs: int, rng: np.random.Generator) -> Floats:
    """A factor[run, minute, room] about 1, for what no beacon shows and so the twin cannot know.

    That is how those without one differ today, and whatever goes on in a room whose receivers are down.
    """
    error = np.where(present.estimate.doubtful, _DOUBTFUL_ERROR, _UNTRACKED_ERROR * present.untracked_share)
    # At first the estimate's own error covers this.
    grown = np.minimum(np.arange(HORIZON_MINUTES + 1) / _GROWING_MINUTES, 1)[:, None]
    factor = np.exp(error * rng.standard_normal((runs, 1, len(error))))
    spread: Floats = 1 + grown * (factor / factor.mean(axis=0) - 1)
    return spread


def _affordable_runs(walkers: float, room_count: int, most: int) -> int:
    """Fewer runs for a larger crowd or building, so that time and memory stay bounded."""
    by_cells = _BUDGET_CELLS / (room_count * (HORIZON_MINUTES + 1))
    return int(np.clip(min(_BUDGET_WALKERS / max(walkers, 1), by_cells), _FEWEST_RUNS, most))


def _to_come(
    present: Present,
    experience: Experience,
    twin: Twin,
    parties: Parties,
    closing: Floats,
    rng: np.random.Generator,
) -> tuple[Coming, ArrivalsSource]:
    """From bookings, else the plan's tickets, else the usual arrivals; and which of them it was."""
    plan, runs = present.plan, len(closing)
    days = sorted({plan.local(moment).date() for moment in (present.at, present.at + HORIZON_SECONDS)})
    booked = booked_on(present.bookings, plan, days[0]) is not None
    if booked or plan.slots_starting_on(days[0]):
        parts = [ticket_holders(present, experience, twin, parties, day, runs, rng) for day in days]
        return Coming.joined(parts), "bookings" if booked else "tickets"
    return walk_ins(present, experience.arrivals, twin, parties, closing, rng)
