import numpy as np
import pytest
from lifelines import KaplanMeierFitter
from scipy.stats import norm

from galleria_sim.twin.dwell import fit_dwell


@pytest.fixture(scope="module")
def stays():
    rng = np.random.default_rng(0)
    whole, limit = rng.lognormal(5.5, 0.7, 3000), rng.uniform(100, 1500, 3000)
    seconds, ended = np.minimum(whole, limit), whole <= limit
    return (
        seconds,
        ended,
        fit_dwell(np.zeros((1, 3000), int), seconds, ended, np.full(3, 2.0), np.full(3, 60.0)),
    )


def test_censored_stays_give_the_kaplan_meier_curve(stays):
    seconds, ended, dwell = stays
    shares = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    curve = KaplanMeierFitter().fit(seconds, ended)
    expected = [curve.timeline[np.argmax(curve.cumulative_density_.to_numpy() >= share)] for share in shares]
    assert dwell.seconds(np.zeros(5, int), norm.ppf(shares)) == pytest.approx(expected, rel=0.02)


def test_score_undoes_seconds(stays):
    dwell, rows, scores = stays[2], np.zeros(9, int), np.linspace(-2.5, 2.5, 9)
    assert dwell.score(rows, dwell.seconds(rows, scores)) == pytest.approx(scores, abs=1e-6)
