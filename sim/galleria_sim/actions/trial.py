"""An action, tried on the very runs that were played without it.

Whoever the action does not touch walks exactly as before, and so does everybody up to the moment when it
touches them. So the difference between the two hours is the action's, and hardly at all chance.
"""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.stats.weibull import Weibull
from galleria_sim.actions.action import Action
from galleria_sim.forecast.hour import Hour
from galleria_sim.forecast.present import HORIZON_SECONDS
from galleria_sim.forecast.walked import Walked, let_in
from galleria_sim.forecast.what_if import Hold
from galleria_sim.twin import Twin
from galleria_sim.twin.history import History
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.walking import Behaviour, Stays
from galleria_sim.twin.ways import Closures, find_ways

ROUND_THE_BUILDING_SECONDS = 180.0
ROUND_A_DOOR_SECONDS = 120.0
"""What a detour is taken to cost each person. Neither is measured."""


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
    closures = Closures(doors=frozenset([frozenset((action.room, action.other))]))
    closed = replace(hour.twin, ways=find_ways(hour.present.plan, closures))
    return _close_door(hour, closed, until, rng)


def _hold(hour: Hour, hold: Hold) -> Trial:
    """Those who wait then make the same visit later, as far as their time allows."""
    walked, delay = hour.newcomers, hold.delays(hour.coming, hour.present)
    before = walked.stays.take(delay[walked.stays.visit] > 0)
    # They must be out when the others usually are, which is a little before their time is up.
    last_out = hour.coming.entries.leave_by - np.median(hour.twin.habits.leads)
    later, time_up = delay[before.visit], np.maximum(last_out[before.visit], before.end)
    after = replace(
        before, start=np.minimum(before.start + later, time_up), end=np.minimum(before.end + later, time_up)
    )
    change = _people(hour, walked, after) - _people(hour, walked, before)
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


def _close_door(hour: Hour, closed: Twin, until: float, rng: np.random.Generator) -> Trial:
    """Those who come to the door are walked afresh from there: round it while it is closed, then as usual."""
    walked, stays = hour.everybody, hour.everybody.by_party
    moves = np.flatnonzero((stays.visit[:-1] == stays.visit[1:]) & (stays.end[:-1] < until))
    moves = moves[closed.ways.blocked(stays.room[moves], stays.room[moves + 1])]
    party, first = np.unique(stays.visit[moves], return_index=True)
    at_door = moves[first]
    walkers = _retraced(walked.start(party), stays, np.searchsorted(stays.visit, party), at_door)
    decided = _Decided(closed.behaviour, (stays.end - stays.start)[at_door], stays.room[at_door + 1])
    meanwhile, inside = replace(closed, behaviour=decided).walk_until(walkers, rng, until)
    then = hour.twin.walk_on(walkers.take(inside), rng, hour.present.at + HORIZON_SECONDS)
    after = Stays.joined(
        [replace(meanwhile, visit=party[meanwhile.visit]), replace(then, visit=party[inside][then.visit])]
    )
    turned_at = np.full(len(walked.run), len(stays.visit))
    turned_at[party] = at_door
    before = stays.take(np.arange(len(stays.visit)) >= turned_at[stays.visit])
    people = walked.size[party].sum() / hour.runs
    return Trial(
        _people(hour, walked, after) - _people(hour, walked, before), people, people * ROUND_A_DOOR_SECONDS
    )


def _retraced(walkers: Walkers, stays: Stays, first: Ints, last: Ints) -> Walkers:
    """Takes each walker from its stay `first` to the start of its stay `last`."""
    for step in range((last - first).max(initial=0)):
        who = np.flatnonzero(first + step < last)
        row = first[who] + step
        walkers.move(who, stays.end[row] - stays.start[row], stays.room[row + 1])
    return walkers


def _people(hour: Hour, walked: Walked, stays: Stays) -> Floats:
    return walked.people(hour.present, hour.runs, stays)


class _Decided:
    """A behaviour in which everybody's first stay and next room are settled already."""

    def __init__(self, behaviour: Behaviour, seconds: Floats, target: Ints) -> None:
        self._behaviour, self._first = behaviour, [(seconds, target)]

    @property
    def patience(self) -> Weibull:
        return self._behaviour.patience

    def recall(self, history: History, walkers: Walkers) -> None:
        self._behaviour.recall(history, walkers)

    def set_off(self, walkers: Walkers, rng: np.random.Generator) -> None:
        """They keep the pace that they had."""

    def next_stay(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
        return self._first.pop() if self._first else self._behaviour.next_stay(walkers, who, rng)
