"""Round numbers for the ticks of a chart."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

# Multiples of five minutes that fall on quarters, halves and whole hours and days.
_CLOCK_MULTIPLES = (1, 2, 3, 6, 12, 24, 36, 72, 144, 288)
_HEADROOM = 0.45
"""In rows: data may reach into the upper half of the top row."""
_MOST_WASTE = 1.35


def round_step(span: float, most: int, unit: float | None = None) -> float:
    """The smallest round step that cuts a span into at most so many parts."""
    least = span / max(1, most)
    if unit is not None:
        days = math.ceil(least / unit / _CLOCK_MULTIPLES[-1]) * _CLOCK_MULTIPLES[-1]
        return unit * next((times for times in _CLOCK_MULTIPLES if unit * times >= least), days)
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * times for times in (1, 2, 5, 10) if decade * times >= least * (1 - 1e-9))


class Scale(NamedTuple):
    """The middle of the bottom row is at `bottom`. Ticks are a `step` and so many rows `apart`."""

    bottom: float
    step: float
    apart: int

    @property
    def per_row(self) -> float:
        return self.step / self.apart

    def labelled(self, rows: int) -> dict[int, float]:
        return {row: round(self.bottom + row * self.per_row, 9) for row in range(0, rows, self.apart)}


def even_scale(
    low: float, high: float, rows: int, level: float | None = None, least_step: float = 0
) -> Scale:
    """The tightest scale round the data whose ticks are round, and stand at the middles of rows.

    A `level` such as a capacity gets a tick of its own, unless that wastes much of the height.
    """
    gaps = range(2, min(6, rows)) if rows > 4 else range(1, rows)
    scales = []
    for apart in gaps:
        step = max(least_step, round_step((high - low) * apart / (rows - 1 + _HEADROOM), 1))
        while _top(scale := Scale(math.floor(low / step + 1e-9) * step, step, apart), rows) < high:
            # Two rows cannot have a tick at zero and reach to both sides of it.
            if step > 10 * (high - low):
                scale = Scale(low, high - low, rows - 1)
                break
            step = round_step(step * 1.01, 1)
        scales.append(scale)
    best = min(scales, key=lambda scale: scale.per_row)
    if level and level > 0 and low == 0:
        steps = [level / parts for parts in range(1, rows) if level / parts % (5 if parts > 4 else 1) == 0]
        exact = [Scale(0, step, apart) for step in steps for apart in range(gaps[0], min(11, rows))]
        fitting = [
            scale
            for scale in exact
            if _top(scale, rows) >= high
            and level / scale.per_row < rows - 0.5
            and scale.per_row <= _MOST_WASTE * best.per_row
        ]
        return min(fitting, key=lambda scale: (round(scale.per_row, 9), scale.apart), default=best)
    return best


def _top(scale: Scale, rows: int) -> float:
    return scale.bottom + (rows - 1 + _HEADROOM) * scale.per_row


def ticks(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [round(n * step, 9) for n in range(first, last + 1)]


def value_at(xs: Sequence[float], ys: Sequence[float], x: float, slack: float) -> float | None:
    """Linear interpolation, or None further than `slack` outside the data."""
    if not xs or not xs[0] - slack <= x <= xs[-1] + slack:
        return None
    after = bisect_left(xs, x)
    if after in (0, len(xs)):
        return ys[min(after, len(xs) - 1)]
    share = (x - xs[after - 1]) / (xs[after] - xs[after - 1])
    return ys[after - 1] + share * (ys[after] - ys[after - 1])
