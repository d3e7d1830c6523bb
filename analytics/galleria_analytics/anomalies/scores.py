"""Every sign of oddness, for a mix of finished visits and visits under way."""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.anomalies.behaviour import Sign, few_rooms, reasons_for, signs_so_far, total_score
from galleria_analytics.anomalies.faults import fault_signs, is_faulty
from galleria_analytics.anomalies.likeness import Likeness, isolated
from galleria_analytics.anomalies.ordinary import Ordinary
from galleria_analytics.anomalies.traits import measure, until
from galleria_analytics.arrays import Bools, Floats, Ints, Progress
from galleria_analytics.stats.permanence import censored_lengths
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

LEAST_SCORE = 1.0


@dataclass(frozen=True, eq=False)
class Scores:
    """In `visits`, open stays have been ended at the moment of scoring."""

    visits: Visits
    under_way: Bools
    signs: list[Sign]
    total: Floats
    faulty: Bools
    alone: Ints

    def stands_out(self, visit: int) -> bool:
        return bool(self.total[visit] >= LEAST_SCORE and reasons_for(visit, self.signs))


def score_visits(
    visits: Visits, plan: Plan, ordinary: Ordinary, now: float, seed: int, progress: Progress
) -> Scores:
    under_way, visits = np.isinf(visits.left), until(visits, now)
    traits = measure(visits, plan, ordinary.pace, ordinary.scale)
    faults = fault_signs(visits, plan, ordinary.scale)
    missed = few_rooms(traits, ordinary, plan)
    chose_to_leave = ~under_way & ~censored_lengths(visits, plan)[1]
    signs = [*signs_so_far(traits, ordinary, plan), *faults]
    signs.append(replace(missed, surprise=missed.surprise * chose_to_leave))
    likeness = Likeness(visits.select(~under_way), plan, seed)
    surprise, alone = np.zeros(len(visits)), np.zeros(len(visits), dtype=np.intp)
    # With one room, the distance to others would only count the length of the visit a second time.
    if len(plan.rooms) > 1:
        far = likeness.far_from_others(lambda share: progress(0.1 + 0.4 * share))
        surprise[~under_way] = far.surprise
        signs.append(replace(far, surprise=surprise))
    so_far = total_score(signs)[~under_way]
    alone[~under_way] = likeness.isolation(so_far, lambda share: progress(0.5 + 0.3 * share))
    signs.append(isolated(alone))
    return Scores(visits, under_way, signs, total_score(signs), is_faulty(faults), alone)
