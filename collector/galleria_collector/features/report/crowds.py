"""How full each room was, minute by minute, on the days of a report."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress
from galleria_analytics.people.estimate import Source
from galleria_analytics.people.timeline import estimate_people
from galleria_collector.features.people.summary import counts_set_aside
from galleria_collector.features.report.material import Material
from galleria_sim.twin.habits import clock_seconds

DAY_MINUTES = 24 * 60


@dataclass(frozen=True, eq=False)
class Crowds:
    """Curves are [minute, place] at the wall-clock `minutes`; the last place is the whole museum.

    They are the mean, least and most over the days that were being tracked at that minute.
    """

    minutes: Ints
    mean: Floats
    least: Floats
    most: Floats
    over: Floats
    over_by_day: dict[date, int]
    peak: Floats
    peak_at: Floats
    peak_band: tuple[Floats, Floats]
    sources: list[Source]
    set_aside: list[str]


def measure_crowds(material: Material, progress: Progress) -> Crowds | None:
    """By the desk's own estimate. Minutes over are the sum of each minute's chance."""
    plan = material.plan
    timeline = estimate_people(material.record, plan, progress=progress, all_hours=True)
    overnight = material.visits.left[np.isfinite(material.visits.left)].max(initial=material.end)
    timeline = timeline.between(material.start, min(max(material.end, overnight), material.now + 1))
    if not material.head_counts or not len(timeline.times):
        return None
    people = np.column_stack([timeline.people, timeline.people.sum(axis=1)])
    minute = (clock_seconds(timeline.times, plan) // 60).astype(np.intp)
    shape = (DAY_MINUTES, people.shape[1])
    total, most, least = np.zeros(shape), np.zeros(shape), np.full(shape, np.inf)
    np.add.at(total, minute, people)
    np.maximum.at(most, minute, people)
    np.minimum.at(least, minute, people)
    seen = np.arange(minute.min(), minute.max() + 1)
    mean = total[seen] / np.maximum(np.bincount(minute, minlength=DAY_MINUTES)[seen], 1)[:, None]
    by_day: Counter[date] = Counter()
    for time, over in zip(timeline.times.tolist(), timeline.over.sum(axis=1).tolist(), strict=True):
        by_day[plan.local(time).date()] += over
    low, high = timeline.band
    fullest = timeline.people.argmax(axis=0), np.arange(len(plan.rooms))
    return Crowds(
        seen,
        mean,
        np.minimum(least[seen], mean),
        most[seen],
        timeline.over.sum(axis=0).round(),
        {day: round(over) for day, over in by_day.items()},
        people.max(axis=0),
        timeline.times[people.argmax(axis=0)],
        (low[fullest], high[fullest]),
        timeline.sources,
        [each["text"] for each in counts_set_aside(timeline)],
    )
