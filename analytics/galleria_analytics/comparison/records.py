"""A comparison, as JSON."""

from typing import Literal

from typing_extensions import TypedDict

Verdict = Literal["better", "worse", "unclear"]


class FigureChange(TypedDict):
    """`before` and `after` are plain means. `change` is like for like, from `low` to `high` at 95%.

    Those three are null with too few days or visits.
    """

    before: float | None
    after: float | None
    change: float | None
    low: float | None
    high: float | None


class PlaceChange(TypedDict):
    """`minutes_over` are a day's. `people` is the mean number there, and `seconds` a visit's time there."""

    minutes_over: FigureChange
    people: FigureChange
    seconds: FigureChange


class ComparedPeriod(TypedDict):
    """Of its `days` with visits, `days_compared` have their like in the other period."""

    first_day: str
    last_day: str
    days: int
    days_compared: int
    visits: int


class PromiseKept(TypedDict):
    """What a scenario promised for a day. A figure is null if it was saved without it."""

    scenario: str
    visitors: int
    minutes_over: float | None
    saving: float | None
    sentence: str


class Comparison(TypedDict):
    """`verdict` is on crowding. `more_days` is about how many more it takes to tell, where that is known.

    `museum.seconds` is the length of a visit, and `visitors` are those admitted a day.
    """

    verdict: Verdict
    sentence: str
    more_days: int | None
    before: ComparedPeriod
    after: ComparedPeriod
    visitors: FigureChange
    museum: PlaceChange
    rooms: dict[str, PlaceChange]
    promise: PromiseKept | None
    notes: list[str]
