"""From a recording to visits."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_analytics.rooms import blind, paper
from galleria_analytics.rooms.cutting import Cutter, as_visits
from galleria_analytics.rooms.doubts import with_doubt
from galleria_analytics.rooms.frames import Frames, bins_of, resample
from galleria_analytics.rooms.learning import learn_site
from galleria_analytics.rooms.lessons import stages
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.outages import with_outages
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.runs import Run, blind_seconds, extend, runs_by_beacon
from galleria_analytics.rooms.showing import shown_live
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan

METHODS = ("argmax", "window", "mlp", "auto")


def reconstruct(
    sightings: Sightings,
    plan: Plan,
    model: Model | None = None,
    method: str = "auto",
    *,
    live: bool = False,
    staff: Collection[str] = (),
    seed: int = 0,
    progress: Progress = no_progress,
) -> Visits:
    """Every visit in the sightings; doubtful ones, and those of `staff` beacons, carry a flag.

    With no model, "auto" first learns what it can from these sightings themselves. With `live`, each bin
    has the room that the live view first showed, which rests on nothing heard later: "auto" then learns as
    it goes, and adds each stay's `doubt`.
    """
    if method not in METHODS:
        raise GalleriaError(f"There is no method called {method!r}. Choose from {', '.join(METHODS)}.")
    frames = with_outages(resample(sightings, plan), plan, causal=live)
    rng = np.random.default_rng(seed)
    doubt = sleep = None
    if method == "auto" and live:
        lots = [(np.arange(len(frames)), model)] if model else stages(frames, plan)
        states, doubt, sleep = shown_live(frames, plan, lots, progress)
    elif method == "auto":
        if model is None:
            model = Model.of_site(plan, learn_site(frames, plan, part_of(progress, 0, 0.7)))
            progress = part_of(progress, 0.7, 1)
        states = Locator(plan, model).locate(frames, progress)
    else:
        states = _by_the_paper(frames, plan, model, method, live, progress)
    found = visits_in(frames, states, plan, model or Model.untrained(plan), method, live, rng, sleep)
    visits = as_visits((beacon, stays, "staff" if beacon in staff else flag) for beacon, stays, flag in found)
    return with_doubt(visits, frames, doubt, sightings.beacons, plan.bin_seconds) if doubt else visits


def reconstruct_pieces(pieces: Iterable[tuple[Sightings, float, float]], plan: Plan, model: Model) -> Visits:
    """The "auto" method on a recording too large to hold.

    Each piece is (sightings, start, end), in order of time. Its sightings should reach a little beyond
    both ends, which give the decoder its context.
    """
    locator, filler, cutter = Locator(plan, model), blind.Filler(plan, model), Cutter(plan)
    runs: dict[str, list[Run]] = {}
    for sightings, start, end in pieces:
        frames = with_outages(resample(sightings, plan), plan)
        first, last = bins_of(np.array([start, end]), plan)
        own = (frames.bin >= first) & (frames.bin < last)
        columns = frames.beacon[own], frames.bin[own], locator.locate(frames)[own]
        for beacon, more in runs_by_beacon(*columns, plan.bin_seconds, filler.within_runs):
            extend(runs.setdefault(sightings.beacons[beacon], []), more, filler.within_runs)
    return as_visits(
        (beacon, cutter.bridged(stays), cutter.flag(stays))
        for beacon in runs
        for stays in cutter.cut(filler.fill(runs[beacon]))
    )


def _by_the_paper(
    frames: Frames, plan: Plan, model: Model | None, method: str, live: bool, progress: Progress
) -> Ints:
    """The state in each frame."""
    if model is not None:
        model.check(plan)
    if method == "argmax":
        return paper.by_argmax(frames, plan)
    if method == "window":
        return paper.by_window(frames, plan, live, progress)
    network = model.network("paper") if model else None
    if network is None:
        raise GalleriaError(
            "The mlp method needs a model trained on labels of at least two rooms. "
            "Make one with `galleria train --labels FILE`, and name it with --model."
        )
    return paper.by_mlp(frames, plan, network, live, progress)


def visits_in(
    frames: Frames,
    states: Ints,
    plan: Plan,
    model: Model,
    method: str,
    live: bool,
    rng: np.random.Generator,
    sleep: Floats | None = None,
) -> Iterator[tuple[str, list[Run], str]]:
    """Beacon, stays and flag of each visit, with silences treated as the method has it.

    `sleep` says for each frame how long tags were then known to sleep.
    """
    filler, cutter, afterwards = blind.Filler(plan, model), Cutter(plan), method == "auto" and not live
    within = filler.within_runs if afterwards else blind_seconds(plan)
    until = (frames.bin.max(initial=0) + 1) * plan.bin_seconds

    def sleep_at(beacon: int, moment: float) -> float:
        first, last = np.searchsorted(frames.beacon, [beacon, beacon + 1])
        row = first + np.searchsorted(frames.bin[first:last], round(moment / plan.bin_seconds)) - 1
        return 0.0 if sleep is None else float(sleep[row])

    for beacon, runs in runs_by_beacon(frames.beacon, frames.bin, states, plan.bin_seconds, within):
        if live:
            filled = blind.hold(runs, plan, until, partial(sleep_at, beacon))
        else:
            filled = filler.fill(runs) if afterwards else blind.fill_at_random(runs, rng)
        for stays in cutter.cut(filled):
            yield frames.names[beacon], cutter.bridged(stays) if afterwards else stays, cutter.flag(stays)
