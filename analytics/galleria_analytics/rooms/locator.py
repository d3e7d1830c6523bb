"""A model put to work on a plan: from frames to evidence, and from evidence to states."""

from dataclasses import replace
from itertools import compress

import numpy as np

from galleria_analytics.arrays import Floats, Ints, Progress, no_progress
from galleria_analytics.rooms.decoder import FORGET_SECONDS, Beliefs, Decoder, gaps
from galleria_analytics.rooms.features import classify, log_total
from galleria_analytics.rooms.frames import Frames, positions_in
from galleria_analytics.rooms.layout import NEVER, layout_of
from galleria_analytics.rooms.model import OUT_NAME, Model, Network, receiver_places, state_names
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.sound import Sound
from galleria_floorplans import Plan

CELLS_AT_ONCE = 2_000_000
"""Frames times states in one batch, which bounds the memory."""
DOUBT = -7.0
"""No classifier may rule a room out by more than this log-probability in one bin."""
SITE_DOUBT = -12.0
"""The same for the sound of the site, before it is weighted."""


def site_opinion(sound: Sound, weight: float, frames: Frames, power: Floats) -> Floats:
    scores = sound.evidence(frames, power)
    scores -= scores.max(axis=1, keepdims=True)
    scores.clip(SITE_DOUBT, out=scores)
    scores *= weight
    return scores


class Locator:
    def __init__(self, plan: Plan, model: Model | None = None) -> None:
        self.plan = plan
        self.model = model or Model.untrained(plan)
        self.model.check(plan)
        self.layout = layout_of(plan)
        self.decoder = Decoder(self.layout, self.model.stay_seconds)
        self.batch_size = max(1, CELLS_AT_ONCE // max(self.layout.states, 32))
        weights = self.model.blend
        # The labelled networks fall back on the unlabelled one for the rooms that they have not learned.
        self._networks = [
            each
            for each in self.model.networks
            if weights.get(each.kind) or (self.model.uses_labels and each.kind == "unlabelled")
        ]
        self._hears_out = bool(plan.outside) or any(OUT_NAME in each.states for each in self._networks)
        self._discounts = np.array(
            [self.model.discounts.get(name, 0) for name in state_names(plan)], np.float32
        )
        site, places = self.model.site, receiver_places(plan)
        known = site.receivers if site else {}
        self._familiar = np.array([known.get(name) == places[name] for name in plan.receivers], dtype=bool)
        self._gains = np.zeros(len(plan.receivers), np.float32)
        self._sound = None
        if site and self._familiar.any():
            self._gains[self._familiar] = [site.gains[name] for name in compress(places, self._familiar)]
            order = positions_in(site.states, state_names(plan)), positions_in(list(known), plan.receivers)
            self._sound = site.sound.take(*order) if site.sound else None

    def opinions(self, frames: Frames) -> dict[str, Floats]:
        """Log-likelihoods [frame, state] from the plan, the site's sound and each network, by kind."""
        opinions = {"plan": self.layout.evidence(frames.quieter(self._gains[frames.receiver]))}
        if self.model.site and self._sound:
            opinions["site"] = self._by_sound(self.model.site, self._sound, frames)
        for opinion in opinions.values():
            if not self._hears_out:
                opinion[:, -1] = NEVER
            if self._networks:
                opinion -= log_total(opinion)
        for network in self._networks:
            fallback = opinions["plan"]
            if network.kind != "unlabelled":
                fallback = opinions.get("unlabelled", fallback) - self._discounts
            opinions[network.kind] = self._opinion(network, frames, fallback)
        return opinions

    def evidence(self, frames: Frames) -> Floats:
        opinions = self.opinions(frames)
        if len(opinions) == 1:
            return opinions["plan"]
        total = opinions.pop("plan")
        total *= self.model.blend.get("plan", 0.0)
        for kind, opinion in opinions.items():
            opinion *= self.model.blend.get(kind, 0.0)
            total += opinion
        return total

    def locate(self, frames: Frames, progress: Progress = no_progress) -> Ints:
        """The likeliest state in each frame."""
        states = np.empty(len(frames), dtype=np.intp)
        for rows in frames.batches(self.batch_size):
            batch = frames.take(rows)
            states[rows] = self.beliefs(self.evidence(batch), batch).smoothed.argmax(axis=1)
            progress((rows[-1] + 1) / len(frames))
        return states

    def beliefs(self, evidence: Floats, frames: Frames) -> Beliefs:
        gap = gaps(frames.beacon, frames.bin, self.plan.bin_seconds)
        # Nothing carries over so long a silence, and many short histories decode faster than a few long ones.
        return self.decoder.decode(evidence, np.cumsum(gap > 3 * FORGET_SECONDS, dtype=np.intp), gap)

    def _by_sound(self, site: Site, sound: Sound, frames: Frames) -> Floats:
        """A receiver that is new, or has moved since, is left to the plan's opinion."""
        beacons, which = np.unique(frames.beacon, return_inverse=True)
        power = np.array([site.powers.get(frames.names[each], np.nan) for each in beacons.tolist()])[which]
        if not self._familiar.all():
            frames = frames.keep_readings(self._familiar[frames.receiver])
            frames = replace(frames, outages=frames.outages | ~self._familiar)
        opinion = site_opinion(sound, site.weight, frames, power)
        opinion[np.diff(frames.offsets) == 0] = 0
        return opinion

    def _opinion(self, network: Network, frames: Frames, fallback: Floats) -> Floats:
        """A network shares out the probability of the states it has learned; the rest keep `fallback`'s."""
        scores, readable = classify(network, frames, self.plan)
        known = positions_in(state_names(self.plan), network.states)
        opinion = fallback.copy()
        opinion[:, known] = scores + log_total(fallback[:, known])
        opinion[~readable] = fallback[~readable]
        return np.asarray((opinion - log_total(opinion)).clip(DOUBT))
