"""Learning with no labels."""

from dataclasses import replace

import numpy as np

from galleria_analytics.rooms.fitting import fit_network
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_floorplans import Plan

FEWEST_FRAMES = 2000
"""With fewer, a classifier only learns the plan's guesses by heart."""
BLEND = {"plan": 0.35, "unlabelled": 0.35}


def self_taught(frames: Frames, plan: Plan, rng: np.random.Generator) -> Model:
    """Fits a classifier to the rooms decoded from the plan alone. One round: more feed on their mistakes."""
    untrained = Model.untrained(plan)
    if len(frames) < FEWEST_FRAMES:
        return untrained
    network = fit_network("unlabelled", frames, Locator(plan).locate(frames), plan, rng)
    return replace(untrained, networks=(network,), blend=BLEND) if network else untrained
