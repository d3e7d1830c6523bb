"""A crowd at the Borghese that reacts to what staff do. It shares no code and no figures with the twin.

Each party sets out with a list of rooms and a time for each, so a day is the same whatever staff do, but for
what they do. The venue sees it only through some parties' beacons and a gate.
"""

import heapq
import random
from collections import Counter, deque
from dataclasses import dataclass, field
from datetime import date, timedelta
from math import ceil, inf

import numpy as np

from galleria_analytics.occupancy import grouped_occupancy
from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.estimate import capacities
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import Counts
from galleria_analytics.people.record import Record
from galleria_analytics.visits import Visits
from galleria_floorplans import load_plan
from galleria_sim.actions.choice import what_to_do
from galleria_sim.actions.timing import EVERY_SECONDS, settled_at
from galleria_sim.forecast import Experience, Present

PLAN = load_plan("borghese")
FIRST_DAY = date(2026, 6, 2)
RING = [PLAN.index[room] for room in ("r5", "r1", "r2", "r3", "r4", "r6", "r7", "r8")]
STAIRS, UPSTAIRS = PLAN.index["r4"], PLAN.index["r9"]
MINUTES = {"r1": 7, "r2": 7, "r3": 7, "r4": 8, "r5": 6, "r6": 5, "r7": 3.5, "r8": 10, "r9": 28}
BEACON_SHARE, COACH_SHARE, OBEDIENT_SHARE = 0.58, 0.4, 0.8
CROSSING_SECONDS, PATIENCE_SECONDS = 25, 120


@dataclass
class Party:
    name: str
    people: int
    has_beacon: bool
    entrance: int
    arrives: float
    time_up: float
    seconds: dict
    clockwise: bool
    upstairs_first: bool
    obedient: bool
    wishes: list = field(default_factory=list)
    room: int | None = None
    admitted: bool = False

    def plan_route(self):
        ring = RING if self.clockwise else RING[::-1]
        start = ring.index(STAIRS if self.entrance == UPSTAIRS else self.entrance)
        rooms = ring[start:] + ring[:start]
        if self.entrance == UPSTAIRS:
            self.wishes = [UPSTAIRS, *rooms]
        else:
            rooms.insert(rooms.index(STAIRS) + 1 if self.upstairs_first else len(rooms), UPSTAIRS)
            self.wishes = rooms


def slot_parties(slot, rng):
    """Ticket holders less the no-shows, one room in fashion, and in some slots a coach that nobody booked."""
    minutes = {PLAN.index[room]: each for room, each in MINUTES.items()}
    minutes[rng.choice(RING)] *= 1.25
    tickets, parties = slot.tickets, []

    def add(people, arrives, entrance, like=None):
        pace = rng.lognormvariate(-0.03, 0.25)
        seconds = {room: 60 * each * pace * rng.gammavariate(4, 1 / 4) for room, each in minutes.items()}
        tastes = like or (seconds, rng.random() < 0.7, rng.random() < 0.4, rng.random() < OBEDIENT_SHARE)
        name, time_up = f"{slot.start:.0f}-{len(parties)}", slot.end - rng.uniform(30, 240)
        parties.append(Party(name, people, rng.random() < BEACON_SHARE, entrance, arrives, time_up, *tastes))
        return tastes

    for people, due in ((tickets.visitors, 0), (tickets.late_visitors, tickets.late_after_minutes * 60)):
        people *= rng.uniform(0.85, 1)
        while people > 0:
            people -= (size := rng.randint(1, 6))
            entrance = rng.choices(range(len(PLAN.rooms)), PLAN.entrance_shares)[0]
            add(size, slot.start + due + rng.gammavariate(2, 200 if due == 0 else 60), entrance)
    if rng.random() < COACH_SHARE:
        arrives, like = slot.start + rng.uniform(300, 2400), None
        for _ in range(7):
            like = add(5, arrives, RING[0], like)
    return parties


class Crowd:
    def __init__(self, slots, seed):
        rng = random.Random(seed)
        self.parties = [party for slot in slots for party in slot_parties(slot, rng)]
        self.stays, self.gate = [], Counter()
        self.waited = self.detours = 0.0
        """Seconds × people, outside the doors; and people who were turned back at a closed door."""
        self._open, self._action, self._until = {}, None, -inf
        self._door_free = dict.fromkeys(PLAN.entrances, -inf)
        self._events = [(party.arrives, number) for number, party in enumerate(self.parties)]
        heapq.heapify(self._events)

    def follow(self, action, now):
        self._action, self._until = action, now + 60 * action.minutes

    def run_until(self, moment):
        while self._events and self._events[0][0] <= moment:
            now, number = heapq.heappop(self._events)
            step = self._at_entrance if self.parties[number].room is None else self._move_on
            if (then := step(number, now)) is not None:
                heapq.heappush(self._events, (then, number))

    def visits(self, since=-inf):
        """Those of the parties with a beacon."""
        tracked = [(self.parties[number], *stay) for number, *stay in self.stays]
        return Visits.from_stays(
            (p.name, *stay) for p, *stay in tracked if p.has_beacon and p.arrives > since
        )

    def counts(self):
        return Counts(gate=[GateCount(*key, people) for key, people in sorted(self.gate.items())])

    def minutes_over(self, start, end):
        """The truth."""
        everybody = Visits.from_stays((str(number), *stay) for number, *stay in self.stays)
        people = np.array([self.parties[int(number)].people for number in everybody.ids], dtype=float)
        counted = grouped_occupancy(everybody, len(PLAN.rooms), np.arange(start, end, 60.0), weight=people)
        return int((counted > capacities(PLAN)).sum())

    def _in_force(self, kind, now):
        return self._action if now < self._until and self._action.kind == kind else None

    def _at_entrance(self, number, now):
        party, hold, redirect = (
            self.parties[number],
            self._in_force("hold", now),
            self._in_force("redirect", now),
        )
        if hold and hold.room == party.entrance:
            party.admitted = False
            self._door_free[party.entrance] = min(self._door_free[party.entrance], self._until)
            return self._until + (now - party.arrives) * -1e-6 + 0.01
        if not party.admitted:
            if redirect and redirect.room == party.entrance and party.obedient:
                party.entrance, party.obedient = redirect.other, False
                return now + 100 + 20 * party.people
            turn = max(now, self._door_free[party.entrance])
            self._door_free[party.entrance] = (
                turn + 60 * party.people / PLAN.rooms[party.entrance].admit_per_minute
            )
            party.admitted = True
            return turn
        self.waited += (now - party.arrives) * party.people
        self.gate[ceil(now / 60) * 60.0, PLAN.id_of(party.entrance)] += party.people
        party.plan_route()
        return self._enter(number, party.entrance, now)

    def _move_on(self, number, now):
        """Towards the next wish. A party waits a little for a closed door, or else goes round."""
        party, door = self.parties[number], self._in_force("close door", now)
        if now >= party.time_up - 3 * CROSSING_SECONDS:
            party.wishes = []
        goals = party.wishes[:1] or PLAN.entrances
        room = _next_room(party.room, goals)
        if door and {party.room, room} == {door.room, door.other}:
            self.detours += party.people * bool(party.wishes)
            if self._until - now < PATIENCE_SECONDS:
                return self._until
        if door:
            room = _next_room(party.room, goals, {door.room, door.other})
        self.stays[self._open.pop(number)][3] = now
        return None if room is None else self._enter(number, room, now)

    def _enter(self, number, room, now):
        """A party that passes through a room which is still on its list sees it now."""
        party, seconds = self.parties[number], CROSSING_SECONDS
        if room in party.wishes:
            party.wishes.remove(room)
            seconds = max(min(party.seconds[room], party.time_up - 3 * CROSSING_SECONDS - now), seconds)
        party.room, self._open[number] = room, len(self.stays)
        self.stays.append([number, room, now, inf])
        return now + seconds


def _next_room(room, goals, closed=()):
    """On the shortest open way to one of the goals; None if this is one."""
    first, waiting = {room: None}, deque([room])
    while (here := waiting.popleft()) not in goals:
        for other in PLAN.neighbours[here]:
            if other not in first and {here, other} != closed:
                first[other] = other if here == room else first[here]
                waiting.append(other)
    return first[here]


def slots_of(day):
    return PLAN.slots_starting_on(FIRST_DAY + timedelta(days=day))


class Desk:
    """Learns from earlier slots in which nothing was done, and then watches others through the estimator."""

    def __init__(self, earlier_slots, seed):
        past, end = Crowd(earlier_slots, seed), earlier_slots[-1].end + 1800
        past.run_until(end)
        self._past, self._estimator = past.visits(), Estimator(PLAN)
        for evidence in Record(self._past, past.counts()).minutes(earlier_slots[0].start - 3600, end):
            self._estimator.step(*evidence)
        self._experience = Experience(self._past, PLAN, end)
        self._experience.twin()
        self._time = end

    def follow_advice(self, crowd, slot, advising_minutes=inf):
        """Runs the crowd through a later day's slot, doing whatever is advised. Gives the actions."""
        estimator, taken, due = self._estimator.copy(), [], slot.start - EVERY_SECONDS
        for evidence in Record(Visits.from_stays(())).minutes(self._time, due - 60):
            estimator.step(*evidence)
        for now in np.arange(due, min(slot.end, slot.start + 60 * advising_minutes), 60.0).tolist():
            crowd.run_until(now)
            visits = crowd.visits()
            estimate = estimator.step(*next(Record(visits, crowd.counts()).minutes(now - 60, now)))
            if now >= due:
                advice, due = (
                    what_to_do(self._experience, Present.of(visits, PLAN, now, estimate)),
                    now + EVERY_SECONDS,
                )
                if advice and advice.remedy:
                    taken.append(action := advice.remedy.action)
                    crowd.follow(action, now)
                    due = settled_at(action.kind, now + 60 * action.minutes)
        crowd.run_until(inf)
        return taken
