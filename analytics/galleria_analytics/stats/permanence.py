"""Time of permanence, and the visits that the end of a slot cut short."""

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

LAST_CALL_SECONDS = 300.0
"""A visitor still inside this long before the slot ends did not choose when to leave."""


def time_of_permanence(visits: Visits, room_count: int) -> Floats:
    """ToP[visit, room]: seconds over all stays; 0 for a room not entered, infinite for an open stay."""
    cells = visits.visit * room_count + visits.room
    totals = np.bincount(cells, weights=visits.end - visits.start, minlength=len(visits) * room_count)
    return totals.astype(np.float64).reshape(len(visits), room_count)


def visit_seconds(visits: Visits) -> Floats:
    """From entry to exit, gaps included; infinite for a visit under way."""
    return visits.left - visits.entered


def slot_bounds(visits: Visits, plan: Plan) -> tuple[Floats, Floats]:
    """The start and end of each visit's slot; NaN under open admission or outside every slot.

    It is the latest slot running at entry, unless the visitor came in just ahead of the next one.
    """
    start, end = np.full((2, len(visits)), np.nan)
    for visit, (entered, left) in enumerate(zip(visits.entered.tolist(), visits.left.tolist(), strict=True)):
        slot = plan.slot_at(entered)
        if slot is None or entered >= slot.end - LAST_CALL_SECONDS:
            coming = plan.slot_at(entered + LAST_CALL_SECONDS)
            slot = coming if coming and left > coming.start else slot
        if slot:
            start[visit], end[visit] = slot.start, slot.end
    return start, end


def censored_lengths(visits: Visits, plan: Plan) -> tuple[Floats, Bools]:
    """Each visit's seconds, and whether its slot cut it short.

    A visit still inside at the last call counts only up to that moment.
    """
    last_call = slot_bounds(visits, plan)[1] - LAST_CALL_SECONDS
    cut_short = visits.left > last_call
    return np.maximum(np.where(cut_short, last_call, visits.left) - visits.entered, 0), cut_short
