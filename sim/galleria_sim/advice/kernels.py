"""Where the holder of one ticket is, minute by minute: measured by walking the twin."""

import math

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.occupancy import grouped_occupancy
from galleria_sim.advice.day import Presence, Ticket
from galleria_sim.advice.timetable import WALK_IN_MINUTES
from galleria_sim.twin import Entries, Twin
from galleria_sim.twin.walking import Stays

WALKS_AN_ENTRANCE = 8_000
FEWEST_WALKS, MOST_WALKS = 24_000, 80_000
GROUPS = 20
LONGEST_MINUTES = 12 * 60
FEWEST_MEASURED = 20
"""With fewer visits than this the twin leans on the other entrances, so the doubt grows no further."""


def walk_tickets(
    twin: Twin,
    start: Floats,
    entrance: Ints,
    leave_by: Floats,
    late: Bools,
    walk_in: bool,
    rng: np.random.Generator,
) -> Stays:
    """A visit for each ticket, begun after the delay that such tickets have. Times are seconds.

    As many begin away from all entrances as measured visits do: no advice on the doors moves those.
    """
    away = twin.habits.entrance_shares.copy()
    away[list(twin.plan.entrances)] = 0
    if away.any():
        elsewhere = rng.choice(len(away), len(start), p=away / away.sum())
        entrance = np.where(rng.random(len(start)) < away.sum(), elsewhere, entrance)
    if walk_in:
        delay = rng.uniform(0, WALK_IN_MINUTES * 60, len(start))
    else:
        delay = np.zeros(len(start))
        for kind in (False, True):
            delay[late == kind] = twin.habits.draw_delays(int((late == kind).sum()), rng, late=kind)
    return twin.stays(Entries(np.minimum(start + delay, leave_by - 1), entrance, leave_by), rng)


class Kernels:
    """Each kind of ticket is walked once, in groups whose scatter shows how sure a kernel is."""

    def __init__(self, twin: Twin, seed: int):
        self._twin, self._plan, self._seed = twin, twin.plan, seed
        self._measured = np.maximum(twin.habits.entrance_visits[list(twin.plan.entrances)], FEWEST_MEASURED)
        self._groups: dict[Ticket, Floats] = {}
        self._means: dict[Ticket, Floats] = {}
        self.step = 1 if len(twin.plan.entrances) * len(twin.plan.rooms) <= 150 else 5

    def presence(self, ticket: Ticket) -> Floats:
        if ticket not in self._means:
            self._groups[ticket] = self._walk(ticket)
            self._means[ticket] = self._groups[ticket].mean(axis=0)
        return self._means[ticket]

    def remeasured(self, group: int, sign: int) -> Presence:
        """The kernels as another sample of as many measured visits might have given them.

        A group of m walks strays from the mean by chance; n visits would stray √(m / n) times as far.
        """

        def presence(ticket: Ticket) -> Floats:
            mean = self.presence(ticket)
            scale = sign * np.sqrt(self._group_size(ticket) / self._measured)[:, None, None]
            strayed: Floats = (mean + scale * (self._groups[ticket][group] - mean)).clip(0, 1)
            return strayed

        return presence

    def _group_size(self, ticket: Ticket) -> int:
        """Late tickets are few, so a rougher kernel does for them."""
        entrances = len(self._plan.entrances)
        walks = min(max(WALKS_AN_ENTRANCE * entrances, FEWEST_WALKS), MOST_WALKS)
        return walks // (4 if ticket[1] else 1) // (GROUPS * entrances)

    def _walk(self, ticket: Ticket) -> Floats:
        """[group, entrance, step, room]"""
        limit, late, walk_in = ticket
        entrances, rooms, size = (
            np.array(self._plan.entrances),
            len(self._plan.rooms),
            self._group_size(ticket),
        )
        group = np.arange(GROUPS * len(entrances)).repeat(size)
        rng = np.random.default_rng([self._seed, 0, int(min(limit, 10**6)), late, walk_in])
        start, leave_by = np.zeros(len(group)), np.full(len(group), limit * 60)
        entrance, lateness = entrances[group % len(entrances)], np.full(len(group), late)
        visits = walk_tickets(self._twin, start, entrance, leave_by, lateness, walk_in, rng)
        minutes = min(float(np.quantile(visits.end, 0.99999)) / 60, LONGEST_MINUTES)
        times = (np.arange(max(1, math.ceil(minutes / self.step))) + 0.5) * self.step * 60
        people = grouped_occupancy(visits, rooms, times, group, GROUPS * len(entrances))
        return (people.astype(np.float32) / size).reshape(GROUPS, len(entrances), len(times), rooms)
