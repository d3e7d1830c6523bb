"""A Kalman filter that weighs door counts and guards' counts against what is otherwise known.

Its state is the error of that prior, in standard errors: a passing one in each room and in the whole museum,
and a lasting one in each room. Then comes the drift of each room's running count of people in less out.
"""

from copy import copy

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.people.evidence import MINUTE

_LASTING = 0.9995


class Fusion:
    def __init__(self, rooms: int) -> None:
        self._rooms, self._aged = rooms, -np.inf
        self._drift = slice(2 * rooms + 1, None)
        self._mean = np.zeros(3 * rooms + 1)
        self._cover = np.diag(np.append(np.ones(2 * rooms + 1), np.zeros(rooms)))
        self.counted = np.zeros(rooms)
        """Each room's people in less out."""

    def __deepcopy__(self, memo: object) -> "Fusion":
        """Its arrays are replaced and never changed."""
        return copy(self)

    @property
    def by_counters(self) -> tuple[Floats, Floats]:
        """Each room's people by the counters alone, and their covariance."""
        return self.counted - self._mean[self._drift], self._cover[self._drift, self._drift]

    def age(self, staying: Floats, now: float) -> None:
        """Errors fade as people are replaced by others. `staying` is the share that a minute leaves."""
        minutes, self._aged = min((now - self._aged) / MINUTE, 1000), now
        self._fade(np.append(staying, np.full(self._rooms, _LASTING)) ** minutes)

    def forget_errors(self) -> None:
        self._fade(np.append(np.zeros(self._rooms + 1), np.full(self._rooms, 0.7)))

    def _fade(self, share: Floats) -> None:
        kept, diagonal = np.append(share, np.ones(self._rooms)), np.arange(len(share))
        self._mean, self._cover = self._mean * kept, self._cover * np.outer(kept, kept)
        self._cover[diagonal, diagonal] += 1 - share**2

    def add_drift(self, covariance: Floats) -> None:
        self._cover = self._cover.copy()
        self._cover[self._drift, self._drift] += covariance

    def observe(self, errors: Floats, drift: Floats | None, value: Floats, noise: Floats) -> None:
        """Takes in that `errors` · error + `drift` · drift = `value`, give or take the variance `noise`."""
        rows = errors if drift is None else np.hstack([errors, drift])
        known = slice(0, rows.shape[1])
        shared = rows @ self._cover[known]
        gain = np.linalg.solve(shared[:, known] @ rows.T + np.diag(noise), shared).T
        self._mean = self._mean + gain @ (value - rows @ self._mean[known])
        explained = gain @ shared
        self._cover = self._cover - (explained + explained.T) / 2

    def read(self, errors: Floats, drift: Floats | None) -> tuple[Floats, Floats, float]:
        """`errors` · error + `drift` · drift: its mean and variance in each room, and the sum's variance."""
        rows = errors if drift is None else np.hstack([errors, drift])
        known = slice(0, rows.shape[1])
        shared = rows @ self._cover[known, known]
        variance, total = (shared * rows).sum(axis=1), float(shared.sum(axis=0) @ rows.sum(axis=0))
        return rows @ self._mean[known], np.maximum(variance, 0), max(total, 0.0)

    def start_empty(self, variance: float) -> None:
        """Every room holds nobody, whatever was counted."""
        drift, self.counted = self._drift, np.zeros(self._rooms)
        self._mean, self._cover = self._mean.copy(), self._cover.copy()
        self._mean[drift], self._cover[drift], self._cover[:, drift] = 0, 0, 0
        self._cover[drift, drift] = variance * np.eye(self._rooms)


def error_scale(variance: Floats, tilt: Floats, zones: Floats | None = None) -> Floats:
    """[room, error]: people for one standard error. `variance` is of each room and then of their sum.

    Rooms err separately but for their sum, which errs by itself; or but for each zone's sum, which does not.
    `tilt` is the size of their lasting errors.
    """
    rooms = np.maximum(variance[:-1], 1e-9)
    groups = np.ones((1, len(rooms))) if zones is None else zones
    shares = groups.T * rooms[:, None] / (groups @ rooms)
    own = np.sqrt(rooms / np.maximum(1 - shares.sum(axis=1), 0.5))
    apart = np.diag(own) - shares @ (groups * own)
    lasting = np.diag(tilt) - shares @ (groups * tilt)
    return np.column_stack([apart, shares.sum(axis=1) * np.sqrt(variance[-1]), lasting])
