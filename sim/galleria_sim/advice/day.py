"""A day's head counts as a linear function of its tickets."""

from collections.abc import Callable, Sequence

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_sim.advice.crowding import ticket_cumulants
from galleria_sim.advice.timetable import Timetable

Ticket = tuple[float, bool, bool]
"""What tells one kernel from another: the time limit in minutes, a late ticket, a walk-in."""

Presence = Callable[[Ticket], Floats]
"""The kernel: the chance of being in each room, as [entrance, step since the ticket's time, room]."""


class Day:
    """The entry times and limits of a timetable, for any numbers of visitors.

    cumulants[t] = Σ visitors[row, entrance] × kernel[entrance, t − row's time], sampled in the middle of
    each step of `step` minutes from opening to closing.
    """

    def __init__(
        self,
        timetable: Timetable,
        presence: Presence,
        party_sizes: Sequence[float],
        step: int,
        bunches: float = 0,
    ):
        tickets = [
            (float(limit), bool(late), timetable.walk_in)
            for limit, late in zip(timetable.limit, timetable.late, strict=True)
        ]
        kernels = {
            ticket: ticket_cumulants(presence(ticket).astype(float), party_sizes, timetable.walk_in, bunches)
            for ticket in dict.fromkeys(tickets)
        }
        self.entrances, _, _, rooms = kernels[tickets[0]].shape
        self.shape = (max(1, round((timetable.closes - timetable.opens) / step)), 3, rooms)
        self._rows: list[tuple[slice, Floats]] = []
        for minute, shuts, ticket in zip(timetable.minute, timetable.shuts, tickets, strict=True):
            first = min(round((minute - timetable.opens) / step), self.shape[0])
            steps = max(1, round((shuts - timetable.opens) / step)) - first
            kernel = kernels[ticket].reshape(self.entrances, -1)[:, : max(steps, 0) * 3 * rooms]
            self._rows.append((slice(first * 3 * rooms, first * 3 * rooms + kernel.shape[1]), kernel))

    def cumulants(self, visitors: Floats) -> Floats:
        """[time, cumulant, room] for visitors[row, entrance]."""
        total = np.zeros(np.prod(self.shape))
        for (cells, kernel), entering in zip(self._rows, visitors, strict=True):
            total[cells] += entering @ kernel
        return total.reshape(self.shape)

    def by_entrance(self, visitors: Floats) -> Floats:
        """[entrance, time, cumulant, room], were all of visitors[row] to use that entrance."""
        total = np.zeros((self.entrances, np.prod(self.shape)))
        for (cells, kernel), entering in zip(self._rows, visitors, strict=True):
            total[:, cells] += entering * kernel
        return total.reshape(self.entrances, *self.shape)

    def slope_by_ticket(self, slope: Floats) -> Floats:
        """Turns a slope along the cumulants into one along visitors[row, entrance]."""
        flat = slope.ravel()
        return np.array([kernel @ flat[cells] for cells, kernel in self._rows])
