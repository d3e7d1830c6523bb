"""Cross-validation: chooses how to blend the classifiers, and scores every method on held-out labels."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress
from galleria_analytics.rooms import paper
from galleria_analytics.rooms.fitting import UNKNOWN
from galleria_analytics.rooms.folds import FOLDS, assign_folds
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.labelled import KINDS, with_labels
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.pupil import Pupil
from galleria_analytics.rooms.showing import shown_in_turn
from galleria_floorplans import Plan

RELATIVE_BLENDS = (
    *({"plan": 0.1, "relative": weight} for weight in (0.4, 0.6, 0.9)),
    {"plan": 0.1, "unlabelled": 0.15, "relative": 0.3},
    {"plan": 0.2, "unlabelled": 0.25, "relative": 0.2},
)
ABSOLUTE_BLENDS = (
    *({"plan": 0.1, "relative": weight / 2, "absolute": weight} for weight in (0.35, 0.6)),
    {"plan": 0.1, "site": 1.0},
    {"plan": 0.1, "site": 0.5, "relative": 0.3},
)
BLENDS = ((0.0, RELATIVE_BLENDS), (0.01, ABSOLUTE_BLENDS))
"""Each family with the gain in accuracy that it must show over the last. Absolute levels break when beacons
change, so they have to earn their place."""
FAULTLESS = 0.995
"""When the plan alone is this good on the labels, they can only teach it the quirks of one day."""
CREDIBLE, SUSPICION = 0.85, 0.6
"""Labels that cannot even predict one another may be wrong, so the further short they fall, the more they
must gain."""
ABOVE_CHANCE = 0.15
"""Unless they agree with what the signals alone say by this much of Cohen's κ: then it is the site that is
hard, and not the labels that are wrong."""
EFFORT = 0.6


class Validation:
    """Holds, for every frame, the opinions of classifiers that never saw its fold."""

    def __init__(
        self,
        pupil: Pupil,
        frames: Frames,
        states: Ints,
        plan: Plan,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self._frames, self._states = frames, states
        folds, self.unit = assign_folds(frames, states, plan.bin_seconds)
        self._unlabelled, self._taught = Locator(plan, pupil.unlabelled), Locator(plan, pupil.taught(states))
        self._opinions: dict[str, Floats] = {}
        self.mlp = paper.by_argmax(frames, plan)
        for fold in range(FOLDS):
            held, taught = folds == fold, np.where(folds == fold, UNKNOWN, states)
            if held.any():
                model = with_labels(pupil.taught(taught), frames, taught, plan, rng, effort=EFFORT)
                self._note(
                    Locator(plan, replace(model, blend=dict.fromkeys((*KINDS, "site"), 1.0))),
                    np.flatnonzero(held),
                )
                if network := paper.fit_mlp(frames, taught, plan, rng):
                    self.mlp[held] = paper.by_mlp(frames, plan, network)[held]
            progress((fold + 1) / FOLDS)

    def decide(self, blend: dict[str, float] | None, causal: bool = False) -> Ints:
        """The state in each frame under a blend, or with None by the base model."""
        if blend is None:
            locator, evidence = self._unlabelled, self._unlabelled.evidence(self._frames)
        else:
            locator = self._taught
            evidence = np.asarray(sum(weight * self._opinions[kind] for kind, weight in blend.items()))
        beliefs = locator.beliefs(evidence, self._frames)
        if causal:
            return shown_in_turn(beliefs.filtered, self._frames.beacon)
        return np.asarray(beliefs.smoothed.argmax(axis=1))

    def best_blend(self) -> dict[str, float] | None:
        """None if the labels do not improve on the base model."""
        best, bar = None, self._accuracy(None, causal=False)
        if bar >= FAULTLESS:
            return None
        best_merit, suspicion = self._merit(None), 0.0 if self._agreement() >= ABOVE_CHANCE else SUSPICION
        for margin, family in BLENDS:
            usable = [blend for blend in family if blend.keys() <= self._opinions.keys()]
            merit, blend = max(((self._merit(blend), blend) for blend in usable), key=lambda pair: pair[0])
            accuracy = self._accuracy(blend, causal=False)
            if merit > best_merit + margin and accuracy >= bar + suspicion * max(0, CREDIBLE - accuracy):
                best, best_merit = blend, merit
        return best

    def _agreement(self) -> float:
        known = self._states != UNKNOWN
        said, found = self._states[known], self.decide(None)[known]
        size = self._taught.layout.states
        chance = np.bincount(said, minlength=size) @ np.bincount(found, minlength=size) / len(said) ** 2
        return float(((said == found).mean() - chance) / max(1 - chance, 1e-9))

    def _merit(self, blend: dict[str, float] | None) -> float:
        return 0.85 * self._accuracy(blend, causal=False) + 0.15 * self._accuracy(blend, causal=True)

    def _accuracy(self, blend: dict[str, float] | None, causal: bool) -> float:
        return float((self.decide(blend, causal) == self._states)[self._states != UNKNOWN].mean())

    def _note(self, locator: Locator, held: Ints) -> None:
        opinions = locator.opinions(self._frames.take(held))
        for kind in {*opinions, *KINDS}:
            opinion = opinions.get(kind, opinions["plan"])
            table = self._opinions.setdefault(
                kind, np.zeros((len(self._frames), opinion.shape[1]), np.float32)
            )
            table[held] = opinion
