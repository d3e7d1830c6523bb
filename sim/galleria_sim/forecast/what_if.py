"""Changes to try on the next hour. Rooms are positions in the plan."""

from dataclasses import dataclass, field, replace

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_floorplans import GalleriaError, Plan
from galleria_sim.forecast.coming import Coming, time_up
from galleria_sim.forecast.parties import Parties
from galleria_sim.forecast.present import Present
from galleria_sim.twin import Entries
from galleria_sim.twin.ways import Closures

FILING_IN_SECONDS = 180
_MOST_COACH_PARTIES = 200


@dataclass(frozen=True)
class Coach:
    people: int
    entrance: int
    in_minutes: float = 0


@dataclass(frozen=True)
class Hold:
    """Nobody is let in by this entrance from now, for so many minutes."""

    entrance: int
    minutes: float = 10

    def delays(self, coming: Coming, present: Present) -> Floats:
        """The queue then files in within three minutes, or at the entrance's own pace if that is slower."""
        waited, seconds = coming.entries.time - present.at, self.minutes * 60
        held = (coming.entries.entrance == self.entrance) & (waited < seconds)
        queue = np.bincount(coming.run, coming.size * held)[coming.run]
        pace = present.plan.rooms[self.entrance].admit_per_minute or np.inf
        filing_in = np.maximum(FILING_IN_SECONDS, 60 * queue / pace)
        return np.where(held, seconds - waited + waited / seconds * filing_in, 0.0)


@dataclass(frozen=True)
class WhatIf:
    coach: Coach | None = None
    hold: Hold | None = None
    closures: Closures = field(default_factory=Closures)

    def __bool__(self) -> bool:
        return bool(self.coach or self.hold or self.closures)

    @classmethod
    def named(
        cls,
        plan: Plan,
        coach: int = 0,
        coach_entrance: str | None = None,
        coach_in_minutes: float = 0,
        hold: str | None = None,
        hold_minutes: float = 10,
        closed_rooms: tuple[str, ...] = (),
        closed_doors: tuple[tuple[str, str], ...] = (),
    ) -> "WhatIf":
        """From rooms as users name them. A coach takes the busiest open entrance unless told otherwise."""
        closures = Closures(
            frozenset(_room(plan, name) for name in closed_rooms),
            frozenset(_door(plan, *names) for names in closed_doors),
        )
        open_entrances = [room for room in plan.entrances if room not in closures.rooms]
        busiest = max(open_entrances or plan.entrances, key=plan.entrance_shares.__getitem__)
        entrance = _entrance(plan, coach_entrance) if coach_entrance else busiest
        return cls(
            Coach(coach, entrance, coach_in_minutes) if coach else None,
            Hold(_entrance(plan, hold), hold_minutes) if hold else None,
            closures,
        )

    def words(self, plan: Plan) -> str:
        """To follow "What if"."""
        names = [room.name for room in plan.rooms]
        parts = []
        if coach := self.coach:
            when = f"in {coach.in_minutes:g} min" if coach.in_minutes else "now"
            parts.append(f"a coach of {coach.people} arrives at {names[coach.entrance]} {when}")
        if self.hold:
            parts.append(f"{names[self.hold.entrance]} is held for {self.hold.minutes:g} min")
        parts += [f"{names[room]} closes" for room in sorted(self.closures.rooms)]
        doors = sorted(map(sorted, self.closures.doors))
        parts += [f"the door from {names[one]} to {names[other]} closes" for one, other in doors]
        return " and ".join(parts)

    def admit(self, coming: Coming, present: Present, rng: np.random.Generator) -> Coming:
        """Send those bound for a closed entrance to the others, and keep back those at a held one."""
        entrance = coming.entries.entrance.copy()
        shares = np.array(present.plan.entrance_shares)
        shares[list(self.closures.rooms)] = 0
        if not shares.any():
            return Coming.joined([])
        turned = np.isin(entrance, list(self.closures.rooms))
        entrance[turned] = rng.choice(len(shares), int(turned.sum()), p=shares / shares.sum())
        coming = replace(coming, entries=replace(coming.entries, entrance=entrance))
        if self.hold is None:
            return coming
        time = coming.entries.time + self.hold.delays(coming, present)
        return replace(coming, entries=replace(coming.entries, time=time))

    def coach_party(self, present: Present, parties: Parties, runs: int, rng: np.random.Generator) -> Coming:
        if self.coach is None:
            return Coming.joined([])
        each_run = int(np.clip(round(self.coach.people / parties.size), 1, _MOST_COACH_PARTIES))
        arrival, count = present.at + self.coach.in_minutes * 60, each_run * runs
        entries = Entries(
            arrival + (1 - rng.random(count)) * FILING_IN_SECONDS,
            np.full(count, self.coach.entrance),
            np.repeat(time_up(np.array([arrival + FILING_IN_SECONDS]), present.plan), count),
        )
        return Coming(
            np.repeat(np.arange(runs), each_run), entries, np.full(count, self.coach.people / each_run)
        )


def _room(plan: Plan, name: str) -> int:
    room = plan.find_room(name)
    if room is None:
        some, more = ", ".join(room.id for room in plan.rooms[:12]), "…" if len(plan.rooms) > 12 else ""
        raise GalleriaError(f"{plan.name} has no room {name!r}. Its rooms are {some}{more}.")
    return room


def _entrance(plan: Plan, name: str) -> int:
    room = _room(plan, name)
    if room not in plan.entrances:
        entrances = ", ".join(plan.rooms[entrance].id for entrance in plan.entrances)
        raise GalleriaError(f"{plan.name_of(room)} is not an entrance. Choose from {entrances}.")
    return room


def _door(plan: Plan, first: str, second: str) -> frozenset[int]:
    one, other = _room(plan, first), _room(plan, second)
    if other not in plan.neighbours[one] and one not in plan.neighbours[other]:
        doors = ", ".join(plan.rooms[room].id for room in plan.neighbours[one]) or "nowhere"
        raise GalleriaError(f"No door joins {first} and {second}. The doors of {first} lead to {doors}.")
    return frozenset((one, other))
