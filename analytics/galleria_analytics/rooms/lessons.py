"""Learning as the day goes on: when, from what, and whether the result replaces the last.

The collector and `reconstruct --live` both follow these rules.
"""

from collections.abc import Iterator

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.learning import learn_site
from galleria_analytics.rooms.model import Model, receiver_places, site_fits
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.study import UNBROKEN_SECONDS
from galleria_floorplans import Plan

MEMORY_SECONDS = 2 * 3600.0
"""A lesson takes this much of the latest time in which anything was heard, so it follows a change."""
SHORTEST_PAUSE, YOUNG_PAUSE, LONGEST_PAUSE = 60.0, 600.0, 1800.0
PAUSE_SHARE = 0.4
ENOUGH_MOVES_A_ROOM = 10


def pause_after(seconds: float, site: Site | None, plan: Plan) -> float:
    """Until the next lesson, after listening for so long. While little is known, minutes teach a lot."""
    young = site is None or site.moves < ENOUGH_MOVES_A_ROOM * len(plan.rooms)
    return min(max(PAUSE_SHARE * seconds, SHORTEST_PAUSE), YOUNG_PAUSE if young else LONGEST_PAUSE)


def lesson(frames: Frames, plan: Plan, known: Site | None, progress: Progress = no_progress) -> Site | None:
    """The site as the latest frames have it, or `known` if it rests on much more.

    So a night in which beacons only lie in their tray does not undo the day before.
    """
    bins, listened = _listening(frames, plan)
    recent = bins[listened > listened.max(initial=0) - MEMORY_SECONDS]
    site = learn_site(frames.take(np.flatnonzero(np.isin(frames.bin, recent))), plan, progress)
    if site is None or known is None or not site_fits(known, plan):
        return site or known
    # What is known of a plan whose receivers have since moved is worth less, so less will replace it.
    share = 0.5 if known.receivers == receiver_places(plan) else 0.2
    return site if site.moves >= min(share * known.moves, ENOUGH_MOVES_A_ROOM * len(plan.rooms)) else known


def stages(frames: Frames, plan: Plan) -> Iterator[tuple[Ints, Model]]:
    """The frames from one lesson to the next, in order of time, with the model learned before them."""
    bins, listened = _listening(frames, plan)
    heard_at = listened[np.searchsorted(bins, frames.bin)]
    site, start = None, 0.0
    while start <= listened.max(initial=-1):
        past = np.flatnonzero((heard_at < start) & (heard_at >= start - MEMORY_SECONDS))
        site = lesson(frames.take(past), plan, site)
        end = start + pause_after(start, site, plan)
        yield np.flatnonzero((heard_at >= start) & (heard_at < end)), Model.of_site(plan, site)
        start = end


def _listening(frames: Frames, plan: Plan) -> tuple[Ints, Floats]:
    """The bins in which anything was heard, and the seconds up to each, long silences left out."""
    bins = np.unique(frames.bin)
    steps = np.diff(bins, prepend=bins[:1]) * plan.bin_seconds
    return bins, np.cumsum(steps.clip(max=max(UNBROKEN_SECONDS, plan.bin_seconds)))
