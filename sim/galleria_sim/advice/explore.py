"""Scoring any split at once, from arrays that a finished search leaves behind."""

import base64
import io
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr
from galleria_sim.advice.goal import Goal, entrance_named, room_named
from galleria_sim.advice.outcome import EstimatedScheme, admissions, crowding, curves
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.variation import STEADY, Variation


def pack(per_percent: Floats, today: Timetable, goal: Goal, step: int, variation: Variation = STEADY) -> str:
    """As text, so that it can travel from a worker inside a JSON result."""
    arrays = {"capacity": goal.capacity, "weights": goal.weights, "step": step, **asdict(today)}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, per_percent=per_percent.astype(np.float32), days=variation.days, **arrays)
    return base64.b64encode(buffer.getvalue()).decode()


class Explorer:
    def __init__(self, packed: str, plan: Plan):
        with np.load(io.BytesIO(base64.b64decode(packed))) as arrays:
            self._per_percent, self._step = arrays["per_percent"], int(arrays["step"])
            self._capacity, self._weights = arrays["capacity"], arrays["weights"]
            self._variation = Variation(float(arrays["days"]))
            rows = (arrays[name] for name in ("minute", "limit", "late", "visitors"))
            minute, limit, late, visitors = rows
            self._today = Timetable(
                minute, limit, late, visitors, int(arrays["closes"]), bool(arrays["walk_in"])
            )
        self._plan = plan
        self._ids = [room.id for room in plan.rooms]

    def score(self, split: Mapping[str, float], room: str | None = None) -> EstimatedScheme:
        """The scheme with this split, as in a summary, with the curves of one room."""
        percent = np.zeros(len(self._plan.entrances))
        for name, share in split.items():
            percent[entrance_named(self._plan, name)] = share
        if percent.min() < 0 or abs(percent.sum() - 100) > 0.25:
            raise GalleriaError(
                tr(
                    "A split's shares must be 0 or more and add up to 100, not {total:g}.",
                    total=percent.sum(),
                )
            )
        timetable = self._today.split(percent)
        cumulants = np.tensordot(percent.astype(np.float32), self._per_percent, 1).astype(float)
        cumulants = self._variation.widen(cumulants)
        rooms = [] if room is None else [room_named(self._plan, room)]
        return {
            "split": {self._ids[e]: float(x) for e, x in zip(self._plan.entrances, percent, strict=True)},
            **crowding(cumulants, self._ids, self._capacity, self._weights, self._step),
            "curves": curves(cumulants, self._ids, rooms, timetable.opens, self._step),
            **admissions(timetable, self._plan),
        }
