"""The survey as a whole: gains, findings, and how far the rooms can be trusted."""

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_analytics.rooms.frames import Frames, resample
from galleria_analytics.rooms.gains import gains_by_rooms
from galleria_analytics.rooms.learning import door_test, has_moves, self_taught
from galleria_analytics.rooms.outages import with_outages
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.study import Study
from galleria_analytics.rooms.survey import findings
from galleria_analytics.rooms.survey.evidence import doubts
from galleria_analytics.rooms.survey.findings import Finding
from galleria_analytics.rooms.survey.placement import corrected, for_plan
from galleria_analytics.rooms.survey.silences import marked_down, silences
from galleria_analytics.rooms.survey.traffic import Traffic
from galleria_analytics.rooms.trust import estimated_accuracy
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr


class SurveyedReceiver(TypedDict):
    """`room` is as the plan has it, None being outside. `gain_db` is None if it heard too little to tell."""

    room: str | None
    gain_db: float | None


class Survey(TypedDict):
    """`accuracy` estimates the share of time in the right room, and is None if there are `doubts`.

    The `unjudged` rooms had too few visitors for a fault in them to show.
    """

    sightings: int
    beacons: int
    moves: int
    receivers: dict[str, SurveyedReceiver]
    findings: list[Finding]
    unjudged: list[str]
    accuracy: float | None
    doubts: list[str]


def survey(sightings: Sightings, plan: Plan, progress: Progress = no_progress) -> Survey:
    found = unguarded_survey(sightings, plan, progress)
    return {**found, "accuracy": None} if found["doubts"] else found


def unguarded_survey(sightings: Sightings, plan: Plan, progress: Progress = no_progress) -> Survey:
    """With an accuracy whatever the doubts, for measuring the estimate itself."""
    frames = with_outages(resample(sightings, plan), plan)
    if not len(frames):
        raise GalleriaError(
            tr(
                "No receiver of {plan} has heard a beacon, so there is nothing to survey. An hour of "
                "ordinary visitors is enough.",
                plan=plan.name,
            )
        )
    stops = silences(frames, plan)
    frames = marked_down(frames, stops)
    study = Study(frames, plan)
    people_moved = has_moves(study)
    gains: dict[str, float | None] = dict.fromkeys(plan.receivers)
    found = [*findings.unheard(frames, plan, people_moved), *findings.stopped(frames, plan, stops)]
    moves, judged, accuracy = 0, np.zeros(len(plan.rooms), bool), None
    if people_moved:
        traffic = corrected(frames, Traffic(frames, plan), part_of(progress, 0.2, 0.7))
        gains |= _gains(traffic)
        silent = {name for each in found for name in each["receivers"]}
        found = [
            *findings.misplaced(plan, traffic.plan),
            *found,
            *findings.unequal(traffic, gains, silent),
            *findings.missing_doors(traffic, silent),
            *findings.alike(traffic),
        ]
        moves, judged = int(traffic.moves.sum() / 2), traffic.judged
        accuracy = round(_accuracy(study, frames, traffic.plan, part_of(progress, 0.7, 1)), 3)
    slow, beacons = findings.slow_tags(frames, plan), len(np.unique(frames.beacon))
    rooms = {name: plan.id_of(room) for name, room in plan.receiver_rooms.items()}
    return {
        "sightings": int(frames.count.sum(dtype=np.float64)),
        "beacons": beacons,
        "moves": moves,
        "receivers": {name: {"room": rooms.get(name), "gain_db": gains[name]} for name in plan.receivers},
        "findings": [*found, *findings.seldom(slow, beacons, plan)],
        "unjudged": [room.id for room, sure in zip(plan.rooms, judged, strict=True) if not sure],
        "accuracy": accuracy,
        "doubts": list(doubts(plan, found, moves, int((~judged).sum()), len(slow) / beacons)),
    }


def _gains(traffic: Traffic) -> dict[str, float | None]:
    frames, guess = traffic.study.frames, traffic.guess
    at_one_power = frames.quieter(guess.power[frames.beacon[frames.frame]])
    gains = gains_by_rooms(at_one_power, guess.states, traffic.study.layout).tolist()
    named = zip(traffic.plan.receivers, gains, strict=True)
    return {name: None if np.isnan(gain) else round(gain, 1) + 0.0 for name, gain in named}


def _accuracy(study: Study, frames: Frames, mended: Plan, progress: Progress) -> float:
    """Of the plan as it is written: it is right only where it agrees with the mended one."""
    guess, agreement = self_taught(study, progress), 1.0
    if mended is not study.plan:
        written, study = guess.states, Study(for_plan(frames, study.plan, mended), mended)
        guess = self_taught(study)
        agreement = float((written == guess.states).mean())
    return agreement * estimated_accuracy(study, guess.beliefs, door_test(study, guess))
