"""Each door counter's bias and noise, learned from what it leaves behind whenever the building is empty."""

import numpy as np

from galleria_analytics.arrays import Floats

ASSUMED_NOISE = 0.12
"""The variance that one crossing adds to a count, until a counter's own has been learned."""
_NOISE_RANGE = (0.03, 3.0)
_BIAS_ERROR = 0.025
_BIAS_WANDER = 0.001
"""The standard error that a counter's bias gains from one emptying to the next."""
_FEWEST_CROSSINGS = 40
_REMEMBERED_EMPTYINGS = 30
_WILDEST = 12.0
"""No one night counts for more than so many times the usual variance."""


class CounterErrors:
    """`bias`[door, up or down] is the share of a count that is too many. `ends` is an `incidence`."""

    def __init__(self) -> None:
        self.bias, self.crossings = np.empty((0, 2)), np.empty((0, 2))
        self.noise, self._noise_weight = np.empty(0), np.empty(0)
        self._bias_cover = np.empty((0, 0))

    def take(self, flows: Floats) -> Floats:
        """Gives each door's people up less down, without its bias."""
        if more := len(flows) - len(self.noise):
            size = self.bias.size
            self.bias, self.crossings = (
                np.pad(each, ((0, more), (0, 0))) for each in (self.bias, self.crossings)
            )
            self.noise = np.pad(self.noise, (0, more), constant_values=ASSUMED_NOISE)
            self._noise_weight = np.pad(self._noise_weight, (0, more), constant_values=1.0)
            self._bias_cover = np.pad(self._bias_cover, (0, 2 * more))
            self._bias_cover[size:, size:] = _BIAS_ERROR**2 * np.eye(2 * more)
        self.crossings = self.crossings + flows
        net: Floats = (flows * (1 - self.bias)) @ (1, -1)
        return net

    def from_bias(self, ends: Floats, flows: Floats) -> Floats:
        """[room, room]: the covariance that these flows have because the biases are not quite known."""
        effect = _effect(ends, flows)
        return effect @ self._bias_cover @ effect.T

    def learn(self, through: Floats) -> None:
        """The building is empty, so what is left in a zone is error. `through` is the zones' incidence."""
        crossings, self.crossings = self.crossings, np.zeros_like(self.crossings)
        if crossings.sum() < _FEWEST_CROSSINGS or not len(through):
            return
        effect, own = _effect(through, crossings), self.noise * crossings.sum(axis=1)
        left = effect @ (1 - self.bias.ravel())
        shared = effect @ self._bias_cover
        from_bias = shared @ effect.T + np.eye(len(through))

        weighed = np.linalg.solve((through * own) @ through.T + from_bias, through)
        information = (through * weighed).sum(axis=0)
        surprise = np.minimum((left @ weighed) ** 2 / np.maximum(information, 1e-12), _WILDEST)
        self._noise_weight = np.minimum(self._noise_weight + own * information, _REMEMBERED_EMPTYINGS)
        self.noise = (self.noise * (1 + (surprise - 1) * own * information / self._noise_weight)).clip(
            *_NOISE_RANGE
        )

        own = self.noise * crossings.sum(axis=1)
        gain = np.linalg.solve((through * own) @ through.T + from_bias, shared).T
        self.bias = self.bias + (gain @ left).reshape(-1, 2)
        self._bias_cover = self._bias_cover - gain @ shared + _BIAS_WANDER**2 * np.eye(self.bias.size)


def _effect(ends: Floats, flows: Floats) -> Floats:
    return np.repeat(ends, 2, axis=1) * (flows * (1, -1)).ravel()
