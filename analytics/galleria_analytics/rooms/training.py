"""Learning a museum's radio, with labels or without."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.records import Labels, Sightings
from galleria_analytics.rooms.fitting import fit_network
from galleria_analytics.rooms.frames import Frames, resample
from galleria_analytics.rooms.labelling import covering_labels, states_of
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.outages import with_outages
from galleria_floorplans import Plan


def self_taught(frames: Frames, plan: Plan, rng: np.random.Generator) -> Model:
    network = fit_network("unlabelled", frames, Locator(plan).locate(frames), plan, rng)
    if network is None:
        return Model.untrained(plan)
    return replace(Model.untrained(plan), networks=(network,), blend={"plan": 0.2, "unlabelled": 0.6})


def train(
    sightings: Sightings,
    plan: Plan,
    labels: Labels | None = None,
    *,
    validate: bool = True,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Model:
    rng = np.random.default_rng(seed)
    frames = with_outages(resample(sightings, plan), plan)
    if labels is None:
        return self_taught(frames, plan, rng)
    states = states_of(covering_labels(frames, sightings.beacons, labels, plan), labels, plan)
    network = fit_network("relative", frames, states, plan, rng, 1.0 if validate else 0.5)
    if network is None:
        return Model.untrained(plan)
    return replace(Model.untrained(plan), networks=(network,), blend={"plan": 0.2, "relative": 0.7})
