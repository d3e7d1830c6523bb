"""Patterns kept for later: they classify new visits, and tell when habits have shifted."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from scipy.special import chdtrc

from galleria_analytics.arrays import OUT, Ints
from galleria_analytics.patterns.clustering import Clustering, nearest
from galleria_analytics.patterns.portraits import runs_of
from galleria_analytics.patterns.space import Space
from galleria_analytics.stats.selection import Json
from galleria_analytics.stats.trajectories import MOST_BINS, Grid
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan

FORMAT = 1
FEWEST_TO_COMPARE = 20
UNFAMILIAR = -1
"""In place of a pattern's position: further from all of them than the saved visits were."""

_FAMILIAR_SHARE = 0.95
_SMALLEST_SHIFT = 0.1
_SIGNIFICANCE = 0.01

_Count = Annotated[int, Field(ge=0, le=10**12)]
_Amount = Annotated[float, Field(ge=0, le=1e12)]
_Positive = Annotated[float, Field(gt=0, le=1e12)]


class SavedPattern(BaseModel):
    """`centroid` holds (room id, first bin, bin after the last)."""

    sentence: str
    count: _Count
    centroid: list[tuple[str, _Count, _Count]]


class SavedPatterns(BaseModel):
    """The stored form. It names no visit, and refers to rooms by id so that it outlives edits to the plan."""

    model_config = ConfigDict(allow_inf_nan=False)

    format: Literal[1]
    metric: Literal["route", "timed"]
    alpha: _Positive
    beta: _Amount
    bins: int = Field(ge=1, le=4 * MOST_BINS)
    bin_seconds: _Positive
    pace_seconds: dict[str, _Amount]
    reach: _Amount
    unfamiliar: _Count
    patterns: list[SavedPattern] = Field(min_length=1, max_length=2000)


def save_patterns(clustering: Clustering, clusters: Sequence[tuple[Ints, str]], plan: Plan) -> Json:
    """From each pattern's members and sentence.

    Counts come from classifying the same visits, not from the tree, so later counts compare like with like.
    """
    space, ids = clustering.space, [room.id for room in plan.rooms]
    centroids = np.array([clustering.centroid(members) for members, _ in clusters])
    which, distance = nearest(clustering.trajectories, centroids, space.room_distances(plan))
    # Where everyone walks alike the quantile is 0, and a step aside must not count as a new habit.
    reach = max(float(np.quantile(distance, _FAMILIAR_SHARE)), 0.2 * float(clustering.between.mean()))
    counts = np.bincount(which[distance <= reach], minlength=len(clusters)).tolist()
    return SavedPatterns.model_validate(
        {
            "format": FORMAT,
            "metric": space.metric,
            "alpha": space.alpha,
            "beta": space.beta,
            "bins": space.grid.bins,
            "bin_seconds": space.grid.bin_seconds,
            "pace_seconds": dict(zip(ids, space.pace.tolist(), strict=True)),
            "reach": reach,
            "unfamiliar": len(distance) - sum(counts),
            "patterns": [
                {"sentence": text, "count": count, "centroid": [(ids[r], a, b) for r, a, b in runs_of(rooms)]}
                for (_, text), count, rooms in zip(clusters, counts, centroids, strict=True)
            ],
        }
    ).model_dump(mode="json")


def open_patterns(body: Any, source: str) -> SavedPatterns:
    """`source` names the file or the saved set in messages."""
    version = body.get("format") if isinstance(body, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise GalleriaError(f"{source}: saved by a newer Galleria (format {version}). Upgrade to open it.")
    try:
        return SavedPatterns.model_validate(body)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the top"
        raise GalleriaError(
            f"{source}: not a set of saved patterns (at {place}: {first['msg']}). "
            "Make one with `galleria cluster --save`."
        ) from None


def classify(visits: Visits, plan: Plan, saved: SavedPatterns) -> Ints:
    """For each finished visit, the position of its nearest saved pattern, or UNFAMILIAR."""
    known = {name: room for name in saved.pace_seconds if (room := plan.find_room(name)) is not None}
    if not known:
        return np.full(len(visits), UNFAMILIAR)
    pace = np.full(len(plan.rooms), 60.0)
    pace[list(known.values())] = [saved.pace_seconds[name] for name in known]
    space = Space(saved.metric, saved.alpha, saved.beta, Grid(saved.bins, saved.bin_seconds), pace)
    centroids = np.full((len(saved.patterns), saved.bins), OUT)
    for centroid, pattern in zip(centroids, saved.patterns, strict=True):
        room = OUT
        for name, first, after in pattern.centroid:
            # Time in a room that has since left the plan goes to the room before it.
            centroid[first:after] = room = known.get(name, room)
    which, distance = nearest(space.trajectories(visits, plan), centroids, space.room_distances(plan))
    return np.where(distance <= saved.reach, which, UNFAMILIAR)


def compare_habits(visits: Visits, plan: Plan, saved: SavedPatterns) -> Json:
    """Habits have shifted when a tenth of visits has moved between patterns and χ² puts chance below 1%."""
    which = classify(visits, plan, saved) % (len(saved.patterns) + 1)
    sentences = [*(pattern.sentence for pattern in saved.patterns), "Like no saved pattern"]
    counts = np.array(
        [
            [*(pattern.count for pattern in saved.patterns), saved.unfamiliar],
            np.bincount(which, minlength=len(sentences)),
        ]
    )
    then, now = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    moved, chance = float(np.abs(now - then).sum() / 2), _chance_of_difference(counts)
    shifted = len(visits) >= FEWEST_TO_COMPARE and moved >= _SMALLEST_SHIFT and chance < _SIGNIFICANCE
    most = int(np.abs(now - then).argmax())
    if len(visits) < FEWEST_TO_COMPARE:
        sentence = f"Too few visits to tell whether habits have shifted: that takes {FEWEST_TO_COMPARE}."
    elif all(plan.find_room(name) is None for name in saved.pace_seconds):
        shifted, sentence = False, f"The saved patterns share no room with {plan.name}. Save a new set."
    elif shifted:
        sentence = f'Habits have shifted: "{sentences[most]}" went from {then[most]:.0%} to {now[most]:.0%}.'
    else:
        sentence = "Habits have not shifted: the differences are small or could be chance."
    return {
        "shifted": shifted,
        "sentence": sentence,
        "moved_share": moved,
        "p_value": chance,
        "patterns": [
            {
                "sentence": text,
                "share_then": float(then[place]),
                "share_now": float(now[place]),
                "visits": [visits.ids[visit] for visit in np.flatnonzero(which == place)],
            }
            for place, text in enumerate(sentences)
        ],
    }


def _chance_of_difference(counts: Ints) -> float:
    counts = counts[:, counts.any(axis=0)]
    if counts.shape[1] < 2 or not counts.any(axis=1).all():
        return 1.0
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0) / counts.sum())
    return float(chdtrc(counts.shape[1] - 1, ((counts - expected) ** 2 / expected).sum()))
