"""Whether a typed total looks like a slip of the finger."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from galleria_console.wording.words import seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

if TYPE_CHECKING:
    from galleria_collector.features.head_counts.summary import HeadCountSummary

FAR_RATIO, FAR_PEOPLE = 1.5, 10


def doubt(typed: int, report: HeadCountSummary, plan: Plan, since: float, now: float) -> str | None:
    """What the other figures say of the time from `since` to `now`, if none of them is near `typed`."""
    others = {words: people for words, people in _other_figures(report, plan, since, now).items() if people}
    if not others or not all(_is_far(typed, people) for people in others.values()):
        return None
    return "\n".join("  " + tr(words, count=round(people)) for words, people in others.items())


def _other_figures(report: HeadCountSummary, plan: Plan, since: float, now: float) -> dict[str, float]:
    periods = [period for period in report["periods"] if since <= seconds(period["start"]) <= now]
    slots = [slot for slot in plan.slots_starting_on(plan.local(now).date()) if since <= slot.start <= now]

    def total(key: Literal["counted", "booked", "beacons"]) -> float:
        return sum(period[key] or 0 for period in periods)

    gate_is_sound = not any(period["set_aside"] for period in periods)
    # Else one wrong total would vouch for the next.
    ratio = plan.people_per_beacon if report["source"] == "typed count" else report["people_per_beacon"]
    return {
        to_tr("the gate counted {count:,}"): total("counted") if gate_is_sound else 0,
        to_tr("there are tickets for {count:,}"): total("booked")
        or sum(slot.tickets.visitors for slot in slots),
        to_tr("the beacons suggest about {count:,}"): total("beacons") * ratio,
    }


def _is_far(typed: float, other: float) -> bool:
    low, high = sorted((typed, other))
    return high > max(FAR_RATIO * low, low + FAR_PEOPLE)
