"""The Galleria Borghese as Centorrino, Corbetta, Cristiani and Onofri measured it.

Figures are from "Managing Crowded Museums", whose unit of time is a bin of ten seconds.
"""

from galleria_analytics.stats.weibull import Weibull
from galleria_floorplans import Plan
from galleria_sim.twin.assumptions import Assumptions, weibull_with_mean

_BIN_SECONDS = 10.0

PUBLISHED_MOVES = {
    "r1": {"r2": 0.61, "r5": 0.39},
    "r2": {"r1": 0.17, "r3": 0.76, "r4": 0.08},
    "r3": {"r2": 0.20, "r4": 0.80},
    "r4": {"r3": 0.21, "r6": 0.36, "r9": 0.43},
    "r5": {"r1": 0.56, "r2": 0.17, "r8": 0.27},
    "r6": {"r4": 0.16, "r7": 0.84},
    "r7": {"r6": 0.09, "r8": 0.91},
    "r8": {"r5": 0.89, "r7": 0.11},
    "r9": {"r4": 1.00},
}
PUBLISHED_PERMANENCE = {
    "r3": Weibull(2.0, 36 * _BIN_SECONDS),
    "r7": Weibull(1.8, 17 * _BIN_SECONDS),
    "r9": Weibull(2.8, 221 * _BIN_SECONDS),
}
PUBLISHED_VISIT = Weibull(4.1, 572 * _BIN_SECONDS)
PUBLISHED_UNCUT_VISIT = Weibull(3.5, 596 * _BIN_SECONDS)
PUBLISHED_PASSAGES = {"r4": 2.7, "r5": 2.7, "r8": 1.5}
PUBLISHED_USUAL_PASSAGES = 1.3

# These share the 46 minutes that the three published rooms leave of the published mean visit.
ASSUMED_MEAN_MINUTES = {"r1": 6.0, "r2": 6.5, "r4": 9.0, "r5": 10.5, "r6": 5.0, "r8": 9.0}
ASSUMED_SHAPE = 2.0


def published_assumptions(plan: Plan) -> Assumptions | None:
    """The paper's figures for the bundled plan or an edited copy of it; None for any other museum."""
    if "borghese" not in plan.name.casefold() or plan.index.keys() != PUBLISHED_MOVES.keys():
        return None
    permanence = PUBLISHED_PERMANENCE | {
        room: weibull_with_mean(ASSUMED_SHAPE, minutes * 60) for room, minutes in ASSUMED_MEAN_MINUTES.items()
    }

    def names(rooms: dict[str, float] | dict[str, Weibull]) -> str:
        return ", ".join(plan.name_of(room) for room in rooms)

    return Assumptions(
        source="published",
        moves={
            (plan.index[origin], plan.index[target]): chance
            for origin, targets in PUBLISHED_MOVES.items()
            for target, chance in targets.items()
        },
        permanence=tuple(permanence[room.id] for room in plan.rooms),
        passages=tuple(PUBLISHED_PASSAGES.get(room.id, PUBLISHED_USUAL_PASSAGES) for room in plan.rooms),
        visit=PUBLISHED_VISIT,
        uncut_visit=PUBLISHED_UNCUT_VISIT,
        notes=(
            "No visits measured: the paper's figures, some assumed.",
            f"Published: moves between rooms, the length of a visit, "
            f"and the time in {names(PUBLISHED_PERMANENCE)}.",
            f"Assumed: the delays at the door, and the time in {names(ASSUMED_MEAN_MINUTES)}.",
        ),
    )
