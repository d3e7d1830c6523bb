"""When advice is worked out, the same in the collector and in the benchmark."""

from galleria_sim.actions.action import ActionKind
from galleria_sim.forecast.what_if import FILING_IN_SECONDS

EVERY_SECONDS = 120.0


def settled_at(kind: ActionKind, ends: float) -> float:
    """When advice can be given again. The twin knows nothing of a queue outside, so that must go in."""
    return ends + FILING_IN_SECONDS if kind == "hold" else ends
