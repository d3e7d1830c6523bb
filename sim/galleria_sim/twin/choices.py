"""Where a visitor goes next: as others did in the same situation, backing off where they are few.

At each level, P(next) = (times chosen + κ P_coarser(next)) / (times met + κ). Below the coarsest level
lies a rule of thumb, which is all that a museum with no history has.
"""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_sim.twin.key_index import KeyIndex
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import Ways, draw_column

# The first wins a tie, as when every situation was met only once.
_STRENGTHS = (2.0, 0.25, 0.5, 1.0, 4.0, 8.0, 16.0, 32.0, 64.0, 256.0)
_SEEN_APPEAL = 0.02
_TURNING_BACK_APPEAL = 0.1
_UNLIKELY = 1e-3


@dataclass(frozen=True, eq=False)
class RuleOfThumb:
    """Prefer rooms not yet seen, do not turn back, and leave once nearly everything has been seen.

    With measured visits, `leaving` holds each room's chance of being the last, in place of that guess.
    """

    ways: Ways
    door_weights: Floats
    leaving: Floats | None = None

    def options(self, walkers: Walkers, who: Ints) -> tuple[Ints, Floats]:
        """Next rooms [visitor, option], OUT last, and their weights."""
        room = walkers.room[who]
        doors = self.ways.doors[room]
        weights = self.door_weights[room] * np.where(walkers.spent[who[:, None], doors] > 0, _SEEN_APPEAL, 1)
        weights *= np.where(doors == walkers.previous[who, None], _TURNING_BACK_APPEAL, 1)
        share_seen = walkers.rooms_seen[who] / len(self.door_weights)
        leaving = self.ways.is_exit[room] * 0.2 * share_seen**40
        if self.leaving is not None:
            leaving = weights.sum(axis=1) * self.leaving[room] / (1 - self.leaving[room])
        leaving = np.where(weights.any(axis=1), leaving, 1.0)
        return np.column_stack([doors, np.full(len(who), OUT)]), np.column_stack([weights, leaving])

    def chance(self, walkers: Walkers, who: Ints, target: Ints) -> Floats:
        options, weights = self.options(walkers, who)
        chance: Floats = (weights * (options == target[:, None])).sum(axis=1) / weights.sum(axis=1)
        return np.maximum(chance, _UNLIKELY)

    def draw(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> Ints:
        options, weights = self.options(walkers, who)
        return options[np.arange(len(who)), draw_column(weights, rng)]


@dataclass(frozen=True, eq=False)
class _Level:
    """The choices made in situation i are chosen[first[i]:][:met[i]]."""

    keys: KeyIndex
    first: Ints
    met: Ints
    chosen: Ints
    strength: float


@dataclass(frozen=True, eq=False)
class Choices:
    levels: tuple[_Level, ...]
    rule: RuleOfThumb

    def draw(self, keys: list[Ints], walkers: Walkers, who: Ints, rng: np.random.Generator) -> Ints:
        target = np.empty(len(who), dtype=np.intp)
        undecided = np.arange(len(who))
        for level, key in reversed(list(zip(self.levels, keys, strict=False))):
            situation = level.keys.find(key[undecided])
            met = np.where(situation < 0, 0, level.met[situation])
            pick = (rng.random(len(undecided)) * (met + level.strength)).astype(np.intp)
            decided = pick < met
            target[undecided[decided]] = level.chosen[(level.first[situation] + pick)[decided]]
            undecided = undecided[~decided]
        target[undecided] = self.rule.draw(walkers, who[undecided], rng)
        return target


def fit_choices(keys: Ints, target: Ints, by_rule: Floats, rule: RuleOfThumb) -> Choices:
    """From keys[level, choice]. Each level's κ best predicts every choice from all the others."""
    levels = []
    chance = by_rule
    for key in keys if len(target) else ():
        known, situation, met = np.unique(key, return_inverse=True, return_counts=True)
        pairs = situation * (target.max() + 2) + target + 1
        _, pair, agreeing = np.unique(pairs, return_inverse=True, return_counts=True)
        alike, others = agreeing[pair] - 1, met[situation] - 1
        left_out = {kappa: (alike + kappa * chance) / (others + kappa) for kappa in _STRENGTHS}
        strength = max(left_out, key=lambda kappa: round(float(np.log(left_out[kappa]).sum()), 6))
        chance = left_out[strength]
        chosen = target[np.argsort(situation, kind="stable")]
        levels.append(_Level(KeyIndex(known), np.cumsum(met) - met, met, chosen, strength))
    return Choices(tuple(levels), rule)
