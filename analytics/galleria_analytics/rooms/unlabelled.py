"""A site as a model that lasts: one that is saved, and used on other days with other beacons."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Progress
from galleria_analytics.rooms.fitting import fit_network
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.learning import as_site, has_moves, self_taught
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.study import Study
from galleria_floorplans import Plan

FEWEST_FRAMES = 1000
"""With fewer, a classifier only learns the guesses by heart."""
BLEND = {"plan": 0.15, "unlabelled": 0.5}


def lasting_model(frames: Frames, plan: Plan, rng: np.random.Generator, progress: Progress) -> Model:
    """The sound of the rooms holds only while beacons keep their power.

    So this has a classifier in its place, fitted at many powers to the rooms that the sound gave.
    """
    study = Study(frames, plan)
    if not has_moves(study):
        return Model.untrained(plan)
    guess = self_taught(study, progress)
    model = Model.of_site(plan, replace(as_site(study, guess), sound=None, powers={}))
    enough = len(study.frames) >= FEWEST_FRAMES
    network = fit_network("unlabelled", study.frames, guess.states, plan, rng) if enough else None
    return replace(model, networks=(network,), blend=BLEND) if network else model
