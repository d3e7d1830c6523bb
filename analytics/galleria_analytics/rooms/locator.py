"""A model put to work on a plan: from frames to evidence, and from evidence to states."""

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.decoder import FORGET_SECONDS, Decoder, gaps
from galleria_analytics.rooms.doubts import second_choice
from galleria_analytics.rooms.features import classify, log_total
from galleria_analytics.rooms.frames import Frames, positions_in
from galleria_analytics.rooms.layout import layout_of
from galleria_analytics.rooms.model import OUT_NAME, Model, Network, state_names
from galleria_analytics.visits import Doubt
from galleria_floorplans import Plan

CELLS_AT_ONCE = 2_000_000
"""Frames times states in one batch, which bounds the memory."""
DOUBT = -7.0
"""No classifier may rule a room out by more than this log-probability in one bin."""
NEVER = -10_000.0


class Locator:
    def __init__(self, plan: Plan, model: Model | None = None) -> None:
        self.plan = plan
        self.model = model or Model.untrained(plan)
        self.model.check(plan)
        self.layout = layout_of(plan)
        self.decoder = Decoder(self.layout, self.model.stay_seconds)
        self.batch_size = max(1, CELLS_AT_ONCE // max(self.layout.states, 32))
        weights = self.model.blend
        labelled = any(weights.get(kind) for kind in ("relative", "absolute"))
        # The labelled networks fall back on the unlabelled one for the rooms that they have not learned.
        self._networks = [
            each
            for each in self.model.networks
            if weights.get(each.kind) or (labelled and each.kind == "unlabelled")
        ]
        self._hears_out = bool(plan.outside) or any(OUT_NAME in each.states for each in self._networks)
        self._discounts = np.array(
            [self.model.discounts.get(name, 0) for name in state_names(plan)], np.float32
        )

    def opinions(self, frames: Frames) -> dict[str, Floats]:
        """Log-likelihoods [frame, state] from the plan and from each network, by kind."""
        by_plan = self.layout.evidence(frames)
        if not self._hears_out:
            by_plan[:, -1] = NEVER
        opinions = {"plan": by_plan}
        if not self._networks:
            return opinions
        by_plan -= log_total(by_plan)
        for network in self._networks:
            fallback = by_plan
            if network.kind != "unlabelled":
                fallback = opinions.get("unlabelled", by_plan) - self._discounts
            opinions[network.kind] = self._opinion(network, frames, fallback)
        return opinions

    def evidence(self, frames: Frames) -> Floats:
        opinions = self.opinions(frames)
        if len(opinions) == 1:
            return opinions["plan"]
        total = np.zeros_like(opinions["plan"])
        for kind, opinion in opinions.items():
            total += self.model.blend.get(kind, 0.0) * opinion
        return total

    def locate(self, frames: Frames, causal: bool = False, progress: Progress = no_progress) -> Ints:
        """The likeliest state in each frame; if `causal`, given nothing later than the frame."""
        states = np.empty(len(frames), dtype=np.intp)
        for rows in frames.batches(self.batch_size):
            batch = frames.take(rows)
            states[rows] = self.decide(self.evidence(batch), batch, causal)
            progress((rows[-1] + 1) / len(frames))
        return states

    def locate_live(self, frames: Frames, progress: Progress = no_progress) -> tuple[Ints, Doubt]:
        """As `locate` when `causal`, with the second choice in each frame."""
        states, other = np.empty((2, len(frames)), dtype=np.intp)
        chance = np.empty(len(frames))
        for rows in frames.batches(self.batch_size):
            batch = frames.take(rows)
            beliefs = self._beliefs(self.evidence(batch), batch, causal=True)
            second = second_choice(beliefs)
            states[rows], other[rows], chance[rows] = beliefs.argmax(axis=1), second.room, second.chance
            progress((rows[-1] + 1) / len(frames))
        return states, Doubt(other, chance)

    def decide(self, evidence: Floats, frames: Frames, causal: bool = False) -> Ints:
        return np.asarray(self._beliefs(evidence, frames, causal).argmax(axis=1))

    def _beliefs(self, evidence: Floats, frames: Frames, causal: bool) -> Floats:
        gap = gaps(frames.beacon, frames.bin, self.plan.bin_seconds)
        # Nothing carries over so long a silence, and many short histories decode faster than a few long ones.
        history = np.cumsum(gap > 3 * FORGET_SECONDS, dtype=np.intp)
        return self.decoder.decode(evidence, history, gap, smooth=not causal).smoothed

    def _opinion(self, network: Network, frames: Frames, fallback: Floats) -> Floats:
        """A network shares out the probability of the states it has learned; the rest keep `fallback`'s."""
        scores, readable = classify(network, frames, self.plan)
        known = positions_in(state_names(self.plan), network.states)
        opinion = fallback.copy()
        opinion[:, known] = scores + log_total(fallback[:, known])
        opinion[~readable] = fallback[~readable]
        return np.asarray((opinion - log_total(opinion)).clip(DOUBT))
