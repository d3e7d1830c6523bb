"""Advice on the split of today's visitors between the entrances."""

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_floorplans.language import tr
from galleria_sim.advice import cautions
from galleria_sim.advice.adviser import AdviceSummary, Adviser, ConfirmedScheme, part
from galleria_sim.advice.conditions import about_the_conditions
from galleria_sim.advice.split_search import NEARLY_AS_GOOD, SplitSearch, allowed, search_splits


class RoomBestSplit(TypedDict):
    """The split that suits one room alone, and the minutes over capacity there and in the whole museum."""

    split: dict[str, float]
    minutes_over: float
    all_rooms_minutes_over: float


class SplitMap(TypedDict):
    """minutes[a][b] has a percent at the first of `entrances`, b at the second and the rest at the last."""

    entrances: list[str]
    minutes: list[list[float]]


class SplitAdvice(AdviceSummary):
    """`bounds` are each entrance's least and most percent. `exhaustive` is whether every split was tried.

    `warning` is the one of the `cautions` that goes before the advice itself.
    """

    best: ConfirmedScheme
    best_for_room: dict[str, RoomBestSplit]
    bounds: dict[str, list[int]]
    warning: str | None
    reproduces_today: bool | None
    exhaustive: bool
    map: SplitMap


def per_percent(adviser: Adviser) -> Floats:
    """The cumulants that one percent of today's visitors add, by entrance."""
    return adviser.day(adviser.today).by_entrance(adviser.today.visitors.sum(axis=1) / 100)


def advise_split(adviser: Adviser, progress: Progress = no_progress) -> SplitAdvice:
    """Today's split beside the best, both confirmed, with the map of splits and each room's own best."""
    progress(0.2)
    today, goal = adviser.today, adviser.goal
    search = search_splits(
        per_percent(adviser),
        adviser.step,
        goal,
        adviser.today_percent,
        adviser.seed,
        part(progress, 0.2, 0.4),
        adviser.variation,
    )
    timetable = today.split(search.best)
    schemes = adviser.confirmed({"current": today, "best": timetable}, part(progress, 0.4, 1))
    schemes = cautions.checked(adviser, schemes)
    best, current = schemes["best"], schemes["current"]
    if len(adviser.entrances) == 1:
        verdict = [
            tr("There is only one entrance, so there is no split to choose. A timetable may still help.")
        ]
    elif timetable.same_as(today):
        verdict = [tr("No split is better than today's.")]
    else:
        verdict = cautions.about_the_gain(best["gain"])
    return {
        "best": best,
        "current": current,
        "best_for_room": {
            adviser.ids[room]: _for_room(adviser, room, split.astype(float))
            for room, split in search.for_room.items()
        },
        "bounds": {
            room: [int(low), int(high)]
            for room, low, high in zip(adviser.entrances, goal.least, goal.most, strict=True)
        },
        "warning": cautions.warning(adviser, current, timetable),
        "reproduces_today": cautions.reproduces_today(adviser, current),
        "exhaustive": search.exhaustive,
        "map": _map(adviser, search),
        "cautions": [
            *cautions.about_the_count(adviser, current),
            *verdict,
            *_fewer_minutes(adviser, search, best),
            *_smaller_change(adviser, search),
            *cautions.about_the_check(best),
            *cautions.about_the_evidence(adviser, timetable),
            *about_the_conditions(adviser, timetable, best, current),
        ],
        **adviser.context(),
    }


def _fewer_minutes(adviser: Adviser, search: SplitSearch, best: ConfirmedScheme) -> list[str]:
    """Why the lowest point of the map is not the one recommended."""
    within = allowed(search.mapped, adviser.goal)
    scores = search.minutes[within] @ adviser.goal.weights
    if scores.min() > best["weighted_minutes_over"] - 1:
        return []
    lowest = within[scores.argmin()]
    return [
        tr(
            "{split} gives about the same minutes over capacity ({minutes:.0f}), "
            "but puts more people in the full rooms.",
            split="/".join(map(str, search.mapped[lowest])),
            minutes=adviser.goal.counted(search.minutes[lowest]),
        )
    ]


def _smaller_change(adviser: Adviser, search: SplitSearch) -> list[str]:
    """The best split often lies in a long flat valley, whose near end is far easier to put into practice."""
    goal, today = adviser.goal, adviser.today_percent
    scores = search.minutes @ goal.weights
    best = adviser.minutes(adviser.today.split(search.best)) @ goal.weights
    good = allowed(search.mapped, goal)
    good = good[scores[good] <= NEARLY_AS_GOOD * best]
    change = np.abs(search.mapped[good] - today).sum(axis=1)
    if not len(good) or change.min() >= 0.6 * np.abs(search.best - today).sum():
        return []
    nearest = good[change.argmin()]
    return [
        tr(
            "A smaller change does nearly as well: {split} gives {minutes:.0f} minutes over capacity.",
            split="/".join(map(str, search.mapped[nearest])),
            minutes=goal.counted(search.minutes[nearest]),
        )
    ]


def _for_room(adviser: Adviser, room: int, percent: Floats) -> RoomBestSplit:
    minutes = adviser.minutes(adviser.today.split(percent))
    return {
        "split": adviser.split(percent),
        "minutes_over": round(float(minutes[room]), 1),
        "all_rooms_minutes_over": round(float(minutes.sum()), 1),
    }


def _map(adviser: Adviser, search: SplitSearch) -> SplitMap:
    weighted = (search.minutes @ adviser.goal.weights).round(1)
    _, firsts = np.unique(search.mapped[:, search.axes[0]], return_index=True)
    return {
        "entrances": [adviser.entrances[axis] for axis in search.axes],
        "minutes": [row.tolist() for row in np.split(weighted, firsts[1:])],
    }
