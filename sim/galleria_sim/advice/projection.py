"""The nearest numbers that keep to a total and to bounds."""

import numpy as np

from galleria_analytics.arrays import Floats, Ints


def project(wanted: Floats, least: Floats, most: Floats, total: float) -> Floats:
    """clip(wanted + τ, least, most), with τ such that it adds up to `total`, or as near as the bounds allow.

    The sum is piecewise linear in τ, with a corner wherever an entry meets a bound.
    """
    corners = np.concatenate([(least - wanted).ravel(), (most - wanted).ravel()])
    order = np.argsort(corners, kind="stable")
    free = np.where(order < wanted.size, 1, -1).cumsum()
    sums = least.sum() + np.concatenate([[0], (free[:-1] * np.diff(corners[order])).cumsum()])
    nearest: Floats = np.clip(wanted + np.interp(total, sums, corners[order]), least, most)
    return nearest


def project_timetable(wanted: Floats, door: Floats, least: Floats, most: Floats, total: float) -> Floats:
    """`project` for visitors[row, entrance]: each at most `door`, each entrance's sum from least to most."""
    lower = np.zeros(wanted.shape)
    upper = lower + np.minimum(door, total)
    for entrance in np.flatnonzero((least > 0) | (most < total)):
        column = (wanted[:, entrance], lower[:, entrance], upper[:, entrance])
        lower[:, entrance], upper[:, entrance] = (
            project(*column, least[entrance]),
            project(*column, most[entrance]),
        )
    return project(wanted, lower, np.maximum(lower, upper), total)


def whole_within(wanted: Floats, least: Ints, most: Ints, total: int) -> Ints:
    """Whole numbers near `wanted` that keep to the bounds and add up to `total`."""
    exact = project(wanted.astype(float), least.astype(float), most.astype(float), total)
    whole = np.floor(exact + 1e-6).astype(np.intp)
    remainder = np.where(whole < most, exact - whole, -1).ravel()
    whole.flat[np.argsort(-remainder, kind="stable")[: max(0, total - int(whole.sum()))]] += 1
    return np.where(whole < most, whole, most)
