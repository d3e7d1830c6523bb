"""Those who are inside at the start of each run: the estimate's people, as parties that can walk on."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtr

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.people.estimate import Estimate
from galleria_sim.forecast.coming import time_up
from galleria_sim.forecast.parties import Parties
from galleria_sim.forecast.present import HORIZON_SECONDS, Present
from galleria_sim.twin import Entries, Twin
from galleria_sim.twin.history import entries_of
from galleria_sim.twin.walkers import Walkers

_STAND_INS = 2000
_ENTRY_SECONDS = 4 * 3600
_ENTRY_BLUR_SECONDS = 120
_UNSEEN_ENTRIES = 2
_NOBODY = 0.02


@dataclass(frozen=True, eq=False)
class Inside:
    """Party i of run `run[i]` starts as `walkers[walker[i]]`.

    With `expected` people in each party, every room holds just what the estimate says. With `drawn`, it holds
    what that run takes to be the truth.
    """

    walkers: Walkers
    walker: Ints
    run: Ints
    expected: Floats
    drawn: Floats


def untracked_parties(present: Present, parties: Parties) -> Ints:
    """For each room: enough to hold those with no beacon, or the estimate's error if that is more."""
    estimate, inside = present.estimate, present.inside
    tracked = np.bincount(inside.room[inside.offsets[1:] - 1], minlength=len(estimate.people))
    error = np.sqrt(estimate.variance)
    people = np.maximum(estimate.people - tracked * parties.size, error * estimate.doubtful)
    needed = (tracked == 0) & (people > _NOBODY)
    count: Ints = np.maximum(np.round(people / parties.size), needed).astype(np.intp)
    return count


def draw_inside(
    twin: Twin, present: Present, parties: Parties, runs: int, rng: np.random.Generator
) -> Inside:
    rooms, untracked = len(present.plan.rooms), untracked_parties(present, parties)
    if len(present.inside):
        walkers = twin.recall(present.inside, present.at)
    else:
        walkers = Walkers.entering(Entries(np.zeros(0), np.zeros(0, np.intp), np.zeros(0)), rooms)
    walker = np.tile(np.arange(len(walkers)), (runs, 1))
    if untracked.any():
        stand_ins, room = _stand_ins(twin, present, rng), np.repeat(np.arange(rooms), untracked)
        count = np.bincount(stand_ins.room, minlength=rooms)
        picked = (np.cumsum(count) - count)[room] + rng.integers(count[room], size=(runs, len(room)))
        walker = np.hstack([walker, len(walkers) + picked])
        walkers = Walkers.joined(walkers, stand_ins)
    run, walker = np.repeat(np.arange(runs), walker.shape[1]), walker.ravel()
    size, room = parties.draw_sizes(len(run), rng) + 1e-9, walkers.room[walker]
    share = size / np.bincount(run * rooms + room, size)[run * rooms + room]
    drawn = draw_people(present.estimate, runs, rng)[run, room]
    return Inside(walkers, walker, run, share * present.estimate.people[room], share * drawn)


def draw_people(estimate: Estimate, runs: int, rng: np.random.Generator) -> Floats:
    """People[run, room], with the estimate's mean and variance in each room and in the whole museum.

    Above what the beacons prove, a room's people are gamma distributed. A doubtful room may be far fuller
    than its figure, even where that is 0, so its people are normal and cut off at nobody.
    """
    people, variance = estimate.people, estimate.variance
    if not variance.any():
        return np.tile(people, (runs, 1))
    score = rng.standard_normal((runs, len(people))) * np.sqrt(variance)
    # Rooms err together, or against each other, as far as the variance of their sum needs.
    stretch = np.sqrt(estimate.inside_variance / variance.sum()) - 1
    score += stretch * np.outer(score.sum(axis=1), variance / variance.sum())
    score = (score - score.mean(axis=0)) / np.maximum(score.std(axis=0), 1e-12)
    unproved = np.maximum(people - estimate.least, 1e-9)
    shape = np.clip(unproved**2 / np.maximum(variance, 1e-18), 0.1, 1e6)
    gamma = gammaincinv(shape, ndtr(score))
    skewed = people + unproved * (gamma / gamma.mean(axis=0) - 1)
    drawn: Floats = np.where(estimate.doubtful, people + score * np.sqrt(variance), skewed)
    return np.maximum(drawn, 0)


def _stand_ins(twin: Twin, present: Present, rng: np.random.Generator) -> Walkers:
    """Pasts for those with no beacon, sorted by room, and at least one in each.

    They came in about when the beacons did, and the twin has walked them up to now.
    """
    plan, at, rooms = present.plan, present.at, len(present.plan.rooms)
    longest = at - present.inside.entered.min(initial=at)
    since = at - np.clip(1.5 * longest, HORIZON_SECONDS / 4, _ENTRY_SECONDS)
    seen = entries_of(present.visits.select(present.visits.entered > since), plan)
    like = rng.integers(len(seen) + _UNSEEN_ENTRIES, size=_STAND_INS)
    known = seen.take(like[like < len(seen)])
    blurred = known.time + _ENTRY_BLUR_SECONDS * rng.standard_normal(len(known))
    unseen = rng.uniform(since, at, _STAND_INS - len(known))
    closes = time_up(np.array([at]), plan)[0]
    entries = Entries(
        np.concatenate([at - np.abs(at - blurred), unseen]),
        np.concatenate([known.entrance, twin.habits.draw_entrances(len(unseen), rng)]),
        np.concatenate([known.leave_by, np.full(len(unseen), closes)]),
    )
    walkers = twin.walk_until(Walkers.entering(entries, rooms), rng, at)
    unreached = np.setdiff1d(np.arange(rooms), walkers.room)
    just_come = Entries(np.full(len(unreached), at), unreached, np.full(len(unreached), closes))
    walkers = Walkers.joined(walkers, Walkers.entering(just_come, rooms))
    return walkers.take(np.argsort(walkers.room, kind="stable"))
