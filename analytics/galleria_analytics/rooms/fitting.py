"""Fits our classifiers with scikit-learn, on frames roughened so that they stand up to change."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.rooms.features import down_features, reading_features
from galleria_analytics.rooms.frames import Frames, positions_in
from galleria_analytics.rooms.model import Network, state_names
from galleria_floorplans import Plan

UNKNOWN = -1
"""In place of a frame's state: no label covers it."""
HIDDEN_UNITS = 64
DENSE_UP_TO = 400
MOST_CELLS = 20_000_000
"""Sampled frames times receivers, which bounds the memory."""


def fit_network(
    kind: str, frames: Frames, states: Ints, plan: Plan, rng: np.random.Generator, effort: float = 1.0
) -> Network | None:
    """A classifier of the frames whose state is known; None unless they cover two states."""
    known = np.flatnonzero(states != UNKNOWN)
    seen, label, sizes = np.unique(states[known], return_inverse=True, return_counts=True)
    if len(seen) < 2:
        return None
    # Drawing rare rooms more often, but not equally, keeps a few seconds of labels from being over-read.
    chance = sizes[label] ** -0.5
    draws = int(effort * np.clip(3000 * len(seen), 24_000, 100_000))
    draws = min(draws, MOST_CELLS // len(plan.receivers))
    drawn = rng.choice(len(known), draws, p=chance / chance.sum())
    sample = frames.take(known[drawn])
    receivers = tuple(plan.receivers[each] for each in np.unique(sample.receiver))
    sample = _roughen(sample, kind == "absolute", rng)
    readable = np.diff(sample.offsets) > 0
    inputs, target = _inputs(sample, receivers, plan, kind == "absolute")[readable], label[drawn][readable]
    present, counts = np.unique(target, return_counts=True)
    if len(present) < 2:
        return None
    weights = fit_perceptron(
        inputs.toarray() if inputs.shape[1] <= DENSE_UP_TO else inputs, target, rng,
        hidden_layer_sizes=(HIDDEN_UNITS,), alpha=0.03, batch_size=min(400, len(target)),
        learning_rate_init=0.006, max_iter=6,
    )  # fmt: skip
    # The decoder wants likelihoods, so the classes' shares of the sample are taken out again.
    weights[3] = weights[3] - np.log(counts / counts.sum()).astype(np.float32)
    names = state_names(plan)
    return Network(kind, receivers, tuple(names[state] for state in seen[present]), *weights)


def fit_perceptron(inputs: Any, target: Ints, rng: np.random.Generator, **settings: Any) -> list[Floats]:
    """Hidden weights and bias, then output weights and bias, with an output for each class."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier
    from threadpoolctl import threadpool_limits

    classifier = MLPClassifier(random_state=int(rng.integers(2**31)), **settings)
    with warnings.catch_warnings(), threadpool_limits(1):
        # The number of passes is fixed on purpose, and scikit-learn would swallow Ctrl+C with a warning.
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("error", "Training interrupted")
        try:
            classifier.fit(inputs, target)
            # Large steps leave the weights jittering about their best values; a few small ones settle them.
            rate, passes = classifier.learning_rate_init / 8, max(1, classifier.max_iter // 3)
            classifier.set_params(warm_start=True, learning_rate_init=rate, max_iter=passes).fit(
                inputs, target
            )
        except UserWarning:
            raise KeyboardInterrupt from None
    (hidden, output), (hidden_bias, output_bias) = classifier.coefs_, classifier.intercepts_
    if output.shape[1] == 1:
        output, output_bias = np.hstack([-output, output]) / 2, np.hstack([-output_bias, output_bias]) / 2
    return [np.asarray(each, dtype=np.float32) for each in (hidden, hidden_bias, output, output_bias)]


def _at_other_power(frames: Frames, gain: Floats) -> Frames:
    """As if each frame's beacon were `gain` dB stronger: what falls below the weakest reading is lost."""
    level = frames.level + gain[frames.frame].astype(np.float32)
    return replace(frames, level=level).keep_readings(level >= frames.level.min(initial=0))


def _roughen(frames: Frames, absolute: bool, rng: np.random.Generator) -> Frames:
    """Varies the beacon's power, adds noise, loses faint or random readings and kills some receivers."""
    count, receivers = len(frames), frames.outages.shape[1]
    other_power = rng.random(count) < (0.0 if absolute else 0.35)
    frames = _at_other_power(
        frames, np.where(other_power, rng.uniform(-12, 0, count), rng.normal(1, 2, count))
    )
    down = frames.outages[frames.outage]
    victims = rng.random(len(frames.frame)) < 0.04
    down[frames.frame[victims], frames.receiver[victims]] = True
    down |= rng.random((count, receivers), dtype=np.float32) < min(0.02, 1 / receivers)
    kept = ~down[frames.frame, frames.receiver] & (rng.random(len(frames.frame)) > 0.03)
    thicker_walls = np.where(rng.random(count) < 0.1, rng.uniform(0, 12, count), np.inf)
    kept &= frames.level >= (frames.peak(frames.level) - thicker_walls)[frames.frame]
    level = frames.level + rng.normal(0, 2.0, len(frames.level)).astype(np.float32)
    return replace(frames, level=level, outages=down, outage=np.arange(count)).keep_readings(kept)


def _inputs(frames: Frames, receivers: tuple[str, ...], plan: Plan, absolute: bool) -> sparse.csr_array:
    column = positions_in(receivers, plan.receivers)
    down = sparse.csr_array(down_features(frames.outages, column, len(receivers)))[frames.outage]
    return sparse.hstack([reading_features(frames, column, len(receivers), absolute), down], format="csr")
