"""The answer, in a sentence."""

import math
from typing import NamedTuple

from galleria_analytics.comparison.like_with_like import FEWEST_DAYS
from galleria_analytics.comparison.records import FigureChange, Verdict
from galleria_analytics.stats.words import plural

FEWEST_VISITS = 30

_WORTH_FINDING = 0.25
"""The smallest change to wait for, as a share of the minutes over before it."""
_SMALLEST_MINUTES = 0.5
_TO_BE_FOUND = 1.43
"""A change of so many margins is found four times in five: (1.96 + 0.84) / 1.96."""
_LONGEST_WAIT_DAYS = 365


class Answer(NamedTuple):
    verdict: Verdict
    sentence: str
    more_days: int | None = None


def too_little_before(days: int, visits: int) -> Answer | None:
    """Of the whole period before, which no waiting makes longer."""
    if days >= FEWEST_DAYS and visits >= FEWEST_VISITS:
        return None
    has, needs = (
        (plural(days, "day"), FEWEST_DAYS) if days < FEWEST_DAYS else (plural(visits, "visit"), FEWEST_VISITS)
    )
    return Answer(
        "unclear",
        f"Cannot tell: the period before has only {has}, and it takes {needs}. "
        "Waiting will not help: begin that period earlier, if there are visits from then.",
    )


def too_little(days: tuple[int, int], visits: tuple[int, int]) -> Answer | None:
    """`days` and `visits` are those that can be compared, before and after."""
    if min(days) < FEWEST_DAYS:
        more = FEWEST_DAYS - min(days)
        return Answer(
            "unclear",
            f"Too early to tell: {plural(days[0], 'day')} before and {days[1]} after fall on the same "
            f"weekdays. It takes {FEWEST_DAYS} on each side, so at least {plural(more, 'more day')}.",
            more,
        )
    if min(visits) < FEWEST_VISITS:
        more = math.ceil(max((FEWEST_VISITS / seen - 1) * n for seen, n in zip(visits, days, strict=True)))
        return Answer(
            "unclear",
            f"Too early to tell: {plural(visits[0], 'visit')} before and {visits[1]:,} after were tracked. "
            f"It takes {FEWEST_VISITS} on each side, so about {plural(more, 'more day')}.",
            more,
        )
    return None


def judge(over: FigureChange, days: tuple[int, int], visitors: FigureChange | None) -> Answer:
    """`visitors` is the attendance, where too few days are alike to hold it equal."""
    before, after, change, low, high = (
        over[key] or 0.0 for key in ("before", "after", "change", "low", "high")
    )
    if max(before, after) < _SMALLEST_MINUTES:
        return Answer("unclear", "No change to find: rooms were hardly ever over capacity, before or after.")
    # More visitors cannot explain less crowding, nor fewer visitors more of it.
    if visitors is not None and ((visitors["change"] or 0) * change > 0 or low <= 0 <= high):
        return Answer(
            "unclear",
            f"Cannot tell: {_why_unlike(visitors)}. "
            f"Minutes over capacity went from {before:,.0f} to {after:,.0f}.",
        )
    if high < 0 or low > 0:
        least, most = sorted((abs(low), abs(high)))
        alike = "on like days" if visitors is None else "with attendance not held equal"
        size = f"{_minutes(abs(change))} {'fewer' if high < 0 else 'more'} minutes over capacity a day"
        sentence = f"{size} {alike}, likely {_minutes(least)} to {_minutes(most)}."
        return Answer("better", f"Better: {sentence}") if high < 0 else Answer("worse", f"Worse: {sentence}")
    between = f"between {_minutes(-low)} fewer and {_minutes(high)} more minutes over capacity a day"
    sought = max(abs(change), _WORTH_FINDING * before, _SMALLEST_MINUTES)
    if max(-low, high) < _WORTH_FINDING * before:
        return Answer("unclear", f"No real change: the difference lies {between}, of {before:,.0f}.")
    more, where = _days_needed(days, (sought / (_TO_BE_FOUND * (high - low) / 2)) ** 2)
    wait = f"about {plural(more, 'more day')}{where}" if more <= _LONGEST_WAIT_DAYS else "over a year"
    needs = f"To be sure of a change of {_minutes(sought)} minutes takes {wait}."
    if where:
        needs += " The period before is too short for waiting alone to settle it."
    return Answer("unclear", f"Too early to tell: the difference lies {between}. {needs}", more)


def _why_unlike(visitors: FigureChange) -> str:
    """Names a difference in visitors only if it is beyond chance, and then as the table shows it."""
    more = round(visitors["after"] or 0) - round(visitors["before"] or 0)
    if min(more * (visitors["low"] or 0), more * (visitors["high"] or 0)) <= 0:
        return "too few days were about as busy as a day of the other period"
    return f"{abs(more):,} {'more' if more > 0 else 'fewer'} visitors came a day, so the days are not alike"


def _days_needed(days: tuple[int, int], shrink: float) -> tuple[int, str]:
    """Until the variance, which goes as 1 / before + 1 / after, is `shrink` times what it is."""
    before, after = days
    wanted = shrink * (1 / before + 1 / after)
    if wanted > 1.25 / before:
        return max(1, math.ceil(1 / (wanted - 1 / before)) - after), ""
    return max(1, math.ceil(2 / wanted) - min(days)), " on each side"


def _minutes(minutes: float) -> str:
    return f"{abs(minutes):,.{0 if abs(minutes) >= 2 else 1}f}"
