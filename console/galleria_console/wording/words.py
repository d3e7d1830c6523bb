"""Times, counts and levels as staff say them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from galleria_floorplans.language import to_tr, tr, tr_n, written

if TYPE_CHECKING:
    from galleria_floorplans import Plan

LEVELS = {
    "ok": ("○", to_tr("fine")),
    "busy": ("●", to_tr("busy")),
    "near": ("▲", to_tr("near capacity")),
    "over": ("■", to_tr("over capacity")),
    "unknown": ("?", to_tr("uncertain")),
}
SOURCES = {
    "beacons": to_tr("beacons"),
    "the usual": to_tr("earlier visits"),
    "gate counts": to_tr("gate counts"),
    "typed count": to_tr("the total typed in"),
    "bookings": to_tr("bookings"),
    "party sizes": to_tr("parties noted"),
    "door counters": to_tr("door counters"),
    "a guard": to_tr("a guard's count"),
}
"""The evidence of people, by the API's name for it."""
TRENDS = {-1: ("↓", to_tr("emptying")), 0: ("→", to_tr("steady")), 1: ("↑", to_tr("filling"))}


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
    return written(moment, "%a %H:%M" if 0 < days_ago < 7 else "%d %b %H:%M")


def duration(length_seconds: float) -> str:
    whole = max(0, round(length_seconds))
    if whole < 60:
        return f"{whole} s"
    hours, minutes = divmod(round(whole / 60), 60)
    if hours >= 48:
        return tr_n("{n} day", "{n} days", hours // 24)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def counted(number: float, one: str, many: str = "") -> str:
    """As in 1 beacon, 3 beacons."""
    whole = round(number)
    return f"{whole:,} {one if whole == 1 else many or one + 's'}"


def listed(things: Sequence[str]) -> str:
    """As in a, b and c."""
    if len(things) < 2:
        return "".join(things)
    return tr("{others} and {last}", others=", ".join(things[:-1]), last=things[-1])


def evidence(sources: Sequence[str]) -> str:
    return listed([tr(SOURCES.get(source, source)) for source in sources])


def people(number: float) -> str:
    return tr_n("{n:,} person", "{n:,} people", number)


def likely(low: float, high: float) -> str:
    """The band round an estimate of people; nothing where every visitor carries a beacon."""
    return tr("likely {low:,}–{high:,}", low=round(low), high=round(high)) if round(high) > round(low) else ""


def margin(figure: float, low: float, high: float) -> str:
    """As in ±8: how far the band reaches on its longer side. Nothing where the count is exact."""
    return f"±{max(round(high - figure), round(figure - low), 1)}" if round(high) > round(low) else ""


def beacon_tail(name: str, width: int) -> str:
    """The end of a long name, since that is where beacons differ."""
    return name if len(name) <= width else "…" + name[1 - width :]
