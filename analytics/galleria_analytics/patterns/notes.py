"""What a reader should know of the visits that the patterns were found in."""

import numpy as np

from galleria_analytics.stats.permanence import visit_seconds
from galleria_analytics.stats.scale import brief_visits
from galleria_analytics.stats.selection import Selection
from galleria_analytics.stats.words import span
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

RELIABLE_VISITS = 50


def pattern_notes(selection: Selection, plan: Plan, sampled: int) -> list[str]:
    visits = selection.finished
    notes, count = selection.notes(), len(visits)
    if sampled < count:
        notes.append(
            tr(
                "Clustered a sample of {sampled:,} visits and assigned the other {rest:,}.",
                sampled=sampled,
                rest=count - sampled,
            )
        )
    if count < RELIABLE_VISITS:
        notes.append(
            tr(
                "Only {count} visits: patterns need {needed} to be reliable.",
                count=count,
                needed=RELIABLE_VISITS,
            )
        )
    if len(plan.rooms) == 1:
        short, long = np.quantile(visit_seconds(visits), (0.25, 0.75)).tolist()
        notes.append(
            tr(
                "With one room there are no routes to tell apart, and companions are a guess. "
                "Visits differ only in time: the middle half last from {short} to {long}.",
                short=span(short),
                long=span(long),
            )
        )
    elif brief := brief_visits(visits):
        notes.append(
            tr("{brief}: too short to tell companions from strangers, so those are a guess.", brief=brief)
        )
    return notes
