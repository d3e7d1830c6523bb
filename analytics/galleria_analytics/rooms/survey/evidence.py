"""Why the accuracy cannot be estimated. The decoder is as sure of itself when it has heard too little."""

from collections.abc import Iterator, Sequence

from galleria_analytics.rooms.model import some_of
from galleria_analytics.rooms.survey.findings import Finding
from galleria_floorplans import Plan

FEWEST_MOVES, MOVES_A_ROOM = 30, 3
MOST_SELDOM = 0.1
"""The share of tags that may advertise too seldom."""


def doubts(
    plan: Plan, found: Sequence[Finding], moves: int, unjudged: int, seldom_share: float
) -> Iterator[str]:
    """Each completes "It is unknown, because ...". Causes come before what they cause."""
    if deaf := [name for each in found if each["kind"] == "deaf" for name in each["receivers"]]:
        yield f"too little was heard by {some_of(deaf)}"
    if seldom_share > MOST_SELDOM:
        yield "tags advertise too seldom"
    if moves < (needed := max(FEWEST_MOVES, MOVES_A_ROOM * len(plan.rooms))):
        yield f"too few moves between rooms were heard ({moves:,} of the {needed:,} needed)"
    elif unjudged:
        yield f"too few people went into {unjudged:,} of the {len(plan.rooms):,} rooms"
