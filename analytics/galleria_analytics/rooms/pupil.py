"""A site as a model that lasts: one that is saved, and used on other days with other beacons."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Ints
from galleria_analytics.rooms.fitting import UNKNOWN, fit_network
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.learning import Guess, as_site, has_moves, next_round, self_taught
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.study import Study, sample_rows
from galleria_floorplans import Plan

FEWEST_FRAMES = 1000
"""With fewer, a classifier only learns the guesses by heart."""
BLEND = {"plan": 0.15, "unlabelled": 0.5}
LABELLED_ROUNDS = 3


class Pupil:
    """Learns from a recording alone, and then again from labels for any of its frames `rows`.

    The sound of the rooms holds only while beacons keep their power. So the `unlabelled` model has a
    classifier in its place, fitted to the rooms that the sound gave, at many powers.
    """

    def __init__(self, frames: Frames, rows: Ints, plan: Plan, rng: np.random.Generator) -> None:
        sample = np.union1d(rows[sample_rows(frames.take(rows), plan)], sample_rows(frames, plan))
        study = self._study = Study(frames, plan, sample)
        self._sampled = np.isin(rows, sample)
        self._places = np.searchsorted(sample, rows[self._sampled])
        self._guess = self_taught(study)
        self.unlabelled = Model.untrained(plan)
        if has_moves(study):
            self.unlabelled = self._model(replace(self._guess, sound=None))
            enough = len(sample) >= FEWEST_FRAMES
            if enough and (network := fit_network("unlabelled", study.frames, self._guess.states, plan, rng)):
                self.unlabelled = replace(self.unlabelled, networks=(network,), blend=BLEND)

    def taught(self, states: Ints) -> Model:
        """With the sound of the rooms as the labels have it. Its blend is left to the caller."""
        labels = np.full(len(self._study.frames), UNKNOWN)
        labels[self._places] = states[self._sampled]
        # The first round has the labels alone, so that no wrong guess can outvote them.
        guess = replace(self._guess, beliefs=np.zeros_like(self._guess.beliefs))
        for _ in range(LABELLED_ROUNDS):
            guess = next_round(self._study, guess, labels)
        return replace(self._model(guess), networks=self.unlabelled.networks)

    def _model(self, guess: Guess) -> Model:
        """Without the beacons' powers, which change with their batteries."""
        return Model.of_site(self._study.plan, replace(as_site(self._study, guess), powers={}))
