"""The lines above the head counts' tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.wording.words import clock, counted, evidence, people
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.head_counts.summary import CountSetAside, HeadCountSummary
    from galleria_collector.live.replies import LiveCount

_Z_90 = 1.645
_SOURCES = {
    "plan": "That is the plan's fixed figure. Press Enter to type the number admitted.",
    "bookings": "That comes from bookings, and some who book stay away.",
    "gate counts": "That comes from the gate counts.",
    "typed count": "That comes from the number typed in.",
}

_SET_ASIDE = {
    "bookings": ("The bookings give", "Check the bookings."),
    "gate counts": ("The gate counted", "Check the gate's counter."),
    "typed count": ("The number typed is", "Press u to take it back."),
}


def lead_words(
    report: HeadCountSummary,
    inside: LiveCount,
    sources: Sequence[str],
    counters_alone: bool,
    plan: Plan,
    palette: Palette,
) -> Text:
    ratio, today = report["people_per_beacon"], report["today"]
    margin = _Z_90 * ratio * report["relative_error"]
    likely = f" (likely {max(ratio - margin, 1):.1f} to {ratio + margin:.1f})" if margin else ""
    lines = [Text("People are counted at the doors, with no beacons.", "bold")]
    if not counters_alone:
        lines = [
            Text(f"One beacon stands for {ratio:.1f} people{likely}.", "bold"),
            Text(_SOURCES[report["source"]], palette.muted),
            *(Text(_set_aside_words(each, plan), palette.near) for each in report["set_aside"]),
        ]
    lines.append(Text())
    for title, count in (("Inside now", inside), ("Admitted today", today)):
        carried = "" if counters_alone else f", with {counted(count['beacons'], 'beacon')}"
        lines.append(Text(f"{title:16}{_count(count['people'], count['low'], count['high'])}{carried}"))
    if not counters_alone and (others := [source for source in sources if source != "beacons"]):
        lines.append(Text(f"Also used       {evidence(others)}"))
    for typed in report["typed"][-1:]:
        since, at = clock(plan, typed["since"]), clock(plan, typed["at"])
        stretch = f"up to {at}" if since == "00:00" else f"from {since} to {at}"
        lines.append(Text(f"Typed last      {people(typed['visitors'])} {stretch}, by {typed['who']}"))
    return Text("\n").join(lines)


def _set_aside_words(count: CountSetAside, plan: Plan) -> str:
    opening, remedy = _SET_ASIDE[count["source"]]
    since, until = clock(plan, count["since"]), clock(plan, count["until"])
    stretch = f"up to {until}" if since == "00:00" else f"from {since} to {until}"
    return (
        f"SET ASIDE: {opening} {people(count['people'])} {stretch}, "
        f"but {counted(count['beacons'], 'beacon')} came in. {remedy}"
    )


def _count(estimate: float, low: float, high: float) -> str:
    return (
        people(estimate)
        if round(low) == round(high)
        else f"about {people(estimate)} (likely {low:,.0f} to {high:,.0f})"
    )
