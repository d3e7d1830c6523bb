"""How days vary: measured back from days drawn with a known variation."""

import numpy as np
import pytest

from galleria_sim.advice.cautions import about_the_gain
from galleria_sim.advice.crowding import ticket_cumulants
from galleria_sim.advice.variation import STEADY, Variation, measure_variation


def drawn(variation, days, expected):
    rng = np.random.default_rng(0)
    return rng.poisson(variation.draw_bunches(np.outer(variation.draw_days(days, rng), expected), rng))


@pytest.mark.parametrize("known", [STEADY, Variation(0.1, 0), Variation(0, 4), Variation(0.2, 6)])
def test_a_known_variation_is_measured_back(known):
    found = measure_variation(drawn(known, 4000, np.linspace(3, 12, 32)).astype(float), 3, 1)
    assert found.days == pytest.approx(known.days, abs=0.015)
    assert found.bunches == pytest.approx(known.bunches, abs=0.3)


def test_one_day_shows_no_variation():
    assert measure_variation(np.array([[0.0, 40, 2, 9]]), 1, 1) == STEADY


def test_the_cumulants_are_those_of_drawn_days():
    variation, presence = Variation(0.1, 5), 0.6
    inside = np.random.default_rng(1).binomial(drawn(variation, 100_000, [20])[:, 0], presence)
    expected = variation.widen(20 * ticket_cumulants(np.array([[presence]]), [1], True, variation.bunches))
    moments = [inside.mean(), inside.var(), ((inside - inside.mean()) ** 3).mean()]
    assert expected.ravel() == pytest.approx(moments, rel=0.05)


def test_a_saving_of_nothing_is_called_so():
    assert "saves no minutes" in about_the_gain({"within_noise": True, "low": -0.2, "high": 0.1})[0]
