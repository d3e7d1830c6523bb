"""Why the accuracy cannot be estimated. The decoder is as sure of itself when it has heard too little."""

from collections.abc import Iterator, Sequence

from galleria_analytics.rooms.survey.findings import Finding
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_floorplans.naming import some_of

FEWEST_MOVES, MOVES_A_ROOM = 30, 3
MOST_SELDOM = 0.1
"""The share of tags that may advertise too seldom."""


def doubts(
    plan: Plan, found: Sequence[Finding], moves: int, unjudged: int, seldom_share: float
) -> Iterator[str]:
    """Each completes "It is unknown, because ...". Causes come before what they cause."""
    if deaf := [name for each in found if each["kind"] == "deaf" for name in each["receivers"]]:
        yield tr("too little was heard by {names}", names=some_of(deaf))
    if seldom_share > MOST_SELDOM:
        yield tr("tags advertise too seldom")
    if moves < (needed := max(FEWEST_MOVES, MOVES_A_ROOM * len(plan.rooms))):
        yield tr(
            "too few moves between rooms were heard ({moves:,} of the {needed:,} needed)",
            moves=moves,
            needed=needed,
        )
    elif unjudged:
        yield tr(
            "too few people went into {unjudged:,} of the {count:,} rooms",
            unjudged=unjudged,
            count=len(plan.rooms),
        )
