"""Figures as a curator would say them."""

from collections.abc import Sequence

_NUMBERS = [
    "no",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
]


def number(count: float) -> str:
    whole = round(count)
    return _NUMBERS[whole] if 0 <= whole < len(_NUMBERS) else f"{whole:,}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def times(count: float) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(round(count), f"{number(count)} times")


def span(seconds: float) -> str:
    if seconds < 59.5:
        return plural(round(seconds), "second")
    return plural(round(seconds / 60), "minute") if seconds < 4 * 3600 else f"{seconds / 3600:,.0f} hours"


def span_between(low: float, high: float) -> str:
    (first, first_unit), (last, last_unit) = span(low).split(), span(high).split()
    if first_unit.rstrip("s") != last_unit.rstrip("s"):
        return f"{span(low)} to {span(high)}"
    return f"about {span(high)}" if first == last else f"{first} to {last} {last_unit}"


def fraction(share: float) -> str:
    """ "one in four" where that is near enough, else a percentage."""
    whole = round(1 / share) if share > 0 else 0
    if 2 <= whole <= 10 and abs(whole * share - 1) <= 0.08:
        return f"one in {number(whole)}"
    return f"{share:.0%}"


def listing(items: Sequence[str], most: int = 3) -> str:
    shown = [*items[: most - 1], f"{len(items) - most + 1} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))
