import numpy as np
import pytest

from galleria_collector.live.picture import Trend

RISE = list(range(2, 20))


@pytest.mark.parametrize(
    ("every_ten_seconds", "arrow"),
    [
        pytest.param(RISE, 1, id="a slow rise"),
        pytest.param([*RISE, 9], -1, id="a sudden fall that stays above three minutes ago"),
        pytest.param([*RISE[::-1], 12], 1, id="a sudden rise after a slow fall"),
        pytest.param([2] * 18 + [20, 20, 10], 0, id="a rush that is already leaving"),
        pytest.param([8] * 18 + [11, 8, 8], 0, id="a blip"),
        pytest.param([8, 9] * 12, 0, id="one beacon that comes and goes"),
        pytest.param([20] + [5] * 20, 0, id="a fall over three minutes ago"),
    ],
)
def test_the_arrow_follows_the_latest_clear_move(every_ten_seconds, arrow):
    trend = Trend()
    for step, beacons in enumerate(every_ten_seconds):
        arrows = trend.update(10.0 * step, np.array([beacons, 4.0]))
    assert arrows.tolist() == [arrow, 0]
