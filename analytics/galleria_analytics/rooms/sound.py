"""How each room sounds: how often and how loudly each receiver hears a beacon that is in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.rooms.frames import Frames

SHADOW_DB = 3.0
"""A body or a pocket weakens a beacon for all receivers at once, by about this much from bin to bin."""
UNKNOWN_POWER_DB = 8.0
"""How far off the power of a beacon that was never heard before may be."""
USUAL_SPREAD_DB, LEAST_SPREAD_DB = 6.0, 2.0
CENTRE_DBM = -75.0
"""Levels are summed about this, which keeps their squares exact in single precision."""


@dataclass(frozen=True, eq=False)
class Sound:
    """[state, receiver]: the chance of being `heard` in a bin, then the mean `level` in dBm and its `spread`.

    Nothing is assumed of walls or floors, so a leak through either is learned like anything else.
    """

    heard: Floats
    level: Floats
    spread: Floats

    def take(self, states: Ints, receivers: Ints) -> "Sound":
        cells = np.ix_(states, receivers)
        return Sound(self.heard[cells], self.level[cells], self.spread[cells])

    def evidence(self, frames: Frames, power: Floats) -> Floats:
        """Log-likelihood [frame, state].

        Each working receiver hears with its own chance, at a normal level. All levels of a frame share one
        normal offset about the beacon's `power` in dB, which is NaN if unknown. The offset is integrated out.
        """
        by_power, offset_terms, precision, silent = self._tables
        loudness = frames.level - CENTRE_DBM - np.nan_to_num(power)[frames.frame]
        ones = np.ones_like(loudness)
        scores: Floats = _by_frame(frames, ones, loudness, loudness**2) @ by_power
        scores += ((~frames.outages).astype(np.float32) @ silent)[frames.outage]

        # In place, since the live tracker of a large museum spends much of its time here.
        pull, firmness = _by_frame(frames, ones, loudness) @ offset_terms, _by_frame(frames, ones) @ precision
        firmness += np.where(np.isnan(power), UNKNOWN_POWER_DB, SHADOW_DB).astype(np.float32)[:, None] ** -2
        pull *= pull
        pull /= firmness
        pull -= np.log(firmness, out=firmness)
        pull *= 0.5
        scores += pull
        return scores

    @cached_property
    def _tables(self) -> tuple[Floats, Floats, Floats, Floats]:
        """[receiver · term, state]: what multiplies each power of a reading, in the likelihood and in the
        pull on the offset; each reading's precision; and the log-chance of hearing nothing."""
        level, precision, silent = self.level - CENTRE_DBM, self.spread**-2, np.log1p(-self.heard)
        constant = np.log(self.heard / self.spread * USUAL_SPREAD_DB) - silent - level**2 * precision / 2

        def table(*terms: Floats) -> Floats:
            return np.ascontiguousarray(np.stack(terms, axis=2).reshape(len(level), -1).T, dtype=np.float32)

        by_power = table(constant, level * precision, -precision / 2)
        return by_power, table(-level * precision, precision), table(precision), table(silent)


def fit_sound(frames: Frames, shares: Floats, gains: Floats, doors: Ints, prior_frames: float) -> Sound:
    """From `shares[frame, state]`: how much each frame counts for each state.

    Every cell starts with `prior_frames` of what is usual on this site for a receiver so many
    `doors[state, receiver]` away, so a room that few have entered still sounds as its place suggests.
    """
    loudness = frames.level - CENTRE_DBM - gains[frames.receiver]
    heard, total, squares = ((_by_frame(frames, loudness**n).T @ shares).T for n in range(3))
    by_outage = sparse.csr_array((np.ones(len(frames), np.float32), (frames.outage, np.arange(len(frames)))))
    listened = np.maximum((by_outage @ shares).T @ ~frames.outages[: by_outage.shape[0]], heard)

    def usual(amount: Floats, count: Floats, guess: float) -> Floats:
        sums, counts = (np.bincount(doors.ravel(), each.ravel()) for each in (amount, count))
        return np.asarray(((sums + guess) / (counts + 1))[doors])

    usual_chance = usual(heard, listened, 0.1)
    chance = (heard + prior_frames * usual_chance) / (listened + prior_frames)
    prior = prior_frames * usual_chance.clip(0.3)
    usual_level = usual(total, heard, float(loudness.min()))
    level = (total + prior * usual_level) / (heard + prior)

    def scatter(about: Floats) -> Floats:
        return np.asarray(squares - 2 * about * total + heard * about**2)

    # About the usual level, not each cell's own: a room that is little known may sound unlike the others.
    usual_variance = usual(scatter(usual_level), heard, USUAL_SPREAD_DB**2)
    variance = (scatter(level) + prior * usual_variance) / (heard + prior)
    return Sound(
        chance.clip(min(0.01, 0.2 / len(gains)), 0.97).astype(np.float32),
        (level + gains + CENTRE_DBM).astype(np.float32),
        np.sqrt(variance.clip(LEAST_SPREAD_DB**2)).astype(np.float32),
    )


def fresh_share(frames: Frames, surprises: Floats) -> float:
    """How much of a frame's evidence is new: (1 - ρ) / (1 + ρ).

    ρ is the correlation from one frame to the next of `surprises`, the dB by which each reading departs
    from its room's level. Someone who stands in an odd corner gives the same odd reading again and again.
    """
    order = np.argsort(frames.receiver, kind="stable")
    frame, surprise = frames.frame[order], surprises[order]
    pairs = (np.diff(frame) == 1) & (np.diff(frames.beacon[frame]) == 0)
    earlier, later = surprise[:-1][pairs], surprise[1:][pairs]
    correlation = np.clip(earlier @ later / (later @ later + 1), 0, 0.8)
    return float((1 - correlation) / (1 + correlation))


def _by_frame(frames: Frames, *terms: Floats) -> sparse.csr_array:
    """[frame, receiver · term], from each term's value for each reading."""
    count = len(terms)
    values = np.stack(terms, axis=1, dtype=np.float32).ravel()
    columns = (frames.receiver[:, None] * count + np.arange(count)).ravel()
    shape = (len(frames), count * frames.outages.shape[1])
    return sparse.csr_array((values, columns, frames.offsets * count), shape)
