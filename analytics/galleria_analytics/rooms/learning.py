"""Learning a site from its own signals: the gains first, then how rooms sound, in guarded rounds."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.cutting import LOST_SECONDS
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.gains import gains_by_peaks, gains_by_rooms
from galleria_analytics.rooms.locator import site_opinion
from galleria_analytics.rooms.model import ANCHOR, STAY_SECONDS, receiver_places, state_names
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.sound import Sound, fit_sound, fresh_share
from galleria_analytics.rooms.study import DoorTest, Study
from galleria_analytics.rooms.trust import estimated_accuracy
from galleria_floorplans import Plan

FEWEST_FRAMES, FEWEST_MOVES = 60, 2
MOST_ROUNDS = 8
SETTLED_SHARE = 0.002
"""Once a round changes the room of fewer frames than this, another would add nothing."""
PRIOR_FRAMES = 20.0
"""Of 10 s. Until a room has been heard for longer, it sounds mostly as its place in the plan suggests."""
LEAST_WEIGHT = 0.5
"""Of a bin of 10 s. Beacons that stand still repeat themselves, but their moves must still be seen."""
ASTRAY_DB = 3.0
FEWEST_SLEEPS = 3


@dataclass(frozen=True, eq=False)
class Guess:
    """`beliefs` are decoded from `evidence`; `states` are the likeliest. `power` is by beacon."""

    evidence: Floats
    beliefs: Floats
    states: Ints
    stay_seconds: float
    gains: Floats
    power: Floats
    sound: Sound | None = None
    weight: float = 1.0
    rounds: int = 0


def learn_site(frames: Frames, plan: Plan, progress: Progress = no_progress) -> Site | None:
    """None if too little was heard."""
    if not len(frames):
        return None
    study = Study(frames, plan)
    site = as_site(study, self_taught(study, progress)) if has_moves(study) else None
    return site if site and site.moves >= FEWEST_MOVES else None


def has_moves(study: Study) -> bool:
    """Beacons that only lie in a tray or on a shelf say nothing of the rooms."""
    states = study.decode(study.layout.evidence(study.frames), STAY_SECONDS / 2).argmax(axis=1)
    return len(states) >= FEWEST_FRAMES and len(study.moves(states)[0]) >= FEWEST_MOVES


def self_taught(study: Study, progress: Progress = no_progress) -> Guess:
    """The last round that passes two tests that need no labels, or else the plan alone.

    Its moves must not skip doors more often than at the start. And no more receivers than at the start may
    hear another room louder than their own, which is how a room that takes over its neighbour shows.
    """
    best = from_plan(study, np.zeros(len(study.plan.receivers), np.float32))
    bar, guess, strays_at_start = door_test(study, best), levelled(study), None
    if door_test(study, guess).no_worse_than(bar):
        best = guess
    for done in range(MOST_ROUNDS):
        progress((done + 1) / (MOST_ROUNDS + 1))
        before, guess = guess.states, next_round(study, guess)
        strays = len(receivers_astray(study, guess, ASTRAY_DB))
        strays_at_start = strays if strays_at_start is None else strays_at_start
        if strays <= strays_at_start and door_test(study, guess).no_worse_than(bar):
            best = guess
        if (guess.states != before).mean() < SETTLED_SHARE:
            break
    return best


def from_plan(study: Study, gains: Floats) -> Guess:
    evidence, pace = study.by_plan(gains), STAY_SECONDS / 2
    for _ in range(2):
        beliefs = study.decode(evidence, pace)
        states = beliefs.argmax(axis=1)
        pace = study.pace(states, pace)
    power = np.zeros(int(study.frames.beacon.max()) + 1, np.float32)
    return Guess(evidence, beliefs, states, pace, gains, power)


def levelled(study: Study) -> Guess:
    """From the plan, with the receivers' gains taken out."""
    gains = np.nan_to_num(gains_by_peaks(study.frames, study.layout))
    rough = study.decode(study.by_plan(gains), STAY_SECONDS / 2).argmax(axis=1)
    return from_plan(study, np.nan_to_num(gains_by_rooms(study.frames, rough, study.layout)))


def next_round(study: Study, last: Guess) -> Guess:
    """One step of expectation-maximisation."""
    frames, layout, states = study.frames, study.layout, last.states
    shares = last.beliefs * study.weights(states)[:, None]
    owner, size = frames.beacon[frames.frame], len(last.power)
    prior = PRIOR_FRAMES / layout.bin_weight
    at_one_power = frames.quieter(last.power[owner])
    gains = np.nan_to_num(gains_by_rooms(at_one_power, states, layout))
    sound = fit_sound(at_one_power, shares, gains, layout.doors_away, prior)

    surprises = frames.level - sound.level[states[frames.frame], frames.receiver]
    power = np.bincount(owner, surprises, size) / (np.bincount(owner, minlength=size) + prior)
    weight = max(fresh_share(frames, surprises - power[owner]), LEAST_WEIGHT * layout.bin_weight)
    evidence = site_opinion(sound, weight, frames, power[frames.beacon]) + ANCHOR * study.by_plan(gains)
    beliefs = study.decode(evidence, last.stay_seconds)
    states = beliefs.argmax(axis=1)
    pace = study.pace(states, last.stay_seconds)
    return Guess(
        evidence, beliefs, states, pace, gains, power.astype(np.float32), sound, weight, last.rounds + 1
    )


def door_test(study: Study, guess: Guess) -> DoorTest:
    return study.door_test(guess.evidence, guess.stay_seconds)


def receivers_astray(study: Study, guess: Guess, by_db: float) -> dict[int, int]:
    """The receivers that hear another state louder than their own, and no less often, with that state."""
    if guess.sound is None:
        return {}
    heard, level = guess.sound.heard, guess.sound.level
    own = study.layout.home, np.arange(len(study.layout.home))
    lead = np.where(heard >= heard[own] - 0.05, level - level[own], 0)
    return {int(each): int(lead[:, each].argmax()) for each in np.flatnonzero(lead.max(axis=0) > by_db)}


def as_site(study: Study, guess: Guess) -> Site:
    frames, plan = study.frames, study.plan
    return Site(
        bin_seconds=plan.bin_seconds,
        states=state_names(plan),
        receivers=receiver_places(plan),
        gains=dict(zip(plan.receivers, guess.gains.tolist(), strict=True)),
        powers={frames.names[each]: float(guess.power[each]) for each in np.unique(frames.beacon).tolist()},
        sound=guess.sound,
        weight=guess.weight,
        stay_seconds=guess.stay_seconds,
        sleep_seconds=_sleep_seconds(study, guess.states),
        heard_seconds=len(frames) * plan.bin_seconds,
        moves=len(study.moves(guess.states)[0]),
        rounds=guess.rounds,
        trust=estimated_accuracy(study, guess.beliefs, door_test(study, guess)),
    )


def _sleep_seconds(study: Study, states: Ints) -> float:
    """How long tags sleep here; 0 unless most of those that fell silent in an inner room came back."""
    silences = study.silences(states, min(room.blind_seconds for room in study.plan.rooms))
    woke = silences[silences < LOST_SECONDS]
    if len(woke) < FEWEST_SLEEPS or 2 * len(woke) <= len(silences):
        return 0.0
    return min(1.25 * float(np.quantile(woke, 0.9)), LOST_SECONDS)
