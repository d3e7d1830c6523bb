"""Figures as a curator would say them."""

from collections.abc import Sequence

from galleria_floorplans.language import to_tr, tr, tr_n, written

_NUMBERS = to_tr("no one two three four five six seven eight nine ten eleven twelve")


def number(count: float) -> str:
    """In words where it is small. For one, a sentence needs its own form: see `tr_n`."""
    whole, words = round(count), tr(_NUMBERS).split()
    return words[whole] if 0 <= whole < len(words) else written(whole, ",")


def times(count: float) -> str:
    few = {0: tr("never"), 1: tr("once"), 2: tr("twice")}
    return few.get(round(count)) or tr("{number} times", number=number(count))


def span(seconds: float) -> str:
    count, unit = _in_best_unit(seconds)
    if unit == 1:
        return tr_n("{n:,} second", "{n:,} seconds", count)
    if unit == 60:
        return tr_n("{n:,} minute", "{n:,} minutes", count)
    return tr_n("{n:,} hour", "{n:,} hours", count)


def span_between(low: float, high: float) -> str:
    (first, first_unit), (last, last_unit) = _in_best_unit(low), _in_best_unit(high)
    if (first, first_unit) == (last, last_unit):
        return tr("about {span}", span=span(high))
    shortest = written(first, ",") if first_unit == last_unit else span(low)
    return tr("{shortest} to {longest}", shortest=shortest, longest=span(high))


def _in_best_unit(seconds: float) -> tuple[int, int]:
    """How many, and the seconds in one."""
    unit = 1 if seconds < 59.5 else 60 if seconds < 4 * 3600 else 3600
    return round(seconds / unit), unit


def one_in(share: float) -> int | None:
    """4 for a share near enough to one in four; None if it is near no such fraction up to one in ten."""
    whole = round(1 / share) if share > 0 else 0
    return whole if 2 <= whole <= 10 and abs(whole * share - 1) <= 0.08 else None


def fraction(share: float) -> str:
    """Such as "one in four" where that is near enough, else a percentage."""
    whole = one_in(share)
    return tr("one in {number}", number=number(whole)) if whole else f"{share:.0%}"


def listing(items: Sequence[str], most: int = 3) -> str:
    if len(items) > most:
        items = [*items[: most - 1], tr_n("{n} more", "{n} more", len(items) - most + 1)]
    if len(items) < 2:
        return "".join(items)
    return tr("{others} and {last}", others=", ".join(items[:-1]), last=items[-1])
