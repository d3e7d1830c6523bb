"""Times, counts and levels as staff say them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from galleria_floorplans import Plan

LEVELS = {
    "ok": ("○", "fine"),
    "busy": ("●", "busy"),
    "near": ("▲", "near capacity"),
    "over": ("■", "over capacity"),
    "unknown": ("?", "uncertain"),
}
SOURCES = {
    "the usual": "earlier visits",
    "typed count": "the total typed in",
    "party sizes": "parties noted",
    "a guard": "a guard's count",
}
"""The evidence of people, where staff have other words for it than the API."""
TRENDS = {-1: ("↓", "emptying"), 0: ("→", "steady"), 1: ("↑", "filling")}


def seconds(stamp: str) -> float:
    """Unix seconds, from a time in the API's form."""
    return datetime.fromisoformat(stamp).timestamp()


def stamp(plan: Plan, moment: float) -> str:
    """A time in the API's form."""
    return plan.local(moment).isoformat(timespec="seconds")


def clock(plan: Plan, moment: float | str) -> str:
    return f"{plan.local(seconds(moment) if isinstance(moment, str) else moment):%H:%M}"


def day_and_clock(plan: Plan, stamp: str | None, now: float) -> str:
    """As in 12:05 for today, Tue 12:05 for the last six days, and 02 Jun 12:05 before that."""
    if stamp is None:
        return ""
    moment = plan.local(seconds(stamp))
    days_ago = (plan.local(now).date() - moment.date()).days
    if days_ago == 0:
        return f"{moment:%H:%M}"
    return f"{moment:%a %H:%M}" if 0 < days_ago < 7 else f"{moment:%d %b %H:%M}"


def duration(length_seconds: float) -> str:
    whole = max(0, round(length_seconds))
    if whole < 60:
        return f"{whole} s"
    hours, minutes = divmod(round(whole / 60), 60)
    if hours >= 48:
        return f"{hours // 24} days"
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def counted(number: float, one: str, many: str = "") -> str:
    """As in 1 beacon, 3 beacons."""
    whole = round(number)
    return f"{whole:,} {one if whole == 1 else many or one + 's'}"


def listed(things: Sequence[str]) -> str:
    """As in a, b and c."""
    return " and ".join(filter(None, (", ".join(things[:-1]), *things[-1:])))


def evidence(sources: Sequence[str]) -> str:
    return listed([SOURCES.get(source, source) for source in sources])


def people(number: float) -> str:
    return counted(number, "person", "people")


def likely(low: float, high: float) -> str:
    """The band round an estimate of people; nothing where every visitor carries a beacon."""
    return f"likely {round(low):,}–{round(high):,}" if round(high) > round(low) else ""


def margin(figure: float, low: float, high: float) -> str:
    """As in ±8: how far the band reaches on its longer side. Nothing where the count is exact."""
    return f"±{max(round(high - figure), round(figure - low), 1)}" if round(high) > round(low) else ""


def beacon_tail(name: str, width: int) -> str:
    """The end of a long name, since that is where beacons differ."""
    return name if len(name) <= width else "…" + name[1 - width :]
