"""Patterns kept for later, in a file or in the store."""

from collections.abc import Sequence
from typing import Annotated, Final, Literal, NotRequired

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from galleria_analytics.arrays import Ints
from galleria_analytics.patterns.clustering import Clustering, nearest
from galleria_analytics.patterns.medoids import LEAST_LIKENESS, Medoids
from galleria_analytics.patterns.phrases import Phrase, RouteWords, worded
from galleria_analytics.patterns.portraits import runs_of
from galleria_analytics.patterns.space import Metric
from galleria_analytics.stats.trajectories import MOST_BINS
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import ENGLISH, in_language, tr

FORMAT: Final = 2
"""Only sets of the metric `rooms` need it. The others are still written as 1, which older releases open."""
_FAMILIAR_SHARE = 0.95

_Count = Annotated[int, Field(ge=0, le=10**12)]
_Amount = Annotated[float, Field(ge=0, le=1e12, allow_inf_nan=False)]
_Positive = Annotated[float, Field(gt=0, le=1e12, allow_inf_nan=False)]


class SavedPattern(TypedDict):
    """`centroid` holds (room id, first bin, bin after the last). The words are in English.

    `phrases` give them in any language. Older sets lack these, and the oldest `outline` and `details` too.
    """

    sentence: str
    outline: NotRequired[str]
    details: NotRequired[list[str]]
    phrases: NotRequired[Annotated[list[Phrase], Field(max_length=2000)]]
    count: _Count
    centroid: list[tuple[str, _Count, _Count]]


class SavedPatterns(TypedDict):
    """The stored form. It names no visit, and refers to rooms by id so that it outlives edits to the plan.

    With the metric `rooms` a centroid is a route, one bin a room, and `ordered` says if its order counts.
    """

    format: Literal[1, 2]
    metric: Metric
    alpha: _Positive
    beta: _Amount
    bins: Annotated[int, Field(ge=1, le=4 * MOST_BINS)]
    bin_seconds: _Positive
    pace_seconds: dict[str, _Amount]
    reach: _Amount
    unfamiliar: _Count
    ordered: NotRequired[bool]
    patterns: Annotated[list[SavedPattern], Field(min_length=1, max_length=2000)]


_CHECKER = TypeAdapter(SavedPatterns)


def save_patterns(
    clustering: Clustering, clusters: Sequence[tuple[Ints, RouteWords]], plan: Plan
) -> SavedPatterns:
    """From each pattern's members and words.

    Counts come from classifying the same visits, not from the tree, so later counts compare like with like.
    """
    space, ids = clustering.space, [room.id for room in plan.rooms]
    centroids = np.array([clustering.centroid(members) for members, _ in clusters])
    which, distance = nearest(clustering.trajectories, centroids, space.room_distances(plan))
    # Where everyone walks alike the quantile is 0, and a step aside must not count as a new habit.
    reach = max(float(np.quantile(distance, _FAMILIAR_SHARE)), 0.2 * float(clustering.between.mean()))
    counts = np.bincount(which[distance <= reach], minlength=len(clusters)).tolist()
    saved: SavedPatterns = {
        "format": 1,
        "metric": space.metric,
        "alpha": space.alpha,
        "beta": space.beta,
        "bins": space.grid.bins,
        "bin_seconds": space.grid.bin_seconds,
        "pace_seconds": dict(zip(ids, space.pace.tolist(), strict=True)),
        "reach": reach,
        "unfamiliar": len(distance) - sum(counts),
        "patterns": [
            _saved_pattern(words, count, [(ids[r], a, b) for r, a, b in runs_of(rooms)])
            for (_, words), count, rooms in zip(clusters, counts, centroids, strict=True)
        ],
    }
    return _CHECKER.validate_python(saved)


def save_medoids(medoids: Medoids, clusters: Sequence[tuple[Ints, RouteWords]], plan: Plan) -> SavedPatterns:
    """As `save_patterns`. A visit's distance is 1 less its likeness."""
    chosen = [medoids.medoid_of(members) for members, _ in clusters]
    likeness = medoids.likeness[:, chosen]
    familiar = likeness.max(axis=1) >= LEAST_LIKENESS
    counts = np.bincount(likeness.argmax(axis=1)[familiar], minlength=len(chosen)).tolist()
    routes = [medoids.routes.route(medoid) for medoid in chosen]
    saved: SavedPatterns = {
        "format": FORMAT,
        "metric": "rooms",
        "ordered": medoids.ordered,
        "alpha": 1.0,
        "beta": 1.0,
        "bins": max(map(len, routes)),
        "bin_seconds": 1.0,
        "pace_seconds": {room.id: 1.0 for room in plan.rooms},
        "reach": 1 - LEAST_LIKENESS,
        "unfamiliar": len(likeness) - sum(counts),
        "patterns": [
            _saved_pattern(words, count, [(plan.id_of(room), at, at + 1) for at, room in enumerate(route)])
            for (_, words), count, route in zip(clusters, counts, routes, strict=True)
        ],
    }
    return _CHECKER.validate_python(saved)


def _saved_pattern(words: RouteWords, count: int, centroid: list[tuple[str, int, int]]) -> SavedPattern:
    with in_language(ENGLISH):
        english = worded(words["phrases"])
    return {
        "sentence": english["sentence"],
        "outline": english["outline"],
        "details": english["details"],
        "phrases": english["phrases"],
        "count": count,
        "centroid": centroid,
    }


def open_patterns(body: object, source: str) -> SavedPatterns:
    """`source` names the file or the saved set in messages."""
    version = body.get("format") if isinstance(body, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise GalleriaError(
            tr(
                "{source}: saved by a newer Galleria (format {version}). Upgrade to open it.",
                source=source,
                version=version,
            )
        )
    try:
        return _CHECKER.validate_python(body)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the top"  # untranslated
        raise GalleriaError(
            f"{source}: not a set of saved patterns (at {place}: {first['msg']}). "  # untranslated
            "Make one with `galleria cluster --save`."
        ) from None
