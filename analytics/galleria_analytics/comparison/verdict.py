"""The answer, in a sentence."""

import math
from typing import NamedTuple

from galleria_analytics.comparison.like_with_like import FEWEST_DAYS
from galleria_analytics.comparison.records import FigureChange, Verdict
from galleria_floorplans.language import to_tr, tr, tr_n, written

FEWEST_VISITS = 30

_WORTH_FINDING = 0.25
"""The smallest change to wait for, as a share of the minutes over before it."""
_SMALLEST_MINUTES = 0.5
_TO_BE_FOUND = 1.43
"""A change of so many margins is found four times in five: (1.96 + 0.84) / 1.96."""
_LONGEST_WAIT_DAYS = 365
_BETTER = to_tr("Better: {size} fewer minutes over capacity a day {alike}, likely {least} to {most}.")
_WORSE = to_tr("Worse: {size} more minutes over capacity a day {alike}, likely {least} to {most}.")


class Answer(NamedTuple):
    verdict: Verdict
    sentence: str
    more_days: int | None = None


def too_little_before(days: int, visits: int) -> Answer | None:
    """Of the whole period before, which no waiting makes longer."""
    if days >= FEWEST_DAYS and visits >= FEWEST_VISITS:
        return None
    has, needs = (_days(days), FEWEST_DAYS) if days < FEWEST_DAYS else (_visits(visits), FEWEST_VISITS)
    sentence = tr(
        "Cannot tell: the period before has only {has}, and it takes {needs}. "
        "Waiting will not help: begin that period earlier, if there are visits from then.",
        has=has,
        needs=needs,
    )
    return Answer("unclear", sentence)


def too_little(days: tuple[int, int], visits: tuple[int, int]) -> Answer | None:
    """`days` and `visits` are those that can be compared, before and after."""
    if min(days) < FEWEST_DAYS:
        more = FEWEST_DAYS - min(days)
        sentence = tr(
            "Too early to tell: {before} before and {after} after fall on the same "
            "weekdays. It takes {needs} on each side, so at least {more}.",
            before=_days(days[0]),
            after=days[1],
            needs=FEWEST_DAYS,
            more=_more_days(more),
        )
        return Answer("unclear", sentence, more)
    if min(visits) < FEWEST_VISITS:
        more = math.ceil(max((FEWEST_VISITS / seen - 1) * n for seen, n in zip(visits, days, strict=True)))
        sentence = tr(
            "Too early to tell: {before} before and {after:,} after were tracked. "
            "It takes {needs} on each side, so about {more}.",
            before=_visits(visits[0]),
            after=visits[1],
            needs=FEWEST_VISITS,
            more=_more_days(more),
        )
        return Answer("unclear", sentence, more)
    return None


def judge(over: FigureChange, days: tuple[int, int], visitors: FigureChange | None) -> Answer:
    """`visitors` is the attendance, where too few days are alike to hold it equal."""
    before, after, change, low, high = (
        over[key] or 0.0 for key in ("before", "after", "change", "low", "high")
    )
    if max(before, after) < _SMALLEST_MINUTES:
        return Answer(
            "unclear", tr("No change to find: rooms were hardly ever over capacity, before or after.")
        )
    # More visitors cannot explain less crowding, nor fewer visitors more of it.
    if visitors is not None and ((visitors["change"] or 0) * change > 0 or low <= 0 <= high):
        went = tr(
            "Minutes over capacity went from {before:,.0f} to {after:,.0f}.", before=before, after=after
        )
        return Answer("unclear", f"{_why_unlike(visitors)} {went}")
    if high < 0 or low > 0:
        least, most = map(_minutes, sorted((abs(low), abs(high))))
        alike = tr("on like days") if visitors is None else tr("with attendance not held equal")
        sentence = tr(
            _BETTER if high < 0 else _WORSE, size=_minutes(change), alike=alike, least=least, most=most
        )
        return Answer("better" if high < 0 else "worse", sentence)
    between = tr(
        "between {fewer} fewer and {more} more minutes over capacity a day",
        fewer=_minutes(low),
        more=_minutes(high),
    )
    sought = max(abs(change), _WORTH_FINDING * before, _SMALLEST_MINUTES)
    if max(-low, high) < _WORTH_FINDING * before:
        return Answer(
            "unclear",
            tr(
                "No real change: the difference lies {between}, of {before:,.0f}.",
                between=between,
                before=before,
            ),
        )
    more, on_each_side = _days_needed(days, (sought / (_TO_BE_FOUND * (high - low) / 2)) ** 2)
    sentence = tr(
        "Too early to tell: the difference lies {between}. "
        "To be sure of a change of {size} minutes takes {wait}.",
        between=between,
        size=_minutes(sought),
        wait=_wait(more, on_each_side),
    )
    if on_each_side:
        sentence += " " + tr("The period before is too short for waiting alone to settle it.")
    return Answer("unclear", sentence, more)


def _wait(days: int, on_each_side: bool) -> str:
    if days > _LONGEST_WAIT_DAYS:
        return tr("over a year")
    if on_each_side:
        return tr("about {more_days} on each side", more_days=_more_days(days))
    return tr("about {more_days}", more_days=_more_days(days))


def _why_unlike(visitors: FigureChange) -> str:
    """Names a difference in visitors only if it is beyond chance, and then as the table shows it."""
    more = round(visitors["after"] or 0) - round(visitors["before"] or 0)
    if min(more * (visitors["low"] or 0), more * (visitors["high"] or 0)) <= 0:
        return tr("Cannot tell: too few days were about as busy as a day of the other period.")
    if more > 0:
        return tr("Cannot tell: {n:,} more visitors came a day, so the days are not alike.", n=more)
    return tr("Cannot tell: {n:,} fewer visitors came a day, so the days are not alike.", n=-more)


def _days_needed(days: tuple[int, int], shrink: float) -> tuple[int, bool]:
    """Until the variance, which goes as 1 / before + 1 / after, is `shrink` times what it is.

    True if both periods need them.
    """
    before, after = days
    wanted = shrink * (1 / before + 1 / after)
    if wanted > 1.25 / before:
        return max(1, math.ceil(1 / (wanted - 1 / before)) - after), False
    return max(1, math.ceil(2 / wanted) - min(days)), True


def _minutes(minutes: float) -> str:
    return written(abs(minutes), ",.0f" if abs(minutes) >= 2 else ".1f")


def _days(count: int) -> str:
    return tr_n("{n:,} day", "{n:,} days", count)


def _more_days(count: int) -> str:
    return tr_n("{n:,} more day", "{n:,} more days", count)


def _visits(count: int) -> str:
    return tr_n("{n:,} visit", "{n:,} visits", count)
