import numpy as np
import pytest
from scipy.stats import zscore

from galleria_analytics.records import Sightings
from galleria_analytics.rooms import paper, reconstruct
from galleria_analytics.rooms.frames import resample
from galleria_floorplans import GalleriaError
from tests.analytics.rooms.museum import PLAN, START, TOUR, record, routes


def test_argmax_takes_the_highest_mean_of_each_bin():
    heard = [(1, "A", -50), (2, "A", -90), (3, "B", -65), (11, "A", -60), (12, "B", -61)]
    sightings = Sightings.from_rows((START + at, "x", by, rssi) for at, by, rssi in heard)
    visits = reconstruct(sightings, PLAN, method="argmax")
    assert routes(visits) == ["ba"]
    assert (visits.end - START).tolist() == [10, 20]


def test_the_window_is_a_normalised_triangular_convolution():
    frames = resample(record({"x": [("a", 100), (None, 40), ("b", 90), (None, 300), ("c", 50)]})[0], PLAN)
    column = frames.bin - frames.bin[0]
    matrix = np.full((len(PLAN.receivers), column[-1] + 13), -120.0)
    matrix[frames.receiver, column[frames.frame] + 6] = frames.level
    triangle = np.array([1, 2, 3, 4, 5, 6, 7, 6, 5, 4, 3, 2, 1]) / 49
    expected = zscore([np.convolve(row, triangle, "valid")[column] for row in matrix]).T
    assert np.allclose(paper.smoothed(paper.windows(frames, np.arange(len(frames)))), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("probability", "doors", "chosen"),
    [
        ([0.1, 0.4, 0.5], [0, 1, 3], 1),  # through a wall
        ([0.1, 0.4, 0.5], [0, 1, 2], 1),  # two doors are penalised
        ([0.3, 0.36, 0.34], [0, 1, 1], 0),  # no majority: the nearest
        ([0.1, 0.45, 0.45], [0, 3, 4], 0),  # no candidate: stays
    ],
)
def test_the_adjacency_filter(probability, doors, chosen):
    assert paper.adjacency_filter(np.array(probability), np.array(doors), 0) == chosen


@pytest.mark.parametrize(
    ("before", "silence", "after", "filled"),
    [
        ("b", 170, "b", True),
        ("b", 180, "b", False),
        ("e", 590, "e", True),
        ("b", 20, "c", True),
        ("b", 30, "c", False),
    ],
)
def test_both_rules_for_blind_periods(before, silence, after, filled):
    visits = reconstruct(
        record({"x": [(before, 60), (None, silence), (after, 60)]})[0], PLAN, method="argmax"
    )
    assert (visits.end - visits.start).sum() == 120 + silence * filled


def test_a_short_gap_between_rooms_goes_to_either_by_the_seed():
    sightings, _ = record({"x": [("b", 60), (None, 20), ("c", 60)]})
    changes = {reconstruct(sightings, PLAN, method="argmax", seed=seed).end[0] - START for seed in range(12)}
    assert changes == {60, 80}


def test_the_mlp_asks_for_a_model():
    with pytest.raises(GalleriaError, match="--labels"):
        reconstruct(record({"x": TOUR})[0], PLAN, method="mlp")
