"""Whether enough visits have been tracked, by comparing random subsets with the whole."""

import math

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.stats.people import in_separate_slots, midnights
from galleria_analytics.stats.permanence import slot_bounds, time_of_permanence
from galleria_analytics.stats.trajectories import Grid, origins, trajectories
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

FEWEST_VISITS = 10
DWELL_TOLERANCE = 0.05
PEOPLE_TOLERANCE = 0.15
_SIZES, _DRAWS, _MOST_IN_A_SUBSET = 10, 20, 2000


class SubsetErrors(TypedDict):
    """The relative errors with only so many `visits`."""

    visits: list[int]
    dwell_error: list[float]
    people_error: list[float]


class SampleSize(TypedDict):
    """`headline` is the start of `sentence`. With too few visits to tell, `needed` and `subsets` are null."""

    enough: bool
    needed: int | None
    headline: str
    sentence: str
    subsets: SubsetErrors | None


def enough_visits(visits: Visits, plan: Plan, seed: int = 0) -> SampleSize:
    """The error Σ|subset - whole| / Σ whole in mean ToP and in PpR, by size of subset.

    A subset of m from N overlaps the whole, which hides a factor √(1 - m/N) of its error. With that put
    back the error is c / √m, which gives the visits needed even when they are more than there are.
    """
    count = len(visits)
    if count < FEWEST_VISITS:
        sentence = tr("Too few visits to tell how sure these figures are: that takes {n}.", n=FEWEST_VISITS)
        return {"enough": False, "needed": None, "headline": sentence, "sentence": sentence, "subsets": None}
    sizes = np.unique(np.linspace(0, min(count * 0.8, _MOST_IN_A_SUBSET), _SIZES + 1).astype(np.intp))[1:]
    errors = _subset_errors(visits, plan, sizes, np.random.default_rng(seed))
    errors /= np.sqrt(1 - sizes / count)
    dwell, people = (errors * np.sqrt(sizes)).mean(axis=1).tolist()
    needed = max((dwell / DWELL_TOLERANCE) ** 2, (people / PEOPLE_TOLERANCE) ** 2, FEWEST_VISITS)
    needed = 10 * math.ceil(needed / 10)
    if count >= needed:
        headline = tr("Enough visits: {n:,} tracked, about {needed:,} needed.", n=count, needed=needed)
    else:
        headline = tr(
            "Not enough visits yet: {n:,} tracked, about {needed:,} needed.", n=count, needed=needed
        )
    sureness = tr(
        "Times are good to about {times:.0%}, people per room to {people:.0%}.",
        times=max(dwell / count**0.5, 0.01),
        people=max(people / count**0.5, 0.01),
    )
    return {
        "enough": count >= needed,
        "needed": needed,
        "headline": headline,
        "sentence": f"{headline} {sureness}",
        "subsets": {
            "visits": sizes.tolist(),
            "dwell_error": errors[0].round(4).tolist(),
            "people_error": errors[1].round(4).tolist(),
        },
    }


def _subset_errors(visits: Visits, plan: Plan, sizes: Ints, rng: np.random.Generator) -> Floats:
    origin, states = origins(visits, plan), len(plan.rooms) + 1
    if not in_separate_slots(*slot_bounds(visits, plan)):
        origin = midnights(visits, plan)
        origin += (visits.entered - origin).min()
    grid = Grid.covering(visits.left - origin, plan.bin_seconds, most_bins=24)
    cells = trajectories(visits, origin, grid) - OUT + np.arange(grid.bins) * states
    seconds = time_of_permanence(visits, len(plan.rooms))

    def figures(chosen: Ints) -> tuple[Floats, Floats]:
        present = np.bincount(cells[chosen].ravel(), minlength=grid.bins * states).reshape(-1, states)
        return seconds[chosen].mean(axis=0), present[:, 1:] / len(chosen)

    whole = figures(np.arange(len(visits)))
    errors = np.zeros((2, len(sizes)))
    for place, size in enumerate(sizes):
        for _ in range(_DRAWS):
            part = figures(rng.choice(len(visits), size, replace=False))
            errors[:, place] += [
                np.abs(a - b).sum() / (b.sum() or 1) for a, b in zip(part, whole, strict=True)
            ]
    return errors / _DRAWS
