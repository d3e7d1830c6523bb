import numpy as np
from hmmlearn.hmm import CategoricalHMM
from hypothesis import given
from hypothesis import strategies as st

from galleria_analytics.rooms import decoder
from galleria_analytics.rooms.decoder import Decoder, gaps
from galleria_analytics.rooms.layout import layout_of
from tests.analytics.rooms.museum import PLAN

LAYOUT = layout_of(PLAN)


def problem(lengths, seed):
    rng = np.random.default_rng(seed)
    emission = rng.dirichlet(np.ones(8), LAYOUT.states)
    symbols, beacon = rng.integers(8, size=sum(lengths)), np.repeat(np.arange(len(lengths)), lengths)
    return emission, symbols, (np.log(emission.T[symbols]), beacon, gaps(beacon, np.arange(len(beacon)), 10))


@given(st.lists(st.integers(1, 30), min_size=1, max_size=5), st.integers(0, 99))
def test_beliefs_are_those_of_hmmlearn(lengths, seed):
    emission, symbols, arguments = problem(lengths, seed)
    keep, jump = np.exp(-10 / 200), decoder.JUMP + 1 - np.exp(-((10 / decoder.FORGET_SECONDS) ** 3))
    moves = keep * np.eye(LAYOUT.states) + (1 - keep) * LAYOUT.moves.toarray()
    reference = CategoricalHMM(LAYOUT.states)
    reference.startprob_, reference.emissionprob_ = LAYOUT.start, emission
    reference.transmat_ = (1 - jump) * moves + jump * LAYOUT.start

    beliefs = Decoder(LAYOUT, 200).decode(*arguments)

    assert np.allclose(beliefs.smoothed, reference.predict_proba(symbols[:, None], lengths), atol=1e-4)
    half = (lengths[0] + 1) // 2
    assert np.allclose(
        beliefs.filtered[half - 1], reference.predict_proba(symbols[:half, None])[-1], atol=1e-4
    )


def test_sparse_moves_give_the_same_beliefs(monkeypatch):
    *_, arguments = problem([20, 3, 11], 0)
    dense = Decoder(LAYOUT, 200).decode(*arguments)
    monkeypatch.setattr(decoder, "DENSE_UP_TO", 0)
    assert np.allclose(Decoder(LAYOUT, 200).decode(*arguments).smoothed, dense.smoothed, atol=1e-6)


@given(st.lists(st.integers(1, 6), min_size=1, max_size=20), st.integers(0, 99), st.sampled_from([0.3, 1, 5]))
def test_the_likeliest_states_follow_from_the_filtered_beliefs_alone(lengths, seed, sharpness):
    *_, (evidence, beacon, _) = problem(lengths, seed)
    bins = np.cumsum(np.random.default_rng(seed).choice([1, 1, 3, 200], len(beacon)))
    model, gap = Decoder(LAYOUT, 200), gaps(beacon, bins, 10)
    beliefs = model.decode(sharpness * evidence, beacon, gap)
    chosen = beliefs.smoothed[np.arange(len(beacon)), model.likeliest(beliefs.filtered, beacon, gap)]
    assert np.allclose(chosen, beliefs.smoothed.max(axis=1), atol=1e-5)
