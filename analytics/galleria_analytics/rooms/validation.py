"""Cross-validation: chooses how to blend the classifiers, and scores every method on held-out labels."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress
from galleria_analytics.rooms import paper
from galleria_analytics.rooms.fitting import UNKNOWN
from galleria_analytics.rooms.folds import FOLDS, assign_folds
from galleria_analytics.rooms.frames import Frames, changes
from galleria_analytics.rooms.labelled import KINDS, with_labels
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.showing import shown_in_turn
from galleria_floorplans import Plan

RELATIVE_BLENDS = (
    *({"plan": 0.1, "relative": weight} for weight in (0.45, 0.6, 0.9)),
    {"plan": 0.1, "unlabelled": 0.15, "relative": 0.35},
    {"plan": 0.1, "unlabelled": 0.25, "relative": 0.25},
)
ABSOLUTE_BLENDS = tuple({"plan": 0.1, "relative": weight / 2, "absolute": weight} for weight in (0.35, 0.6))
BLENDS = ((0.0, RELATIVE_BLENDS), (0.015, ABSOLUTE_BLENDS))
"""Each family with the gain in accuracy that it must show over the last. Absolute levels break when beacons
change, so they have to earn their place."""
FLATTERY = 0.01
"""The base model is scored on frames that it learned from, which flatters it by about this much."""
FAULTLESS = 0.995
"""When the plan alone is this good on the labels, they can only teach it the quirks of one day."""
CREDIBLE, SUSPICION = 0.85, 0.6
"""Labels that cannot even predict one another may be wrong, so the further short they fall, the more they
must gain."""
ABOVE_CHANCE = 0.15
"""Unless they agree with what the signals alone say by this much of Cohen's κ: then the site is hard, and the
labels are not wrong."""
STEADY_CHANGES, FLICKER_COST = 1.4, 0.02
"""Each further change of room shown live for a true one costs a blend this much accuracy."""
EFFORT = 0.6


class Validation:
    """Holds, for every frame, the opinions of classifiers that never saw its fold."""

    def __init__(
        self,
        base: Model,
        frames: Frames,
        states: Ints,
        plan: Plan,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self._frames, self._states = frames, states
        folds, self.unit = assign_folds(frames, states, plan.bin_seconds)
        self._locator = Locator(plan, base)
        self._opinions: dict[str, Floats] = {}
        self.mlp = paper.by_argmax(frames, plan)
        for fold in range(FOLDS):
            held, taught = folds == fold, np.where(folds == fold, UNKNOWN, states)
            if held.any():
                model = with_labels(base, frames, taught, plan, rng, effort=EFFORT)
                self._note(
                    Locator(plan, replace(model, blend=dict.fromkeys(KINDS, 1.0))), np.flatnonzero(held)
                )
                if network := paper.fit_mlp(frames, taught, plan, rng):
                    self.mlp[held] = paper.by_mlp(frames, plan, network)[held]
            progress((fold + 1) / FOLDS)

    def decide(self, blend: dict[str, float] | None, causal: bool = False) -> Ints:
        """The state in each frame under a blend, or with None by the base model."""
        if blend is None:
            evidence = self._locator.evidence(self._frames)
        else:
            evidence = np.asarray(sum(weight * self._opinions[kind] for kind, weight in blend.items()))
        beliefs = self._locator.beliefs(evidence, self._frames)
        if causal:
            return shown_in_turn(beliefs.filtered, self._frames.beacon)
        return np.asarray(beliefs.smoothed.argmax(axis=1))

    def best_blend(self) -> dict[str, float] | None:
        """None if the labels do not improve on the base model."""
        best, bar = None, self._accuracy(self.decide(None))
        if bar >= FAULTLESS:
            return None
        best_merit, bar = self._merit(None) - FLATTERY, bar - FLATTERY
        suspicion = 0.0 if self._agreement() >= ABOVE_CHANCE else SUSPICION
        for margin, family in BLENDS:
            usable = [blend for blend in family if blend.keys() <= self._opinions.keys()]
            merit, blend = max(((self._merit(blend), blend) for blend in usable), key=lambda pair: pair[0])
            accuracy = self._accuracy(self.decide(blend))
            if merit > best_merit + margin and accuracy >= bar + suspicion * max(0, CREDIBLE - accuracy):
                best, best_merit = blend, merit
        return best

    def _agreement(self) -> float:
        known, size = self._states != UNKNOWN, self._locator.layout.states
        said, found = self._states[known], self.decide(None)[known]
        chance = np.bincount(said, minlength=size) @ np.bincount(found, minlength=size) / len(said) ** 2
        return float(((said == found).mean() - chance) / max(1 - chance, 1e-9))

    def _merit(self, blend: dict[str, float] | None) -> float:
        known, live = self._states != UNKNOWN, self.decide(blend, causal=True)
        shown, true = (changes(states[known]).sum() for states in (live, self._states))
        flicker = FLICKER_COST * max(0.0, float(shown / true) - STEADY_CHANGES)
        return 0.85 * self._accuracy(self.decide(blend)) + 0.15 * self._accuracy(live) - flicker

    def _accuracy(self, states: Ints) -> float:
        return float((states == self._states)[self._states != UNKNOWN].mean())

    def _note(self, locator: Locator, held: Ints) -> None:
        opinions = locator.opinions(self._frames.take(held))
        for kind in {*opinions, *KINDS}:
            opinion = opinions.get(kind, opinions["plan"])
            table = self._opinions.setdefault(
                kind, np.zeros((len(self._frames), opinion.shape[1]), np.float32)
            )
            table[held] = opinion
