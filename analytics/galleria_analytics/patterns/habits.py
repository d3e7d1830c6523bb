"""Sorts new visits into saved patterns, and tells when habits have shifted."""

import numpy as np
from scipy.special import chdtrc
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT, Ints
from galleria_analytics.patterns.clustering import nearest
from galleria_analytics.patterns.itineraries import Itineraries
from galleria_analytics.patterns.phrases import RouteWords, route_words, worded
from galleria_analytics.patterns.saved import SavedPattern, SavedPatterns
from galleria_analytics.patterns.space import Space
from galleria_analytics.stats.trajectories import Grid
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

FEWEST_TO_COMPARE = 20
UNFAMILIAR = -1
"""In place of a pattern's position: further from all of them than the saved visits were."""

_SMALLEST_SHIFT = 0.1
_SIGNIFICANCE = 0.01


class PatternShift(RouteWords):
    """A pattern's share when it was saved and now, with the visits that follow it now."""

    share_then: float
    share_now: float
    visits: list[str]


class HabitComparison(TypedDict):
    """The last of the `patterns` holds the visits that are like no saved one."""

    shifted: bool
    sentence: str
    moved_share: float
    p_value: float
    patterns: list[PatternShift]


def classify(visits: Visits, plan: Plan, saved: SavedPatterns) -> Ints:
    """For each finished visit, the position of its nearest saved pattern, or UNFAMILIAR."""
    known = {name: room for name in saved["pace_seconds"] if (room := plan.find_room(name)) is not None}
    if not known:
        return np.full(len(visits), UNFAMILIAR)
    if saved["metric"] == "rooms":
        routes = [
            [known[name] for name, *_ in each["centroid"] if name in known] for each in saved["patterns"]
        ]
        likeness = Itineraries.of(visits, len(plan.rooms)).likeness(
            Itineraries.of_routes(routes, len(plan.rooms)), saved.get("ordered", False)
        )
        return np.where(likeness.max(axis=1) >= 1 - saved["reach"], likeness.argmax(axis=1), UNFAMILIAR)
    pace = np.full(len(plan.rooms), 60.0)
    pace[list(known.values())] = [saved["pace_seconds"][name] for name in known]
    space = Space(
        saved["metric"], saved["alpha"], saved["beta"], Grid(saved["bins"], saved["bin_seconds"]), pace
    )
    centroids = np.full((len(saved["patterns"]), saved["bins"]), OUT)
    for centroid, pattern in zip(centroids, saved["patterns"], strict=True):
        room = OUT
        for name, first, after in pattern["centroid"]:
            # Time in a room that has since left the plan goes to the room before it.
            centroid[first:after] = room = known.get(name, room)
    which, distance = nearest(space.trajectories(visits, plan), centroids, space.room_distances(plan))
    return np.where(distance <= saved["reach"], which, UNFAMILIAR)


def compare_habits(visits: Visits, plan: Plan, saved: SavedPatterns) -> HabitComparison:
    """Habits have shifted when a tenth of visits has moved between patterns and χ² puts chance below 1%."""
    which = classify(visits, plan, saved) % (len(saved["patterns"]) + 1)
    words = [*map(_words_of, saved["patterns"]), route_words(tr("Like no saved pattern"))]
    counts = np.array(
        [
            [*(pattern["count"] for pattern in saved["patterns"]), saved["unfamiliar"]],
            np.bincount(which, minlength=len(words)),
        ]
    )
    then, now = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    moved, chance = float(np.abs(now - then).sum() / 2), _chance_of_difference(counts)
    shifted = len(visits) >= FEWEST_TO_COMPARE and moved >= _SMALLEST_SHIFT and chance < _SIGNIFICANCE
    most = int(np.abs(now - then).argmax())
    if len(visits) < FEWEST_TO_COMPARE:
        sentence = tr(
            "Too few visits to tell whether habits have shifted: that takes {needed}.",
            needed=FEWEST_TO_COMPARE,
        )
    elif all(plan.find_room(name) is None for name in saved["pace_seconds"]):
        shifted = False
        sentence = tr("The saved patterns share no room with {museum}. Save a new set.", museum=plan.name)
    elif shifted:
        sentence = tr(
            'Habits have shifted: "{pattern}" went from {then:.0%} to {now:.0%}.',
            pattern=words[most]["sentence"],
            then=then[most],
            now=now[most],
        )
    else:
        sentence = tr("Habits have not shifted: the differences are small or could be chance.")
    return {
        "shifted": shifted,
        "sentence": sentence,
        "moved_share": moved,
        "p_value": chance,
        "patterns": [
            {
                **words[place],
                "share_then": float(then[place]),
                "share_now": float(now[place]),
                "visits": [visits.ids[visit] for visit in np.flatnonzero(which == place)],
            }
            for place in range(len(words))
        ],
    }


def _words_of(pattern: SavedPattern) -> RouteWords:
    if "phrases" in pattern:
        return worded(pattern["phrases"])
    return route_words(pattern.get("outline", pattern["sentence"]), pattern.get("details", []))


def _chance_of_difference(counts: Ints) -> float:
    counts = counts[:, counts.any(axis=0)]
    if counts.shape[1] < 2 or not counts.any(axis=1).all():
        return 1.0
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0) / counts.sum())
    return float(chdtrc(counts.shape[1] - 1, ((counts - expected) ** 2 / expected).sum()))
