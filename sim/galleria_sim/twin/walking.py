"""Walking many visitors at once, one stay at a time, whichever model makes their choices."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats, Ints
from galleria_analytics.stats.weibull import Weibull
from galleria_sim.twin.detours import CLEARING_SECONDS, Detours
from galleria_sim.twin.history import History
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import Ways

CROSSING_SECONDS = 20.0
"""The time to cross a room on the way out."""
_SHORTEST_STAY_SECONDS = 1.0


class Behaviour(Protocol):
    """What sets one twin apart from another."""

    @property
    def patience(self) -> Weibull:
        """The length of visit after which a visitor who has not yet chosen to leave walks out."""

    def recall(self, history: History, walkers: Walkers) -> None:
        """Take walkers at their entrance through their measured stays, up to the last."""

    def set_off(self, walkers: Walkers, rng: np.random.Generator) -> None:
        """Draw whatever is particular to each visitor."""

    def next_stay(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
        """The whole length of the current stay, longer than `waited`, and the next room or OUT."""


@dataclass(frozen=True, eq=False)
class Stays:
    """Simulated stays. Those of one visit are in order of time, but visits are interleaved."""

    visit: Ints
    room: Ints
    start: Floats
    end: Floats

    @classmethod
    def joined(cls, parts: Sequence["Stays"]) -> "Stays":
        parts = parts or [cls(*np.zeros((2, 0), np.intp), *np.zeros((2, 0)))]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__annotations__))

    def take(self, rows: Bools | Ints) -> "Stays":
        return Stays(self.visit[rows], self.room[rows], self.start[rows], self.end[rows])


def walk(
    behaviour: Behaviour,
    ways: Ways,
    walkers: Walkers,
    leads: Floats,
    rng: np.random.Generator,
    until: float = np.inf,
) -> Stays:
    """Walk everyone until they have left or the clock passes `until`. This uses `walkers` up.

    `leads` holds, in rising order, how long before their time is up those who stay to the end get out.
    """
    behaviour.set_off(walkers, rng)
    gone_by = np.minimum(_called_out(walkers, leads, rng), _tired(walkers, behaviour.patience, rng))
    detours = Detours(walkers, ways) if ways.closures else None
    who = np.arange(len(walkers))
    parts = []
    while len(who):
        room, start, waited = walkers.room[who], walkers.since[who], walkers.waited[who]
        seconds, target = behaviour.next_stay(walkers, who, rng)
        if detours:
            seconds, target = detours.steer(who, seconds, target, rng)
        # One more room away from the exit would take two crossings more.
        time_left = gone_by[who] - ways.hops[room] * CROSSING_SECONDS - start
        target = np.where(seconds > time_left - 2 * CROSSING_SECONDS, ways.homeward[room], target)
        seconds = np.maximum(np.minimum(seconds, time_left), waited + _SHORTEST_STAY_SECONDS)
        end = start + seconds
        parts.append(Stays(who, room, start, end))
        going_on = (target != OUT) & (end <= until)
        who = who[going_on]
        walkers.move(who, seconds[going_on], target[going_on])
    return Stays.joined(parts)


def _called_out(walkers: Walkers, leads: Floats, rng: np.random.Generator) -> Floats:
    """When each would be out if they stayed to the end: by one of the leads still open to them."""
    now = walkers.since + walkers.waited
    still_open = np.searchsorted(leads, walkers.leave_by - now)
    chance = rng.random(len(walkers))
    by_lead = walkers.leave_by - leads[(chance * still_open).astype(np.intp)]
    straggling = now + chance * CLEARING_SECONDS
    in_time = np.where(walkers.leave_by > now, np.minimum(straggling, walkers.leave_by), straggling)
    return np.where(still_open > 0, by_lead, in_time)


def _tired(walkers: Walkers, patience: Weibull, rng: np.random.Generator) -> Floats:
    """A Weibull length, given the time a already spent inside: λ ((a / λ)^k + Exp(1))^(1/k)."""
    worn = ((walkers.since + walkers.waited - walkers.entered) / patience.lambda_seconds) ** patience.k
    length = patience.lambda_seconds * (worn + rng.exponential(size=len(walkers))) ** (1 / patience.k)
    moment: Floats = walkers.entered + length
    return moment
