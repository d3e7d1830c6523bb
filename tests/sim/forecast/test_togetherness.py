import numpy as np
import pytest

from galleria_analytics.visits import Visits
from galleria_sim.forecast.togetherness import togetherness, widened


@pytest.mark.parametrize("group", [1, 4])
def test_it_is_about_the_size_of_the_groups_that_walk_together(group):
    rng = np.random.default_rng(0)
    entered, length = rng.uniform(0, 3e6, 4000), rng.uniform(600, 3000, 4000)
    stays = [(f"{n} {m}", 0, entered[n], entered[n] + length[n]) for n in range(4000) for m in range(group)]
    assert togetherness(Visits.from_stays(stays)) == pytest.approx(group, rel=0.15)


def test_widening_keeps_the_mean_and_never_goes_below_nobody():
    counts = np.random.default_rng(0).poisson([0, 0.5, 100], (500, 3)).astype(float)
    wider = widened(counts, 4)
    assert wider.min() == 0
    assert wider.mean(axis=0) == pytest.approx(counts.mean(axis=0))
    assert wider[:, 2].var() == pytest.approx(4 * counts[:, 2].var())
