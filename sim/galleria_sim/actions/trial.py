"""An action, tried on the very runs that were played without it.

Whoever the action does not touch walks exactly as before. Those who are kept waiting, or go round a door,
make the same visit later. So the difference between the two hours is the action's, and hardly at all chance.
"""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_sim.actions.action import Action, way_round
from galleria_sim.forecast.hour import Hour
from galleria_sim.forecast.walked import Walked, let_in
from galleria_sim.forecast.what_if import Hold
from galleria_sim.twin.walking import Stays

ROUND_THE_BUILDING_SECONDS = 180.0
ACROSS_A_ROOM_SECONDS = 45.0
"""How long a detour is taken to last. Neither is measured."""


@dataclass(frozen=True, eq=False)
class Trial:
    """`change` is in people[run, minute, room]. On average it puts out `people`, by `seconds` in all."""

    change: Floats
    people: float
    seconds: float


def try_action(hour: Hour, action: Action, rng: np.random.Generator) -> Trial:
    if action.other is None:
        return _hold(hour, Hold(action.room, action.minutes))
    until = hour.present.at + 60 * action.minutes
    if action.kind == "redirect":
        return _redirect(hour, action.room, action.other, until, rng)
    return _close_door(hour, action.room, action.other, until)


def _hold(hour: Hour, hold: Hold) -> Trial:
    walked, delay = hour.newcomers, hold.delays(hour.coming, hour.present)
    before = walked.stays.take(delay[walked.stays.visit] > 0)
    change = _people(hour, walked, _later(hour, walked, before, delay)) - _people(hour, walked, before)
    return Trial(change, walked.size[delay > 0].sum() / hour.runs, float(walked.size @ delay) / hour.runs)


def _redirect(hour: Hour, entrance: int, other: int, until: float, rng: np.random.Generator) -> Trial:
    walked, entries = hour.newcomers, hour.coming.entries
    sent = (entries.entrance == entrance) & (entries.time < until)
    coming = hour.coming.take(sent)
    elsewhere = replace(
        coming.entries,
        time=coming.entries.time + ROUND_THE_BUILDING_SECONDS,
        entrance=np.full(sent.sum(), other),
    )
    after = let_in(hour.twin, hour.present, replace(coming, entries=elsewhere), rng)
    change = _people(hour, after, after.stays) - _people(
        hour, walked, walked.stays.take(sent[walked.stays.visit])
    )
    people = coming.size.sum() / hour.runs
    return Trial(change, people, people * ROUND_THE_BUILDING_SECONDS)


def _close_door(hour: Hour, one: int, other: int, until: float) -> Trial:
    """Those who come to the door wait for it to open or go round, whichever is quicker.

    Nobody is taken to give up on a room. That would make any closed door look like a cure.
    """
    walked, stays = hour.everybody, hour.everybody.by_party
    origin, target = stays.room[:-1], stays.room[1:]
    through = ((origin == one) & (target == other)) | ((origin == other) & (target == one))
    moves = np.flatnonzero(through & (stays.visit[:-1] == stays.visit[1:]) & (stays.end[:-1] < until))
    at_door = moves[np.unique(stays.visit[moves], return_index=True)[1]]
    delay, meanwhile = np.zeros(len(walked.run)), []
    for room, beyond in ((one, other), (other, one)):
        stopped = stays.take(at_door[stays.room[at_door] == room])
        way = way_round(hour.present.plan, room, beyond) or []
        waits = until - stopped.end <= len(way) * ACROSS_A_ROOM_SECONDS
        delay[stopped.visit] = np.where(waits, until - stopped.end, len(way) * ACROSS_A_ROOM_SECONDS)
        meanwhile.append(replace(stopped, start=stopped.end, end=np.full(len(waits), until)).take(waits))
        going = stopped.take(~waits)
        for step, crossed in enumerate(way):
            start = going.end + step * ACROSS_A_ROOM_SECONDS
            meanwhile.append(
                Stays(going.visit, np.full(len(start), crossed), start, start + ACROSS_A_ROOM_SECONDS)
            )
    last_unchanged = np.full(len(walked.run), len(stays.visit))
    last_unchanged[stays.visit[at_door]] = at_door
    before = stays.take(np.arange(len(stays.visit)) > last_unchanged[stays.visit])
    after = Stays.joined([*meanwhile, _later(hour, walked, before, delay)])
    change = _people(hour, walked, after) - _people(hour, walked, before)
    return Trial(change, walked.size[delay > 0].sum() / hour.runs, float(walked.size @ delay) / hour.runs)


def _later(hour: Hour, walked: Walked, stays: Stays, delay: Floats) -> Stays:
    """The same stays after each party's `delay`, cut short when the others are usually out."""
    last_out = np.maximum(walked.leave_by[stays.visit] - np.median(hour.twin.habits.leads), stays.end)
    start, end = (np.minimum(edge + delay[stays.visit], last_out) for edge in (stays.start, stays.end))
    return replace(stays, start=start, end=end)


def _people(hour: Hour, walked: Walked, stays: Stays) -> Floats:
    return walked.people(hour.present, hour.runs, stays)
