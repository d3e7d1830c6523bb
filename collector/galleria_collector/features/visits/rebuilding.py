"""Makes a period's visits again from the stored sightings, with the adopted model."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_analytics.rooms import Model
from galleria_analytics.rooms.cutting import Cutter
from galleria_analytics.rooms.frames import resample
from galleria_analytics.rooms.lessons import lesson
from galleria_analytics.rooms.outages import with_outages
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.reconstruction import reconstruct_pieces
from galleria_collector.features.calibration.learned import latest_sightings, stored_site
from galleria_collector.features.calibration.models import model_for
from galleria_collector.features.calibration.staff import staff_beacons
from galleria_collector.features.visits.matching import pack, pair_up, succeed, unpack
from galleria_collector.store import Store
from galleria_floorplans import Plan

REACH_SECONDS = 4 * 3600.0
"""Sightings this far beyond the period are read too, so that the visits at its ends come out whole."""
CONTEXT_SECONDS = 30.0
FUTURE_SECONDS = 3600.0
"""A visit that ends this long after now was imported with invented dates, and is not under way."""
ROWS_AT_ONCE = 750_000
ROWS_A_BATCH = 20_000_000
"""A long period goes in batches of at least a day, each stored before the next is begun."""
SELF_TAUGHT_UP_TO_ROOMS = 64


def rebuild(
    store: Store, start: float = -inf, end: float = inf, progress: Progress = no_progress, now: float = inf
) -> int:
    """Replaces the visits that touch the period, and says how many there now are.

    Visits still under way at `now` are left to the live tracker. Those whose sightings are gone stay.
    """
    span = store.sightings.span()
    if span is None:
        return 0
    start, end = max(start, span[0]), min(end, span[1] + 1)
    made: set[str] = set()
    for since, until, plan in store.plans.periods(start, end):
        model = model_for(store, plan) or _taught(store, plan, since, until)
        for first, last in pairwise(_cuts(store, since, until, ROWS_A_BATCH, 86_400)):
            part = part_of(progress, (first - start) / (end - start), (last - start) / (end - start))
            made |= _replace(store, plan, model, (first, last), span, now, part)
    return len(made)


def _taught(store: Store, plan: Plan, start: float, end: float) -> Model:
    """From the period's own sightings, unless what the collector has learned rests on much more."""
    site = stored_site(store, plan)
    if len(plan.rooms) <= SELF_TAUGHT_UP_TO_ROOMS:
        sample = latest_sightings(store, start - REACH_SECONDS, end)
        site = lesson(with_outages(resample(sample, plan), plan), plan, site)
    return Model.of_site(plan, site)


def _replace(
    store: Store,
    plan: Plan,
    model: Model,
    period: tuple[float, float],
    span: tuple[float, float],
    now: float,
    progress: Progress,
) -> set[str]:
    start, end = period
    first = max(start - REACH_SECONDS, span[0])
    last = min(end + REACH_SECONDS, span[1] + plan.bin_seconds)
    known_until = now if last > span[1] else last
    heard: set[tuple[str, int]] = set()
    everyone = unpack(reconstruct_pieces(_pieces(store, first, last, heard, progress), plan, model))
    over = [
        v
        for v in everyone
        if not -FUTURE_SECONDS < known_until - v.end <= plan.rooms[v.stays[-1].state].blind_seconds
    ]
    damaged = [day for day in store.archive.days() if day.name in store.archive.damaged]

    def in_reach(began: float, ended: float) -> bool:
        """Of this period, and of no damaged day, whose visits would come out in pieces."""
        whole = not any(day.first <= ended * 1000 and began * 1000 <= day.last for day in damaged)
        return whole and ended > start and began < end

    wanted = {visit.id for visit in over if in_reach(visit.start, visit.end)}
    stored = unpack(store.visits.read(plan, first, last, overlapping=True))
    cutter, known_from = Cutter(plan), first - plan.bin_seconds
    pairs = pair_up(everyone, stored)
    chosen = [pair for visit, pair in zip(everyone, pairs, strict=True) if visit.id in wanted]
    kept = [succeed(new, old, known_from, cutter) for new, old in chosen]
    store.visits.save(pack(kept), plan)
    matched = {old.id for _, old in pairs if old} | {visit.id for visit in kept}
    # A visit imported from a file, or of a day that was given up, has no sightings and is not ours to drop.
    gone = [v for v in stored if v.id not in matched and v.start >= known_from and in_reach(v.start, v.end)]
    store.visits.delete(
        [v.id for v in gone if any((v.beacon, hour) in heard for hour in _hours(v.start, v.end))]
    )
    return {visit.id for visit in kept}


def _hours(start: float, end: float) -> range:
    return range(int(start // 3600), int(end // 3600) + 1)


def _pieces(
    store: Store, start: float, end: float, heard: set[tuple[str, int]], progress: Progress
) -> Iterator[tuple[Sightings, float, float]]:
    """The visitors' sightings, a part at a time. Every beacon met is added to `heard`, with each hour."""
    staff = staff_beacons(store)
    for first, last in pairwise(_cuts(store, start, end, ROWS_AT_ONCE, CONTEXT_SECONDS)):
        sightings = store.sightings.read(first - CONTEXT_SECONDS, last + CONTEXT_SECONDS)
        beacons = len(sightings.beacons)
        met = np.unique((sightings.time // 3600).astype(np.int64) * beacons + sightings.beacon)
        heard.update((sightings.beacons[each % beacons], each // beacons) for each in met.tolist())
        visitor = np.array([beacon not in staff for beacon in sightings.beacons], dtype=bool)
        yield sightings.select(visitor[sightings.beacon]), first, last
        progress((last - start) / (end - start))


def _cuts(store: Store, start: float, end: float, rows: int, shortest: float) -> list[float]:
    """Moments from start to end, with about so many sightings between each and the next."""
    cuts = [end]
    while cuts[-1] > start:
        cuts.append(
            max(start, min(store.sightings.start_of_last(rows, start, cuts[-1]), cuts[-1] - shortest))
        )
    return cuts[::-1]
