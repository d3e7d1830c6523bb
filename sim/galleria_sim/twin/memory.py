"""Our twin: visitors who remember where they have been, each at a pace of their own.

The normal score of every stay is √c × pace + √(1 - c) × noise, so a slow visitor is slow everywhere while
each room keeps its measured distribution. c is the correlation between two stays of one visit.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.stats.weibull import Weibull
from galleria_sim.twin.assumptions import Assumptions
from galleria_sim.twin.choices import Choices, RuleOfThumb, fit_choices
from galleria_sim.twin.dwell import Dwell, fit_dwell
from galleria_sim.twin.history import History
from galleria_sim.twin.situations import Situations
from galleria_sim.twin.walkers import Walkers
from galleria_sim.twin.ways import Ways

MAX_CORRELATION = 0.7
_ASSUMED_CORRELATION = 0.2
_GLIMPSE_SHARE = 0.3
_RETURN_SECONDS = 50.0
_OFF_THE_TABLE = 3.0
_ENOUGH_VISITS = 30
_FEWEST_LEAVERS = 10


@dataclass(frozen=True, eq=False)
class Memory:
    situations: Situations
    choices: Choices
    dwell: Dwell
    correlation: float
    patience: Weibull

    def recall(self, history: History, walkers: Walkers) -> None:
        """Also sets `pace` to its expectation, given the stays that are over."""
        total, stays = np.zeros((2, len(walkers)))
        for who, rows in history.replay(walkers):
            table_rows = self.dwell.rows(self.situations.for_dwell(walkers, who))
            score = np.clip(
                self.dwell.score(table_rows, history.seconds[rows]), -_OFF_THE_TABLE, _OFF_THE_TABLE
            )
            total[who] += score * history.chosen[rows]
            stays[who] += history.chosen[rows]
        evidence = 1 - self.correlation + stays * self.correlation
        walkers.pace[:] = np.sqrt(self.correlation) * total / evidence
        walkers.pace_doubt[:] = np.sqrt((1 - self.correlation) / evidence)

    def set_off(self, walkers: Walkers, rng: np.random.Generator) -> None:
        walkers.pace += walkers.pace_doubt * rng.standard_normal(len(walkers))

    def next_stay(self, walkers: Walkers, who: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
        rows = self.dwell.rows(self.situations.for_dwell(walkers, who))
        centre, noise = np.sqrt(self.correlation) * walkers.pace[who], np.sqrt(1 - self.correlation)
        seconds = self.dwell.seconds(rows, centre + noise * rng.standard_normal(len(who)))
        waited = walkers.waited[who]
        if (short := seconds < waited).any():
            seconds[short] = self._longer_than(waited[short], rows[short], centre[short], rng)
        keys = self.situations.for_choice(walkers, who, seconds) if self.choices.levels else []
        return seconds, self.choices.draw(keys, walkers, who, rng)

    def _longer_than(self, waited: Floats, rows: Ints, centre: Floats, rng: np.random.Generator) -> Floats:
        reached, noise = self.dwell.score(rows, waited), np.sqrt(1 - self.correlation)
        score = centre - noise * ndtri((1 - rng.random(len(rows))) * ndtr((centre - reached) / noise))
        # One who has outstayed nearly everybody measured is taken to stay a third as long again.
        outstaying = waited * (1 + rng.exponential(1 / 3, len(rows)))
        return np.where(reached > _OFF_THE_TABLE, outstaying, self.dwell.seconds(rows, score))


def fit_memory(history: History, ways: Ways, assumed: Assumptions) -> Memory:
    count = len(assumed.permanence)
    situations = Situations(ways, _GLIMPSE_SHARE * _mean_permanence(history, assumed))
    rule = _rule_of_thumb(history, ways, assumed)
    walkers, nobody = Walkers.entering(history.entries, count), np.zeros(0, np.intp)
    stays = len(history.room)
    dwell_keys = np.zeros((len(situations.for_dwell(walkers, nobody)), stays), np.int64)
    choice_keys = np.zeros((len(situations.for_choice(walkers, nobody, np.zeros(0))), stays), np.int64)
    by_rule = np.zeros(stays)
    for who, rows in history.replay(walkers):
        dwell_keys[:, rows] = situations.for_dwell(walkers, who)
        choice_keys[:, rows] = situations.for_choice(walkers, who, history.seconds[rows])
        by_rule[rows] = rule.chance(walkers, who, history.target[rows])
    chosen = history.chosen
    dwell = fit_dwell(dwell_keys, history.seconds, chosen, *_assumed_stays(assumed))
    return Memory(
        situations,
        fit_choices(choice_keys[:, chosen], history.target[chosen], by_rule[chosen], rule),
        dwell,
        _correlation(history, dwell.score(dwell.rows(list(dwell_keys)), history.seconds)),
        _patience(history, assumed),
    )


def _rule_of_thumb(history: History, ways: Ways, assumed: Assumptions) -> RuleOfThumb:
    """Where visitors see only part of the site, it takes from them which rooms draw, and how soon they go."""
    weights, count = assumed.door_weights(ways), len(ways.doors)
    visit = np.repeat(np.arange(len(history.entries)), np.diff(history.offsets))
    room, left = history.room[history.chosen], history.target[history.chosen] == OUT
    seen = len(np.unique(visit * count + history.room)) / max(len(history.entries) * count, 1)
    if left.sum() < _FEWEST_LEAVERS or seen > 0.5:
        return RuleOfThumb(ways, weights)
    kind = ways.is_exit.astype(np.intp)
    leaving = np.bincount(kind[room], left, 2) / (np.bincount(kind[room], minlength=2) + 1)
    return RuleOfThumb(ways, weights * (np.bincount(room, minlength=count) + 0.5)[ways.doors], leaving[kind])


def _assumed_stays(assumed: Assumptions) -> tuple[Floats, Floats]:
    """Weibull shapes and means for each room when unseen, glimpsed and seen."""
    shapes = [(weibull.k, 1.3, 1.3) for weibull in assumed.permanence]
    means = [
        (0.9 * weibull.mean, 0.3 * weibull.mean, min(_RETURN_SECONDS, 0.3 * weibull.mean))
        for weibull in assumed.permanence
    ]
    return np.ravel(shapes), np.ravel(means)


def _mean_permanence(history: History, assumed: Assumptions) -> Floats:
    count = len(assumed.permanence)
    visit = np.repeat(np.arange(len(history.entries)), np.diff(history.offsets))
    visitors = np.bincount(np.unique(visit * count + history.room) % count, minlength=count)
    total = np.bincount(history.room, history.seconds, count) + [
        weibull.mean for weibull in assumed.permanence
    ]
    mean: Floats = total / (visitors + 1)
    return mean


def _correlation(history: History, score: Floats) -> float:
    """The mean product of the scores of two stays of one visit, drawn to the assumed value if few."""
    visit = np.repeat(np.arange(len(history.entries)), np.diff(history.offsets))[history.chosen]
    score, stays = score[history.chosen], np.bincount(visit)
    products = (np.bincount(visit, score) ** 2).sum() - (score**2).sum()
    estimate = (products + 200 * _ASSUMED_CORRELATION) / ((stays * (stays - 1)).sum() + 200)
    return float(np.clip(estimate, 0, MAX_CORRELATION))


def _patience(history: History, assumed: Assumptions) -> Weibull:
    """With enough visits measured this is only a backstop; with none it is what ends a long wander."""
    guess = Weibull(assumed.uncut_visit.k + 1, 1.4 * assumed.uncut_visit.lambda_seconds)
    if not len(history.room):
        return guess
    backstop = 1.5 * float(np.add.reduceat(history.seconds, history.offsets[:-1]).max())
    enough = history.chosen[history.offsets[1:] - 1].sum() >= _ENOUGH_VISITS
    return Weibull(8.0, backstop if enough else max(backstop, guess.lambda_seconds))
