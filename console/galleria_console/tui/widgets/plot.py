"""What a chart shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from galleria_floorplans.language import written


def _figure(value: float) -> str:
    return written(value, "z,.9g")


@dataclass(frozen=True)
class Series:
    """`x` ascends, except for points. Kinds differ in shape, so they read without colour."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    kind: Literal["line", "heavy", "dots", "points", "picked", "bars"] = "line"
    colour: str = "accent"


@dataclass(frozen=True)
class Band:
    label: str
    x: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    colour: str = "accent"


@dataclass(frozen=True)
class Rule:
    """A level to compare with, such as a capacity; or, among a plot's markers, a moment such as now."""

    label: str
    at: float
    colour: str = "over"


@dataclass(frozen=True)
class Plot:
    """`x_step` is the unit that x ticks are whole multiples of: 300 puts clock times on five minutes.

    `x_range` is by default that of the data.
    """

    title: str = ""
    series: Sequence[Series] = ()
    bands: Sequence[Band] = ()
    rules: Sequence[Rule] = ()
    markers: Sequence[Rule] = ()
    x_format: Callable[[float], str] = _figure
    y_format: Callable[[float], str] = _figure
    x_step: float | None = None
    from_zero: bool = True
    x_range: tuple[float, float] | None = None
