"""From a recording to visits."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from galleria_analytics.arrays import Ints, Progress, no_progress
from galleria_analytics.records import Sightings
from galleria_analytics.rooms import blind, paper
from galleria_analytics.rooms.cutting import Cutter, as_visits
from galleria_analytics.rooms.doubts import with_doubt
from galleria_analytics.rooms.frames import Frames, bins_of, resample
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.outages import with_outages
from galleria_analytics.rooms.progress import part_of
from galleria_analytics.rooms.runs import Run, blind_seconds, extend, runs_by_beacon
from galleria_analytics.rooms.unlabelled import self_taught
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
    has the room that the live view first showed, which rests on nothing heard later,
    and "auto" adds each stay's `doubt`.
    """
    if method not in METHODS:
        raise GalleriaError(f"There is no method called {method!r}. Choose from {', '.join(METHODS)}.")
    frames = with_outages(resample(sightings, plan), plan, causal=live)
    rng = np.random.default_rng(seed)
    if model is None and method == "auto" and not live:
        model = self_taught(frames, plan, rng)
        progress = part_of(progress, 0.5, 1)
    model = model or Model.untrained(plan)
    if live and method == "auto":
        states, doubt = Locator(plan, model).locate_live(frames, progress)
    else:
        states, doubt = locate(frames, plan, model, method, live, progress), None
    cutter = Cutter(plan)
    visits = as_visits(
        (
            sightings.beacons[beacon],
            stays,
            "staff" if sightings.beacons[beacon] in staff else cutter.flag(stays),
        )
        for beacon, runs in filled_runs(frames, states, plan, model, method, live, rng)
        for stays in cutter.cut(runs)
    )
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
        (beacon, stays, cutter.flag(stays))
        for beacon in runs
        for stays in cutter.cut(filler.fill(runs[beacon]))
    )


def locate(
    frames: Frames, plan: Plan, model: Model, method: str, live: bool, progress: Progress = no_progress
) -> Ints:
    """The state in each frame."""
    model.check(plan)
    if method == "argmax":
        return paper.by_argmax(frames, plan)
    if method == "window":
        return paper.by_window(frames, plan, live, progress)
    if method == "auto":
        return Locator(plan, model).locate(frames, live, progress)
    network = model.network("paper")
    if network is None:
        raise GalleriaError(
            "The mlp method needs a model trained on labels of at least two rooms. "
            "Make one with `galleria train --labels FILE`, and name it with --model."
        )
    return paper.by_mlp(frames, plan, network, live, progress)


def filled_runs(
    frames: Frames, states: Ints, plan: Plan, model: Model, method: str, live: bool, rng: np.random.Generator
) -> Iterator[tuple[int, list[Run]]]:
    """Each beacon's runs, with blind periods treated as the method has it."""
    filler = blind.Filler(plan, model)
    within = filler.within_runs if method == "auto" and not live else blind_seconds(plan)
    until = (frames.bin.max(initial=0) + 1) * plan.bin_seconds
    for beacon, runs in runs_by_beacon(frames.beacon, frames.bin, states, plan.bin_seconds, within):
        if live:
            yield beacon, blind.hold(runs, plan, until)
        else:
            yield beacon, filler.fill(runs) if method == "auto" else blind.fill_at_random(runs, rng)
