"""Those still to come in each run of a forecast."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_floorplans import Plan
from galleria_sim.twin import Entries
from galleria_sim.twin.history import closing_times

ArrivalsSource = Literal["bookings", "tickets", "usual", "last hour"]


@dataclass(frozen=True, eq=False)
class Coming:
    """Parties yet to come in. Each entry belongs to one `run`, and `size` people walk it together."""

    run: Ints
    entries: Entries
    size: Floats

    @classmethod
    def joined(cls, parts: Sequence["Coming"]) -> "Coming":
        none, nowhere = np.zeros(0), np.zeros(0, np.intp)
        entries = Entries(
            np.concatenate([none, *(part.entries.time for part in parts)]),
            np.concatenate([nowhere, *(part.entries.entrance for part in parts)]),
            np.concatenate([none, *(part.entries.leave_by for part in parts)]),
        )
        run = np.concatenate([nowhere, *(part.run for part in parts)])
        return cls(run, entries, np.concatenate([none, *(part.size for part in parts)]))

    def take(self, rows: Bools | slice) -> "Coming":
        return Coming(self.run[rows], self.entries.take(rows), self.size[rows])


def time_up(moments: Floats, plan: Plan) -> Floats:
    """For tickets dated `moments`: the end of their slot, else closing time, else never."""
    slots = [plan.slot_at(moment) for moment in moments.tolist()]
    slot_ends = np.array([slot.end if slot else np.nan for slot in slots])
    return np.where(np.isnan(slot_ends), closing_times(moments, plan), slot_ends)
